import numpy as np
import pytest

from solskin import optimize, simulate
from tests.appraisal.metering.test_tariffs import STEADY, office_hours
from validation import sam_bills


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
    assert (summary["lcoe"], summary["battery_saving"]) == pytest.approx((without["lcoe"], gain[1]))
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


def test_it_does_not_store_a_surplus_that_sells_for_more_than_the_grids_price():
    """At noon the grid costs 0.02, but the first 4 kW charged would have earned 0.15, and come back as 0.81 · 0.16."""
    pv = [0] * 8 + [1, 3, 5, 6, 6, 5, 3, 1] + [0] * 8
    prices = {"price": [0.16] * 10 + [0.02] * 4 + [0.16] * 10, "export_price": 0.15}
    keys = {"given": {"pv_kwh": pv}, "supply": {"base_load_kw": 1}, "carrier": {"electricity": prices}}
    battery = {"capacity_kwh": 10, "power_kw": 4, "efficiency": 0.81, "dispatch": "prices"}
    assert simulate(keys | {"battery": battery}).summary["bill"] == pytest.approx(365 * (16 * 0.16 - 22 * 0.15))


def test_it_still_charges_cheaply_through_a_small_dear_surplus():
    """Each day it takes 0.1 kWh that would earn 0.15 and 3.9 at 0.02, in the one cheap hour."""
    prices = {"price": [0.16] * 12 + [0.02] + [0.16] * 11, "export_price": 0.15}
    keys = {"given": {"pv_kwh": [0] * 12 + [1.1] + [0] * 11}, "supply": {"base_load_kw": 1}, "cost": {"investment": 1}}
    keys["battery"] = {"capacity_kwh": 10, "power_kw": 4, "efficiency": 0.81, "dispatch": "prices"}
    summary = simulate(keys | {"carrier": {"electricity": prices}}).summary
    assert summary["battery_saving"] == pytest.approx(365 * (4 * 0.81 * 0.16 - 0.1 * 0.15 - 3.9 * 0.02))


def test_it_shaves_the_mean_of_the_daily_peaks_down_to_the_minimum_demand(tmp_path):
    """One hour a day draws 30 kW. The battery could take 15 off, but below 20 kW the charge does not fall."""
    hours = STEADY.assign(use=10 + STEADY.pv * 2 / 3, pv=0.0)
    tariff = {"energy": [{"price": 0.1}], "demand": [{"price": 9, "peaks": 3, "minimum_kw": 20}]}
    battery = {"capacity_kwh": 40, "power_kw": 15, "efficiency": 0.9, "dispatch": "prices"}
    result = simulate(sam_bills.given_case(hours, tmp_path, {"tariff": tariff}, battery=battery))
    assert result.bills.demand.tolist() == pytest.approx([180] * 12)
    assert result.summary["battery_out_kwh"] == pytest.approx(3650, rel=1e-3)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_best_battery_just_holds_a_days_surplus(tmp_path):
    keys = {"capacity_kwh": 1, "power_kw": 20, "efficiency": 1, "cost_per_kwh": 200, "end_capacity": 1}
    goal = {"bounds": {"battery.capacity_kwh": [1, 150]}, "max_runs": 120}
    case = sam_bills.given_case(
        STEADY, tmp_path, {"price": 0.3}, battery=keys, economics={"pv_degradation": 0}, optimize=goal
    )
    spare, lacking = ((sign * (STEADY.pv - STEADY.use)).clip(lower=0).sum() / 365 for sign in (1, -1))
    assert optimize(case, workers=1).loc[0, "battery.capacity_kwh"] == pytest.approx(min(spare, lacking), rel=0.03)
