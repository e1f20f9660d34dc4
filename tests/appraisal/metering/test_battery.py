import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solskin import optimize, simulate
from solskin.appraisal.metering.electricity_flows import BatterySpec, Degradation, PvAndLoads, route_flows
from tests.appraisal.metering.test_tariffs import STEADY, office_hours
from validation import sam_bills

sizes = st.floats(0, 50)


@given(st.integers(0, 10**6), sizes, sizes, st.floats(0.3, 1), sizes, st.booleans())
def test_energy_is_conserved_and_every_limit_is_kept(seed, capacity, power, efficiency, limit, plain):
    surplus, wild, others = np.random.default_rng(seed).normal(0, 20, (3, 200))
    loads = PvAndLoads(np.maximum(surplus, 0), np.maximum(-surplus, 0), np.abs(others) / 4)
    _, flows = route_flows(
        loads, BatterySpec(capacity, power, efficiency), [Degradation()], limit, None if plain else wild
    )
    assert surplus + flows.imported == pytest.approx(flows.charged + flows.resold + flows.exported + flows.curtailed)
    into, out = np.maximum(flows.charged, 0), np.maximum(-flows.charged, 0)
    assert np.cumsum(into * efficiency**0.5 - out / efficiency**0.5) == pytest.approx(flows.stored, abs=1e-9)
    assert 0 <= flows.stored.min() <= flows.stored.max() <= capacity
    assert np.abs(flows.charged).max() <= power + 1e-9
    assert flows.exported.max() <= limit
    assert np.all(out <= np.maximum(-surplus, 0) + 1e-9)


def run(folder, **battery):
    keys = {"capacity_kwh": 9, "power_kw": 20, "efficiency": 0.81, "cost": 4000} | battery
    return simulate(sam_bills.given_case(STEADY, folder, {"price": 0.3}, battery=keys, economics={"pv_degradation": 0}))


def test_it_moves_a_days_surplus_wears_and_is_replaced(tmp_path):
    """Each day it takes 10 kWh that would earn 0.05, and gives 8.1 that would cost 0.3."""
    result, without = run(tmp_path, life_years=10), run(tmp_path, capacity_kwh=0).summary
    summary, flow = result.summary, result.cash_flow
    gain = flow.saving_electricity - without["saving_electricity"]
    assert gain[[1, 6, 11]].tolist() == pytest.approx(365 * (8.1 * 0.3 - 0.5) * np.array([1, 0.85, 1]))
    assert flow.battery_replacement[flow.battery_replacement != 0].to_dict() == {10: -4000, 20: -4000}
    assert (summary["battery_cycles"], summary["investment"]) == (pytest.approx(365), 79_000)
    assert summary["lcoe"] == pytest.approx(without["lcoe"])
    assert summary["co2_saving_kg"] == pytest.approx(without["co2_saving_kg"] - 365 * 1.9 * 0.35)


def test_hard_use_shortens_its_life(tmp_path):
    assert run(tmp_path, life_cycles=2920).cash_flow.battery_replacement.to_numpy().nonzero()[0].tolist() == [8, 16, 24]


@pytest.mark.parametrize("with_demand", [False, True])
def test_following_prices_saves_nine_tenths_of_what_foresight_of_the_year_would(with_demand, tmp_path):
    assert 0.9 < sam_bills.share_of_the_best(office_hours(), tmp_path, with_demand) <= 1 + 1e-6


def test_it_follows_market_prices_that_turn_negative(tmp_path):
    prices = {"price": [-0.05] * 3 + [0.2] * 18 + [0.6] * 3}
    bills = (
        simulate(sam_bills.given_case(STEADY.assign(pv=0.0), tmp_path, prices, battery=keys)).summary["bill"]
        for keys in ({"capacity_kwh": 0}, {"capacity_kwh": 9, "efficiency": 0.81, "dispatch": "prices"})
    )
    assert next(bills) - next(bills) == pytest.approx(365 * (8.1 * 0.6 + 10 * 0.05), rel=0.02)


def test_more_ages_than_lanes_give_what_each_gives_alone():
    loads = PvAndLoads(*np.random.default_rng(0).uniform(0, 10, (3, 100)))
    ages = [Degradation(1 - 0.05 * count, 1 - 0.03 * count) for count in range(11)]
    together = route_flows(loads, BatterySpec(12, 4, 0.9), ages, 3.0)[0].to_array()
    for age, column in zip(ages, together.T, strict=True):
        assert column == pytest.approx(route_flows(loads, BatterySpec(12, 4, 0.9), [age], 3.0)[0].to_array()[:, 0])


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_best_battery_just_holds_a_days_surplus(tmp_path):
    keys = {"capacity_kwh": 1, "power_kw": 20, "efficiency": 1, "cost_per_kwh": 200, "end_capacity": 1}
    goal = {"bounds": {"battery.capacity_kwh": [1, 150]}, "max_runs": 120}
    case = sam_bills.given_case(
        STEADY, tmp_path, {"price": 0.3}, battery=keys, economics={"pv_degradation": 0}, optimize=goal
    )
    spare, lacking = ((sign * (STEADY.pv - STEADY.use)).clip(lower=0).sum() / 365 for sign in (1, -1))
    assert optimize(case, workers=1).loc[0, "battery.capacity_kwh"] == pytest.approx(min(spare, lacking), rel=0.03)
