"""What must hold at the meter of any site, on any tariff and with any battery."""

import numpy as np
import pytest

from solskin import load_case, simulate
from tests.samples import FREE_PV, heater
from validation import sam_bills
from validation.box import PV, box_case
from validation.engines import as_idf

HOUR = np.arange(8760) % 24


def random_site(seed):
    """The keys of a site with a load, two arrays and random terms."""
    rng = np.random.default_rng(seed)

    def array():
        sun = np.maximum(np.cos((HOUR - rng.uniform(9, 15)) * np.pi / 12), 0)
        return rng.uniform(5, 60) * sun * rng.random(365).repeat(24)

    terms = {"export_price": rng.uniform(0, 0.3) if rng.random() < 0.5 else rng.normal(0.1, 0.1, 24)}
    if rng.random() < 0.7:
        terms["tariff"] = sam_bills.random_record(seed)
    elif rng.random() < 0.7:
        demand = {"price": 12, "peaks": int(rng.integers(1, 5)), "minimum_kw": rng.uniform(0, 30)}
        terms["tariff"] = {"energy": [{"price": 0.05}], "demand": [demand]}
    if rng.random() < 0.35:
        terms["metering"] = "net-metering"
    elif rng.random() < 0.6:
        terms["price"] = rng.normal(0.1, 0.1, 24)
    if rng.random() < 0.5:
        terms["export_limit_kw"] = rng.uniform(0, 15)
    if rng.random() < 0.3:
        terms |= {"own_share": rng.uniform(0.2, 0.9), "resale_price": rng.uniform(0, 0.4)}
    battery = {"capacity_kwh": rng.uniform(1, 80), "power_kw": rng.uniform(1, 30), "efficiency": rng.uniform(0.6, 1)}
    return {
        "given": {"pv_kwh": array(), "embodied_co2_kg": 9000},
        "supply": {"base_load_kw": rng.uniform(0, 30, 8760), "generation_kw": array()},
        "carrier": {"electricity": terms},
        "battery": battery,
        "cost": {"investment": 40_000},
    }


@pytest.mark.parametrize("seed", range(20))
def test_energy_balances_in_every_hour_and_every_limit_is_kept(seed):
    case = load_case(random_site(seed))
    hourly, terms, battery = simulate(case).hourly, case.rates("electricity"), case.battery
    supplied = hourly[["pv_kwh", "other_generation_kwh", "imported_kwh", "battery_out_kwh"]].sum(axis=1)
    taken = hourly.filter(regex="exported|curtailed|resold|battery_in").sum(axis=1)
    assert supplied.to_numpy() == pytest.approx(taken + terms.own_share * hourly.electricity_kwh, abs=1e-9)
    rise = hourly.battery_in_kwh * battery.efficiency**0.5 - hourly.battery_out_kwh / battery.efficiency**0.5
    assert rise.cumsum().to_numpy() == pytest.approx(hourly.battery_state * battery.capacity_kwh, abs=1e-7)
    assert hourly.battery_state.between(0, 1 + 1e-12).all()
    assert hourly.filter(regex="battery_(in|out)").max().max() <= battery.power_kw + 1e-9
    assert hourly.filter(like="exported").sum(axis=1).max() <= (terms.export_limit_kw or np.inf) + 1e-9
    assert hourly.drop(columns="curtailed_kwh", errors="ignore").min().min() >= -1e-9


@pytest.mark.parametrize("seed", range(20))
def test_an_array_gives_one_bill_whether_it_is_the_sites_own_or_a_skin(seed):
    keys = random_site(seed)
    both = keys["given"]["pv_kwh"] + keys["supply"]["generation_kw"]
    apart = simulate(keys).summary
    as_skin = simulate(load_case(keys, {"given.pv_kwh": both, "supply.generation_kw": None})).summary
    as_own = simulate(load_case(keys, {"given.pv_kwh": 0 * both, "supply.generation_kw": both})).summary
    assert [as_skin["bill"], as_own["bill"]] == pytest.approx([apart["bill"]] * 2, rel=1e-9)
    if "resale_price" not in keys["carrier"]["electricity"]:
        assert apart["saving_electricity"] == pytest.approx(apart["bill_ref"] - apart["bill"])


@pytest.mark.parametrize("seed", [*range(3), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(3, 16))])
def test_a_battery_that_follows_prices_never_raises_a_years_bill_nor_moves_the_lcoe(seed):
    case = load_case(random_site(seed))
    planned, plain, without = (
        simulate(load_case(case, keys)) for keys in ({"battery.dispatch": "prices"}, {}, {"battery": None})
    )
    assert planned.summary["bill"] <= without.summary["bill"] + 1e-6
    assert (planned.cash_flow.saving_electricity >= without.cash_flow.saving_electricity - 1e-6).all()
    assert planned.summary["battery_saving"] >= max(plain.summary["battery_saving"], 0) - 1e-6
    assert [planned.summary["lcoe"], plain.summary["lcoe"]] == pytest.approx([without.summary["lcoe"]] * 2)


