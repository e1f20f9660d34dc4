import numpy as np
import pvlib
import pytest

from solskin import InputError, load_case, read_weather, simulate
from solskin.weather.sun import poa_irradiation
from tests.samples import free_pv
from validation import cells
from validation.box import HEAVY, LIGHT, PV, WALLS, box_case
from validation.engines import figures


def with_pv(wall=HEAVY, **skin):
    return simulate(box_case(wall=wall, skin=PV | skin))


@pytest.mark.parametrize("wall", WALLS)
def test_a_narrower_gap_runs_hotter_and_yields_less(wall):
    runs = [with_pv(WALLS[wall], gap_m=gap) for gap in (0.02, 0.05, 0.1, 0.2)]
    assert np.all(np.diff([np.average(run.hourly.temp_cell, weights=run.hourly.poa_global) for run in runs]) < 0)
    assert np.all(np.diff([run.summary["pv_kwh"] for run in runs]) > 0)


def test_sealing_the_gap_heats_the_cells_and_the_room():
    vented, sealed = (with_pv(LIGHT, ventilated=flag).summary for flag in (True, False))
    assert sealed["peak_skin_c"] > vented["peak_skin_c"]
    assert sealed["cooling_kwh"] > vented["cooling_kwh"]


def test_taking_electricity_out_cools_the_wall():
    working, idle = with_pv(efficiency=0.2), with_pv(efficiency=0)
    assert working.hourly.temp_wall.mean() < idle.hourly.temp_wall.mean() - 0.1
    assert working.summary["cooling_kwh"] < idle.summary["cooling_kwh"]
    assert idle.summary["lcoe"] is None


@pytest.mark.parametrize("mount", cells.MOUNTS)
def test_cell_temperature_is_near_sandias(mount):
    """King, Boyson and Kratochvil give their model an uncertainty of 5 K."""
    ours, sandia = cells.rise_above_air(mount)
    assert abs(ours - sandia) < 5


@pytest.mark.parametrize("height_m", [3, 5, 7])
def test_a_roof_gap_with_open_sides_follows_iec_ts_63126(height_m):
    """To 5 K, which is the uncertainty of the Sandia models that the standard blends."""
    ours = [cells.rise_in_gap(depth, height_m, open_sides=True) for depth in cells.GAPS_CM[1:]]
    assert ours == pytest.approx(cells.IEC_TS_63126[1:], abs=5)
    assert np.all(np.diff(ours) < -1)


def test_opening_a_gap_cools_the_cells_but_never_below_a_free_modules():
    closed, free = cells.rise_in_gap(3), cells.rise_per_sun()
    assert free < cells.rise_in_gap(3, open_joints=0.02) < cells.rise_in_gap(3, open_joints=0.005) < closed
    assert cells.rise_in_gap(100, open_sides=True) == pytest.approx(free, abs=2)


def test_an_open_gap_conserves_energy_and_a_sealed_one_cannot_be_opened():
    assert with_pv(open_sides=True, open_joints=0.02).summary["balance_error"] < 1e-9
    with pytest.raises(InputError, match=r"facade.open_joints: there is no ventilated gap"):
        with_pv(open_joints=0.02, ventilated=False)


@pytest.mark.parametrize("wall", WALLS)
def test_halving_the_step_moves_the_effect_by_under_2_percent(wall):
    case = box_case(wall=WALLS[wall], skin=PV)
    coarse, fine = (figures(simulate(load_case(case, {"simulation.steps_per_hour": n})).summary) for n in (2, 4))
    for key in ("heating_effect", "cooling_effect"):
        assert coarse[key] == pytest.approx(fine[key], rel=0.02)


@pytest.mark.parametrize("wall", [HEAVY, LIGHT, [{"resistance": 2}]])
@pytest.mark.parametrize("gap", [0, 0.001, 0.1, 1])
def test_energy_is_conserved(wall, gap):
    assert with_pv(wall, gap_m=gap, on=["south", "roof"], coverage=0.6).summary["balance_error"] < 1e-9


def test_the_balance_would_show_a_leak(monkeypatch):
    from solskin.system.results import readings

    true = readings.stored_heat
    monkeypatch.setattr(readings, "stored_heat", lambda wall: true(wall) + 1e4 * np.random.default_rng().random())
    assert with_pv(gap_m=0.123).summary["balance_error"] > 1e-9


