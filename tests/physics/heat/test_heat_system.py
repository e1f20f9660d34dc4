import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from solskin import load_case, simulate
from tests.samples import COLLECTOR, FREE_PV, heater
from validation.box import box_case


def scales(low, high):
    return st.floats(0, 1).map(lambda share: low * (high / low) ** share)


@given(
    flow=scales(7.2, 720),
    volume=scales(0.002, 300),
    area=scales(1, 60),
    litres=st.sampled_from([0, 200, 30_000]),
    backup=st.sampled_from(["in-store", "downstream"]),
    preset=st.sampled_from(["flat-plate", "evacuated-tube", "uncovered-pvt"]),
)
@example(7.2, 0.002, 60, 30_000, "in-store", "flat-plate")
@example(720, 0.002, 60, 0, "downstream", "evacuated-tube")
@example(720, 300, 1, 200, "in-store", "uncovered-pvt")
def test_balance_and_temperatures_hold_at_the_extremes(flow, volume, area, litres, backup, preset):
    """0.1 to 10 times the test flow, through Chicago's frost."""
    keys = {"loop.flow_kg_h_m2": flow, "store.volume_m3": volume, "store.backup": backup, "skin.field.preset": preset}
    result = simulate(heater(keys | {"skin.field.area_m2": area, "hot_water.litres_per_day": litres}))
    summary, hourly = result.summary, result.hourly
    assert summary["balance_error"] < 1e-6
    assert hourly.temp_store_bottom.min() >= 0.99
    assert (hourly.temp_store_top - hourly.temp_store_bottom).min() > -1e-6
    assert hourly.temp_store_top.max() <= 90.01
    assert hourly.temp_air.min() - 8 < hourly.temp_cell.min() < summary["peak_skin_c"] < 300
    assert hourly.backup_kwh.min() >= 0
    assert 0 <= hourly.pump_hours.min() <= (hourly.pump_hours + hourly.stagnation_hours).max() <= 1 + 1e-9
    if backup == "downstream":  # what the store gives never exceeds what the tap asks for
        assert (hourly.solar_heat_kwh - hourly.hot_water_kwh).max() < 1e-9


@pytest.mark.needs("PySAM", "pyenergyplus")
@pytest.mark.parametrize("climate", ["Phoenix", "Miami", "San.Francisco", "Chicago", "Golden"])
def test_the_backup_saved_is_within_8_percent_of_sams(climate):
    from validation import sam

    for size in sam.SIZES:
        ours, theirs = sam.backup_saved(climate, *size)
        assert ours == pytest.approx(theirs, rel=0.08)


@pytest.mark.parametrize("name", ["hot-water", "facade-combi", "box-pv", "ashrae140-600"])
def test_the_shared_cases_run_as_written(shared, name):
    assert simulate(shared / "cases" / f"{name}.toml").summary["balance_error"] < 1e-3


def test_the_years_heat_adds_up():
    summary = simulate(heater({"store.backup": "downstream", "hot_water.mains_c": 10})).summary
    assert summary["hot_water_kwh"] == pytest.approx(200 * 365 * 4.182 * 35 / 3600)
    assert summary["solar_heat_kwh"] + summary["backup_kwh"] == pytest.approx(summary["hot_water_kwh"])
    kept = summary["collected_kwh"] - summary["pipe_loss_kwh"] - summary["store_loss_kwh"]
    assert summary["solar_heat_kwh"] == pytest.approx(kept, rel=0.002)  # but for the change in the store
    assert summary["pump_kwh"] == pytest.approx((summary["pump_hours"] * 40 + 2 * 8760) / 1000)


def test_the_reference_keeps_a_store_hot_too():
    summary = simulate(heater({"store.reference_loss_w_k": 2})).summary
    assert summary["backup_ref_kwh"] - summary["hot_water_kwh"] == pytest.approx(2 * 25 * 8.76)


@pytest.mark.parametrize(
    "worse",
    [
        {"loop.pipe_loss_w_k": 20},
        {"loop.exchanger_effectiveness": 0.2},
        {"store.loss_w_k": 8},
        {"store.max_temp_c": 50},
    ],
)
def test_each_loss_costs_heat(worse):
    assert simulate(heater(worse)).summary["solar_heat_kwh"] < 0.98 * simulate(heater()).summary["solar_heat_kwh"]


def test_two_skins_feed_one_loop_beside_pv():
    half = COLLECTOR | {"area_m2": 3}
    both = simulate(heater({"skin": {"a": half, "pv": FREE_PV, "b": half}})).summary
    assert both["solar_heat_kwh"] == pytest.approx(simulate(heater()).summary["solar_heat_kwh"], rel=1e-9)
    assert both["pv_kwh"] > 0


@pytest.mark.parametrize(
    ("supply", "key", "divisor"),
    [
        ({"heating_cop": 3}, "electricity", 3),
        ({"heating_carrier": "electricity"}, "electricity", 1),
        ({"heating_carrier": "biomass"}, "biomass", 0.85),
    ],
)
def test_the_backup_can_be_any_heater(supply, key, divisor):
    summary = simulate(heater({"supply": supply})).summary
    assert summary[f"{key}_ref_kwh"] == pytest.approx(summary["backup_ref_kwh"] / divisor)
    assert summary["gas_kwh"] is None


def test_space_heating_takes_the_zones_own_load_once():
    case = load_case(box_case("sample:chicago"), {"skin.field": COLLECTOR, "space_heating": {}})
    summary = simulate(case).summary
    assert summary["backup_ref_kwh"] == pytest.approx(summary["heating_ref_kwh"])
    assert summary["backup_kwh"] + summary["solar_heat_kwh"] == pytest.approx(summary["heating_kwh"])
    assert summary["gas_kwh"] == pytest.approx(summary["backup_kwh"] / 0.85)


def network(store):
    keys = {"hot_water": None, "network.kwh_per_year": 4e6, "skin.field.area_m2": 5000, "store": store}
    return simulate(heater(keys))


def test_a_network_uses_more_sun_the_longer_it_can_store_it():
    none, daily, seasonal = (network(store) for store in (None, {}, {"kind": "tank"}))
    assert 0 < none.summary["solar_fraction"] < daily.summary["solar_fraction"] < seasonal.summary["solar_fraction"]
    assert (none.hourly.solar_heat_kwh - none.hourly.backup_ref_kwh).max() < 1e-6
    assert none.summary["store_loss_kwh"] is None


@pytest.mark.parametrize("kind", ["tank", "pit", "borehole"])
def test_a_seasonal_store_runs_until_its_years_repeat(kind):
    result = network({"kind": kind})
    summary = result.summary
    kept = summary["collected_kwh"] - summary["pipe_loss_kwh"] - summary["store_loss_kwh"]
    assert summary["solar_heat_kwh"] == pytest.approx(kept, rel=0.005)
    assert result.monthly.solar_heat_kwh[11] > result.monthly.collected_kwh[11]  # summer's heat, in November
    assert summary["balance_error"] < 1e-9


@pytest.mark.parametrize("litres", [200, 2000])
def test_a_dead_collector_saves_nothing(litres):
    dead = {"skin.field.eta0": 1e-6, "loop.on_delta_k": 50, "hot_water": {"litres_per_day": litres, "mains_c": 20}}
    summary = simulate(heater(dead)).summary
    assert -0.02 < summary["solar_fraction"] < 0.005
