import numpy as np
import pytest

from solskin import InputError, load_case, simulate
from tests.samples import COLLECTOR, heater
from validation import measured
from validation.box import box_case
from validation.cells import INSULATED
from validation.collector import KEYMARK, KEYMARK_POWER, steady_state


@pytest.mark.parametrize(("excess", "power"), KEYMARK_POWER.items())
def test_a_free_standing_collector_gives_its_keymark_sheet(excess, power):
    assert steady_state(KEYMARK, excess)["heat"] == pytest.approx(power, abs=1)


def test_it_stagnates_where_its_curve_reaches_zero():
    assert steady_state(KEYMARK, 0, flow=0)["temp"] - 20 == pytest.approx(
        np.roots([0.017, 3.51, -729.02]).max(), abs=0.1
    )


def test_low_flow_follows_hottel_and_whillier():
    removal = 3 / 4 * (1 - np.exp(-4 / 3))
    assert steady_state({"eta0": 0.7, "a1": 4, "kd": 1}, 20, flow=3)["heat"] == pytest.approx(
        removal * (700 - 80), rel=1e-6
    )


@pytest.mark.parametrize("wind", [0, 1, 5])
def test_the_2013_and_2017_forms_of_one_collector_agree(wind):
    old = {"standard": 2013, "eta0": 0.5, "a1": 8, "a3": 2, "a6": 0.01, "kd": 1, "covered": False}
    new = old | {"standard": 2017, "eta0": 0.47, "a1": 14}
    for collector in (old, new):
        assert steady_state(collector, 10, wind=wind)["heat"] == pytest.approx(
            500 - 10 * wind - 10 * (8 + 2 * wind), abs=0.1
        )


def on_a_wall(litres, area=6):
    skin = {"kind": "thermal", "on": "south", "area_m2": area, "preset": "flat-plate"}
    return load_case(
        box_case("sample:chicago", INSULATED),
        {"skin.field": skin, "hot_water.litres_per_day": litres, "store.volume_m3": 0.39},
    )


def test_built_into_an_insulated_wall_it_yields_more():
    free = heater({"skin.field.tilt_deg": 90})
    assert simulate(on_a_wall(200)).summary["solar_heat_kwh"] > 1.03 * simulate(free).summary["solar_heat_kwh"]


def test_when_it_stagnates_the_cooling_load_rises():
    busy, idle = simulate(on_a_wall(2000, 25)).summary, simulate(on_a_wall(0, 25)).summary
    assert idle["stagnation_hours"] > 100 > busy["stagnation_hours"]
    assert idle["cooling_kwh"] > max(busy["cooling_kwh"], idle["cooling_ref_kwh"])
    assert idle["heating_kwh"] < idle["heating_ref_kwh"]
    assert any("wall behind a skin reaches" in warning for warning in idle["warnings"])


def test_a_table_of_modifiers_equals_its_formula():
    angles = list(range(5, 90, 5))
    table = {"iam_angles_deg": angles, "iam": [max(1 - 0.12 * (1 / np.cos(np.radians(a)) - 1), 0) for a in angles]}
    tabled = simulate(heater({"skin.field": COLLECTOR | table})).summary
    assert tabled["solar_heat_kwh"] == pytest.approx(simulate(heater()).summary["solar_heat_kwh"], rel=0.002)


def test_a_busier_loop_cools_a_pvt_skins_cells():
    pvt = {"skin.field.kind": "pvt", "skin.field.preset": "uncovered-pvt"}
    low, high = (simulate(heater(pvt | {"hot_water.litres_per_day": litres})).summary for litres in (20, 2000))
    assert high["pv_kwh"] > 1.02 * low["pv_kwh"]


@pytest.mark.needs("sunpeek_exampledata")
def test_it_follows_the_fhw_plant():
    """The bare ISO 9806 equation has an r² of 0.996 over 734 hours, and the plant delivers 0.925 of it."""
    score = measured.fhw({"skin.field.soiling": 0}).summary["heat"]["hourly"]
    assert score["r2"] >= 0.98
    assert score["count"] == pytest.approx(734, abs=15)
    assert 1 / (1 + score["relative_bias"]) == pytest.approx(0.925, abs=0.02)


@pytest.mark.parametrize("day", [1, 2, 3])
def test_it_follows_the_htw_saar_pvt_collector(shared, day, tmp_path):
    real, modelled = measured.htw_saar(day, tmp_path)["heat"]
    assert modelled == pytest.approx(real, rel=0.15)


SRCC = {"units": "SI", "intercept": 0.70, "slope": -3.4, "quadratic": -0.012, "test_flow": 0.02}


@pytest.mark.parametrize("inlet_excess", [0, 30, 70])
def test_an_srcc_sheet_gives_its_own_curve_back_at_the_test_flow(inlet_excess):
    collector = {"srcc": SRCC, "iam_b0": 0}
    found = steady_state(collector, inlet_excess, flow=0.02 * 4182, beam=800, diffuse=0)
    assert found["heat"] == pytest.approx(560 - 3.4 * inlet_excess - 0.012 * inlet_excess**2, abs=0.6)


def srcc_heater(srcc, **more):
    return heater({"skin.field.preset": None, "skin.field.srcc": srcc, **more})


def test_an_srcc_sheet_is_the_same_in_either_units_and_in_its_record(tmp_path):
    ip = {"units": "IP", "intercept": 0.70, "slope": -0.5988, "quadratic": -0.001174, "test_flow": 14.75}
    result = simulate(srcc_heater(SRCC))
    result.write(tmp_path)
    for case in (srcc_heater(ip), load_case(tmp_path / "case.toml")):
        assert simulate(case).summary["collected_kwh"] == pytest.approx(result.summary["collected_kwh"], rel=1e-4)
    assert not any("eta0" in entry for entry in result.summary["assumptions"])


def test_an_srcc_sheet_in_the_wrong_units_is_refused_or_warned_of():
    with pytest.raises(InputError, match=r"srcc.test_flow: in si units this is 14.8 kg"):
        srcc_heater(SRCC | {"test_flow": 14.75})
    warnings = simulate(srcc_heater({"units": "si", "intercept": 0.7, "slope": 0.6})).summary["warnings"]
    assert any("Btu" in warning for warning in warnings)


def test_dirt_and_a_stirred_store_each_cost_some_heat():
    keys = ({"skin.field.soiling": 0, "store.layers": 10}, {"store.layers": 10}, {}, {"store.layers": 2})
    runs = [simulate(heater(given)).summary for given in keys]
    saved = [run["solar_heat_kwh"] for run in runs]
    assert saved == sorted(saved, reverse=True)
    assert 0.9 * saved[0] < saved[-1] < 0.98 * saved[0]
    assert max(run["balance_error"] for run in runs) < 1e-9
