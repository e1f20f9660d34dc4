"""The appraisal of given energies, against sums that can be done by hand."""

import json

import numpy as np
import pytest

from solskin import load_case, simulate
from tests.samples import COLLECTOR, FREE_PV, heater
from validation.box import PV, box_case

BASE = {
    "given": {"area_m2": 10, "pv_kwh": 1000, "self_consumption": 0.4},
    "carrier": {"electricity": {"price": 0.3, "export_price": 0.1, "primary_factor": 2, "co2_kg_kwh": 0.5}},
    "cost": {"investment": 1000, "maintenance_per_year": 20},
    "economics": {"years": 10, "discount_rate": 0, "pv_degradation": 0},
}
YEARS = np.arange(10)


def summary(**overrides):
    found = simulate(load_case(BASE, {key.replace("__", "."): value for key, value in overrides.items()})).summary
    json.dumps(found, allow_nan=False)
    return found


def test_the_plain_case():
    expected = {
        **{"saving_electricity": 180, "net_saving": 160, "npv": 600, "payback_years": 6.25, "lcoe": 0.12},
        **{"primary_saving_kwh": 2000, "co2_saving_kg": 500, "cost_per_primary_kwh": 0.06, "cost_per_co2_kg": 0.24},
    }
    assert {key: summary()[key] for key in expected} == pytest.approx(expected)
    assert summary()["lcoh"] is summary()["gas_kwh"] is None


@pytest.mark.parametrize(
    ("change", "gain"),
    [
        ({"cost__subsidy": 100, "cost__subsidy_share": 0.2}, 300),
        ({"cost__services": 300, "cost__services_ref": 100, "cost__value_gain": 50}, -150),
        ({"cost__replacements": [{"every_years": 5, "cost": 70}]}, -70),
        ({"cost__residual_value": 90}, 90),
        ({"cost__maintenance_share": 0.01}, -100),
        ({"economics__co2_price_per_kg": 0.1}, 500),
        ({"economics__pv_degradation": 0.01}, 180 * (0.99**YEARS).sum() - 1800),
        (
            {"carrier__electricity__escalation": 0.05, "carrier__electricity__export_escalation": 0},
            120 * (1.05**YEARS).sum() - 1200,
        ),
        ({"economics__rates": "nominal", "economics__inflation": 0.02}, 160 * (1.02 ** (YEARS + 1)).sum() - 1600),
        ({"economics__discount_rate": 0.05}, 160 * (1 - 1.05**-10) / 0.05 - 1600),
    ],
)
def test_each_item_of_the_cash_flow(change, gain):
    assert summary(**change)["npv"] == pytest.approx(600 + gain)


def test_the_exported_cash_flow_adds_up():
    result = simulate(load_case(BASE, {"cost.subsidy": 50, "cost.value_gain": 30, "economics.discount_rate": 0.04}))
    flow = result.cash_flow
    assert flow.loc[:, :"net"].drop(columns="net").sum(axis=1).to_numpy() == pytest.approx(flow.net)
    assert flow.cumulative_discounted.iloc[-1] == pytest.approx(result.summary["npv"])


def test_hourly_tariffs_and_factors_weigh_each_hour():
    noon = [float(hour == 12) for hour in range(24)]
    found = summary(
        given={"pv_kwh": [3 * share for share in noon]},
        supply__base_load_kw=1,
        carrier__electricity={
            "price": [0.5 * s + 0.1 for s in noon],
            "export_price": 0,
            "primary_factor": [3 - 2 * s for s in noon],
            "export_credit": 0,
        },
    )
    assert (found["exported_kwh"], found["saving_electricity"], found["primary_saving_kwh"]) == pytest.approx(
        (730, 219, 365)
    )


@pytest.mark.parametrize(
    ("change", "null", "reason", "figure"),
    [
        ({"cost__investment": -500}, "irr", "extra cost is not above zero", ("payback_years", 0)),
        ({"cost__maintenance_per_year": 500}, "payback_years", "net saving is not above zero", ("npv", -4200)),
        ({"given__pv_kwh": 0}, "cost_per_primary_kwh", "No primary energy", ("npv", -1200)),
        ({"given": {"heating_ref_kwh": 0, "heating_kwh": 850}}, "irr", "no rate", ("primary_saving_kwh", -1100)),
        ({"cost__investment": None}, "npv", "no cost.investment", ("primary_saving_kwh", 2000)),
    ],
)
def test_odd_cases_give_the_figure_or_null_with_a_reason(change, null, reason, figure):
    found = summary(**change)
    assert found[null] is None
    assert any(reason in warning for warning in found["warnings"])
    assert found[figure[0]] == pytest.approx(figure[1])