@pytest.mark.parametrize("seed", range(20))
def test_a_flat_price_equals_the_same_typed_as_a_tariff(seed):
    keys, price = random_site(seed), 0.05 + seed / 50
    keys["battery"] = keys["battery"] if seed % 2 else None
    flat, typed = (
        simulate(load_case(keys, {"carrier.electricity.price": by_kwh, "carrier.electricity.tariff": tariff})).summary
        for by_kwh, tariff in ((price, None), (None, {"energy": [{"price": price}]}))
    )
    for key in ("bill_ref", "bill", "npv", "lcoe", "primary_saving_kwh", "lifetime_co2_saving_kg", "cost_per_co2_kg"):
        assert typed[key] == pytest.approx(flat[key], rel=1e-9), key


@pytest.mark.parametrize("seed", range(6))
def test_each_year_of_the_life_is_billed_as_a_first_year_with_that_output(seed):
    keys = random_site(seed) | {"battery": None, "economics": {"pv_degradation": 0.02}}
    aged = simulate(load_case(keys, {"given.pv_kwh": keys["given"]["pv_kwh"] * 0.98**17})).summary
    assert simulate(keys).cash_flow.saving_electricity[18] == pytest.approx(aged["saving_electricity"], rel=1e-9)


def test_beside_the_sites_own_surplus_a_lower_load_earns_only_the_export_price():
    given = {"cooling_ref_kwh": [7] * 24, "cooling_kwh": [3.5] * 24}
    keys = {"given": given, "supply": {"generation_kw": 5}, "cost": {"investment": 1}}
    result = simulate(load_case(keys, {"carrier.electricity": {"export_escalation": -0.1, "export_credit": 0.5}}))
    assert result.cash_flow.saving_cooling[[1, 2]].tolist() == pytest.approx([8760 * 0.08, 8760 * 0.072])
    assert (result.summary["bill_ref"], result.summary["primary_saving_kwh"]) == pytest.approx((-3 * 8760 * 0.08, 8760))


@pytest.mark.needs("engine")
def test_a_models_own_pv_is_in_both_bills(tmp_path):
    generator = """
    Generator:PVWatts,Old,5,15000,Standard,FixedOpenRack,0.14,TiltAzimuth,20,180;
    ElectricLoadCenter:Generators,List,Old,Generator:PVWatts,15000;
    ElectricLoadCenter:Inverter:PVWatts,Inverter,1.1,0.96;
    ElectricLoadCenter:Distribution,Panel,List,Baseload,0,,,DirectCurrentWithInverter,Inverter;
    """
    case = as_idf(box_case(skin=PV), tmp_path, lambda text: text + generator)
    netted = simulate(load_case(case, {"carrier.electricity.metering": "net-metering"})).summary
    surplus = netted["other_generation_kwh"] - netted["electricity_ref_kwh"]
    gained = netted["pv_kwh"] + netted["electricity_ref_kwh"] - netted["electricity_kwh"]
    assert (netted["bill_ref"], netted["bill"]) == pytest.approx((-0.08 * surplus, -0.08 * (surplus + gained)))

    result = simulate(load_case(case, {"carrier.electricity.export_limit_kw": 3}))
    hourly = result.hourly
    nets = hourly.other_generation_kwh.to_numpy() - [hourly.electricity_ref_kwh, hourly.electricity_kwh - hourly.pv_kwh]
    bills = (0.24 * np.maximum(-nets, 0) - 0.08 * nets.clip(0, 3)).sum(axis=1)
    assert [result.summary["bill_ref"], result.summary["bill"]] == pytest.approx(bills)
    assert result.summary["curtailed_kwh"] == pytest.approx(np.diff(np.maximum(nets - 3, 0).sum(axis=1))[0])


PVT = {"skin.field.kind": "pvt", "skin.field.preset": "uncovered-pvt", "supply.base_load_kw": 0.3}


@pytest.mark.parametrize(
    ("added", "unmoved"),
    [
        ({"skin.north": FREE_PV | {"area_m2": 300, "azimuth_deg": 0}}, ["lcoh", "lcoh_overall"]),
        ({"battery.capacity_kwh": 5}, ["lcoh", "lcoh_overall", "lcoe"]),
        (
            {
                "battery.capacity_kwh": 5,
                "cost.replacements": [{"name": "Battery inverter", "every_years": 9, "cost": 90}],
            },
            ["lcoh", "lcoe"],
        ),
    ],
)
@pytest.mark.parametrize("terms", [{}, {"carrier.electricity.export_limit_kw": 0.1, "cost.subsidy_share": 0.2}])
def test_adding_one_product_moves_no_others_levelised_cost(added, unmoved, terms):
    before, after = (simulate(heater(PVT | terms | more)).summary for more in ({}, added))
    assert [after[key] for key in unmoved] == pytest.approx([before[key] for key in unmoved])


def test_a_sum_that_belongs_to_no_product_is_named():
    warnings = simulate(heater({"skin.pv": FREE_PV, "cost.services": 500})).summary["warnings"]
    assert any("share cost.services" in warning for warning in warnings)


def test_a_heat_pumps_heat_costs_what_the_tariff_bills_for_it():
    tariff = {"energy": [{"price": 0.2}], "demand": [{"price": 10}]}
    keys = {"given": {"backup_ref_kwh": [6] * 24, "backup_kwh": [3] * 24}, "cost": {"investment": 0}}
    summary = simulate(load_case(keys, {"supply.heating_cop": 3, "carrier.electricity.tariff": tariff})).summary
    per_kwh = (0.2 + 120 / 8760) / 3
    assert (summary["lcoh_conventional"], summary["lcoh_overall"]) == pytest.approx((per_kwh, per_kwh / 2))
