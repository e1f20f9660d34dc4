import numpy as np
import pandas as pd
import pytest

from solskin import InputError, load_case, simulate
from tests.samples import LATITUDE, LONGITUDE, made_up_year
from validation import ashrae140
from validation.box import HEAVY, PV, WALLS, box_case, energyplus_loads


@pytest.mark.parametrize("number", [600, 900])
def test_ashrae_140_loads_lie_in_the_range_of_its_reference_programs(shared, number):
    found = ashrae140.results(number)
    for key in ("heating_kwh", "cooling_kwh"):
        low, high = ashrae140.RANGES[key][number]
        assert low <= found[key] <= high


@pytest.mark.parametrize("face", ashrae140.WALLS)
def test_ashrae_140_irradiation_does_too(shared, face):
    low, high = ashrae140.WALLS[face]
    assert low <= ashrae140.wall_irradiation(face) <= high


@pytest.mark.needs("engine")
@pytest.mark.parametrize("windows", [{}, {"window_to_wall": 0.3, "glazing": {"u_value": 1.4, "shgc": 0.55}}])
@pytest.mark.parametrize("wall", WALLS)
@pytest.mark.parametrize("weather", ["sample:miami", "sample:chicago"])
def test_a_bare_box_is_within_5_percent_of_energyplus(weather, wall, windows, tmp_path):
    case = box_case(weather, WALLS[wall], **windows)
    summary = simulate(case).summary
    pairs = zip((summary["heating_kwh"], summary["cooling_kwh"]), energyplus_loads(case, tmp_path), strict=True)
    errors = [ours / theirs - 1 for ours, theirs in pairs if theirs > 1000]
    assert errors
    assert max(map(abs, errors)) < 0.05


def test_in_a_dark_steady_year_infiltration_and_gains_give_the_closed_form():
    dark = made_up_year().assign(ghi=0, dni=0, dhi=0, temp_air=0.0, ghi_infrared=315.6)
    site = {"data": dark, "latitude": LATITUDE, "longitude": LONGITUDE, "utc_offset_h": 1}
    case = box_case(site, [{"resistance": 1000}], infiltration_ach=1, gains_w_m2=5)
    watts = 300 * 96000 / (287.05 * 273.15) * 1006 / 3600 * 20 + 220 / 1000 * 20 - 500
    assert simulate(case).summary["heating_kwh"] == pytest.approx(watts * 8.76, rel=1e-3)


def test_plant_runs_only_in_operating_hours_and_off_is_null():
    result = simulate(box_case(heating_setpoint_c="off", operating_hours=[8, 17], operating_days="weekdays"))
    running = result.hourly.index[result.hourly.cooling_kwh > 0]
    assert (set(running.hour), set(running.day_of_week)) == (set(range(8, 17)), set(range(5)))
    assert result.summary["heating_kwh"] is result.summary["gas_kwh"] is result.summary["npv"] is None


def test_a_list_of_surfaces_equals_its_box():
    walls = [
        {"name": f"w{a}", "area_m2": 30, "tilt_deg": 90, "azimuth_deg": a, "height_m": 1.5} for a in (0, 90, 180, 270)
    ]
    flat = [{"name": "top", "area_m2": 100, "tilt_deg": 0}, {"name": "bottom", "area_m2": 100, "tilt_deg": 180}]
    box = box_case(skin=PV)
    gone = dict.fromkeys(f"building.{key}" for key in ("length_m", "width_m", "height_m"))
    listed = load_case(box, gone | {"building.surfaces": walls + flat, "building.volume_m3": 300})
    for key in ("cooling_kwh", "cooling_ref_kwh", "pv_kwh"):
        assert simulate(listed).summary[key] == pytest.approx(simulate(box).summary[key], rel=1e-6)


def test_on_follows_the_true_bearing_of_a_rotated_box():
    turned = simulate(box_case(skin=PV, length_m=20, rotation_deg=90)).summary
    plain = simulate(box_case(skin=PV, width_m=20)).summary
    assert turned["area_m2"] == 30
    assert turned["cooling_kwh"] == pytest.approx(plain["cooling_kwh"], rel=1e-6)


def test_storeys_multiply_the_gains():
    one, three = (
        simulate(box_case(height_m=9, storeys=n, electricity_w_m2=10, cooling_setpoint_c="off")).summary for n in (1, 3)
    )
    assert (one["electricity_kwh"], three["electricity_kwh"]) == pytest.approx((8760, 3 * 8760))


def test_a_slab_loses_what_iso_13370_says():
    """A 10 m square of bare concrete: U = 0.64 W/m²K by the standard's formula, less for the calmer inner film."""
    cold = made_up_year().assign(ghi=0, dni=0, dhi=0, temp_air=0.0, ghi_infrared=315.6)
    site = {"data": cold, "latitude": LATITUDE, "longitude": LONGITUDE, "utc_offset_h": 1}
    case = box_case(site, [{"resistance": 1000}], floor=HEAVY, floor_boundary="ground")
    assert simulate(case).summary["heating_kwh"] / 8.76 / 20 / 100 == pytest.approx(0.64, rel=0.1)


def test_a_very_slow_building_runs_until_its_year_repeats():
    vault = [{"resistance": 10}, HEAVY[0] | {"thickness_m": 0.6}]
    air = simulate(
        box_case("sample:chicago", vault, heating_setpoint_c="off", cooling_setpoint_c="off")
    ).hourly.temp_zone
    assert abs(air.iloc[-1] - air.iloc[0]) < 0.05 < np.ptp(air)


def test_hourly_set_points_that_cross_name_the_hour():
    with pytest.raises(InputError, match=r"heating_setpoint_c: at 1 Jan 05:00"):
        simulate(box_case(heating_setpoint_c=pd.Series([20] * 5 + [30] * 19)))