def test_two_halves_equal_one_whole():
    halves = load_case(box_case(), {"skin": {"a": PV | {"coverage": 0.5}, "b": PV | {"area_m2": 15}}})
    split, whole = simulate(halves), with_pv().summary
    for key in ("pv_kwh", "cooling_kwh", "investment"):
        assert split.summary[key] == pytest.approx(whole[key], rel=1e-9)
    assert split.hourly["skin.a.pv_kwh"].sum() == pytest.approx(whole["pv_kwh"] / 2)


def test_a_free_standing_skin_leaves_the_building_alone():
    summary = simulate(load_case(box_case(), {"skin": free_pv().skin})).summary
    assert summary["cooling_kwh"] == pytest.approx(summary["cooling_ref_kwh"], rel=1e-12)


@pytest.mark.parametrize(("tilt", "azimuth"), [(0, 0), (30, 180), (90, 90), (90, 270), (60, 10)])
def test_the_kernel_projects_the_sky_as_pvlib_does(tilt, azimuth):
    summary = simulate(free_pv({"skin.pv.tilt_deg": tilt, "skin.pv.azimuth_deg": azimuth})).summary
    assert summary["irradiation_kwh_m2"] == pytest.approx(
        poa_irradiation(read_weather("sample:chicago"), tilt, azimuth), rel=1e-9
    )


def test_the_yield_is_that_of_a_plain_pvlib_chain():
    """Within 2 %, for the other cell temperature model and a flat 3 % for reflection."""
    result = simulate(free_pv())
    hourly = result.hourly
    cell = pvlib.temperature.sapm_cell(hourly.poa_global, hourly.temp_air, hourly.wind_speed, -3.47, -0.0594, 3)
    direct = pvlib.pvsystem.pvwatts_dc(0.97 * hourly.poa_global, cell, 1800, -0.004) * 0.89
    assert result.summary["pv_kwh"] == pytest.approx(
        pvlib.inverter.pvwatts(direct, 1800 / 1.1 / 0.96).sum() / 1000, rel=0.02
    )


def test_rows_shade_each_other_as_pvlibs_infinite_sheds_do():
    from solskin.weather.sun import solar_position_of

    weather = read_weather("sample:chicago")
    sun, data = solar_position_of(weather), weather.data
    sheds = pvlib.bifacial.infinite_sheds.get_irradiance_poa(
        30,
        180,
        sun.zenith,
        sun.azimuth,
        0.6,
        1,
        2,
        data.ghi,
        data.dhi,
        data.dni,
        0.2,
        model="haydavies",
        dni_extra=1367,
    )
    ours = simulate(free_pv({"skin.pv.rows": 1000, "skin.pv.ground_cover": 0.6})).summary["irradiation_kwh_m2"]
    assert ours == pytest.approx(sheds["poa_global"].sum() / 1000, rel=0.02)  # Perez's sky against Hay's


def test_a_horizon_takes_sun_only_from_the_walls_that_face_it():
    def sun(azimuth, horizon):
        keys = {
            "skin.pv.tilt_deg": 90,
            "skin.pv.azimuth_deg": azimuth,
            "weather.albedo": 0,
            "weather.horizon_deg": horizon,
        }
        return simulate(free_pv(keys)).summary["irradiation_kwh_m2"]

    east = [0, 0] + [40] * 5 + [0] * 9
    assert sun(90, east) < 0.55 * sun(90, None)
    assert sun(270, east) == pytest.approx(sun(270, None), rel=1e-3)
    assert sun(90, [0]) == pytest.approx(sun(90, None), rel=1e-9)
    assert sun(90, [90]) < 5


def test_the_tables_add_up_to_the_summary():
    result = with_pv()
    shared = [key for key in result.hourly if key in result.summary]
    assert len(shared) > 8
    for key in shared:
        assert result.monthly[key].sum() == pytest.approx(result.summary[key])
    assert result.summary["self_consumed_kwh"] == pytest.approx(
        np.minimum(result.hourly.pv_kwh, result.hourly.electricity_kwh).sum()
    )


def test_a_ventilated_skin_shades_its_wall():
    year = with_pv().monthly.sum()
    assert 0 < year.wall_heat_kwh < year.wall_heat_ref_kwh
    assert year.wall_heat_kwh == pytest.approx(year.skin_to_wall_kwh, rel=1e-3)  # what goes in comes out