def test_the_three_costs_of_heat():
    found = summary(
        given={"backup_ref_kwh": 4000, "backup_kwh": 1000, "pump_kwh": 100}, supply={"heating_efficiency": 0.8}
    )
    cost = 100 + 20 + 30
    expected = {
        "lcoh": cost / 3000,
        "lcoh_final": cost / 3750,
        "lcoh_conventional": 0.1,
        "lcoh_overall": (cost + 100) / 4000,
    }
    assert {key: found[key] for key in expected} == pytest.approx(expected)
    assert (found["saving_solar_heat"], found["saving_pumps"]) == pytest.approx((300, -30))


def test_defaults_are_listed_and_given_values_are_not():
    listed = " ".join(summary(given={"solar_heat_kwh": 100})["assumptions"])
    assert "carrier.gas.price = 0.08" in listed
    assert "supply.heating_efficiency = 0.85" in listed
    assert "years" not in listed
    assert any(
        "in euros: carrier.gas.price" in text
        for text in summary(given={"solar_heat_kwh": 1}, economics__currency="JPY")["warnings"]
    )


def test_a_mixed_system_gives_each_skin_its_own_cost():
    priced = {"skin.field.cost_per_m2": 800}
    mixed = simulate(heater(priced | {"skin.pv": FREE_PV})).summary
    assert mixed["heat_share"] == pytest.approx(4800 / 7300)
    assert mixed["lcoh"] == pytest.approx(simulate(heater(priced)).summary["lcoh"])


def test_a_pvt_skin_shares_its_cost_by_worth():
    found = simulate(heater({"skin.field.kind": "pvt", "skin.field.preset": "uncovered-pvt"})).summary
    assert found["heat_share"] == pytest.approx(
        found["saving_solar_heat"] / (found["saving_solar_heat"] + found["saving_electricity"])
    )


def test_energy_payback_counts_the_controller_credit_once():
    embodied = {
        "materials": [{"name": "Copper", "quantity": 100}],
        "credits": ["controller"],
        "maintenance_kwh_per_year": 50,
    }
    assert summary(embodied=embodied)["energy_payback_years"] == pytest.approx((2683 - 89) * 1.1 / (2000 + 100 - 50))


def test_task_52s_small_system_has_its_lcoh(shared):
    assert round(simulate(shared / "cases" / "given.toml").summary["lcoh"], 3) == 0.163


def test_twelve_given_values_are_monthly_totals():
    result = simulate(load_case(BASE, {"given.pv_kwh": list(range(100, 112))}))
    assert result.monthly.pv_kwh.tolist() == pytest.approx(range(100, 112))


def test_an_annual_energy_under_an_hourly_tariff_warns():
    assert "spread evenly" in summary(carrier__electricity__price=[0.1] * 12 + [0.4] * 12)["warnings"][0]


def test_given_solar_heat_does_not_eat_the_base_load():
    supply = {"base_load_kw": 0.5, "heating_carrier": "electricity"}
    assert summary(given={"pv_kwh": [0.25] * 24, "solar_heat_kwh": 9000}, supply=supply)["exported_kwh"] == 0


def test_co2_has_its_cost_where_no_primary_energy_is_saved():
    found = summary(carrier__electricity__primary_factor=0)
    assert (found["cost_per_primary_kwh"], found["cost_per_co2_kg"]) == (None, pytest.approx(0.24))


def test_a_skins_cladding_credit_stays_with_it():
    wall = load_case(
        box_case("sample:chicago", skin=PV), {"skin.field": COLLECTOR | {"cost_per_m2": 900}, "hot_water": {}}
    )
    assert simulate(wall).summary["lcoh"] == pytest.approx(
        simulate(heater({"skin.field.cost_per_m2": 900})).summary["lcoh"]
    )


def test_task_52s_curve_prices_only_an_unusual_store_apart():
    usual, large = (simulate(heater({"skin.field.area_m2": 100, "store.volume_m3": v})).summary for v in (9, 30))
    assert usual["investment_per_m2"] == pytest.approx(645, abs=0.5)
    assert large["investment"] - usual["investment"] == pytest.approx(30 * 832.3 - 15 * 863.7, rel=1e-3)
