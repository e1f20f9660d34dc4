"""The same terms give the same money, however they are written."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solskin import load_case, monte_carlo, simulate
from solskin.bundled import example_cases
from tests.samples import FREE_PV, heater

NOON = [max(0.0, 3 - abs(hour - 12) / 2) for hour in range(24)]
MIXED = {
    "given": {
        "area_m2": 30,
        "pv_kwh": NOON,
        "backup_ref_kwh": [0.5] * 24,
        "backup_kwh": [0.2] * 24,
        "pump_kwh": [0.01] * 24,
    },
    "supply": {"base_load_kw": 1.4},
    "cost": {
        "investment": 15000,
        "residual_value": 900,
        "replacements": [{"name": "inverter", "every_years": 7, "cost": 800}],
    },
    "economics": {"co2_price_per_kg": 0.05, "thermal_degradation": 0.01},
}
REAL = ("npv", "net_saving", "payback_years", "discounted_payback_years", "lcoe", "lcoh", "lcoh_final", "lcoh_overall")
REAL += ("lcoh_conventional", "cost_per_primary_kwh", "cost_per_co2_kg")


def nominal(rate, inflation):
    return (1 + rate) * (1 + inflation) - 1


@given(rate=st.floats(0, 0.1), inflation=st.floats(-0.02, 0.15), rise=st.floats(-0.03, 0.05), years=st.integers(1, 50))
def test_real_and_nominal_terms_agree(rate, inflation, rise, years):
    real = {"economics.discount_rate": rate, "carrier.electricity.escalation": rise}
    same = {key: nominal(value, inflation) for key, value in real.items()}
    same |= {"economics.rates": "nominal", "economics.inflation": inflation}
    one, other = (simulate(load_case(MIXED, terms | {"economics.years": years})).summary for terms in (real, same))
    for key in REAL:
        assert other[key] == (one[key] and pytest.approx(one[key], rel=1e-9)), key
    assert other["irr"] == (one["irr"] and pytest.approx(nominal(one["irr"], inflation), abs=1e-8))


def test_the_office_has_one_npv_and_one_lcoe():
    terms = {"economics.rates": "nominal", "economics.inflation": 0.025, "economics.discount_rate": 0.05575}
    one, other = (simulate(load_case(example_cases()["office"], keys)).summary for keys in ({}, terms))
    assert (other["npv"], other["lcoe"]) == pytest.approx((one["npv"], one["lcoe"]))


def test_ageing_cells_lose_their_exports_first():
    """2 kW against a load of 1 kW, halved in the eighth year. Until then the purchases avoided stay whole."""
    keys = {"given": {"pv_kwh": [2.0] * 24}, "supply": {"base_load_kw": 1}, "cost": {"investment": 1}}
    flow = simulate(load_case(keys, {"economics.pv_degradation": 0.1})).cash_flow
    output = 2 * 8760 * 0.9 ** np.arange(25)
    expected = 0.24 * np.minimum(output, 8760) + 0.08 * np.maximum(output - 8760, 0)
    assert flow.saving_electricity[1:].to_numpy() == pytest.approx(expected)


def test_drawn_degradation_is_netted_as_a_single_runs_is():
    case = load_case(MIXED, {"uncertainty": {"economics.pv_degradation": {"uniform": [0, 0.05]}}})
    for row in monte_carlo(case, n=4, workers=1).to_dict("records"):
        alone = simulate(load_case(case, {"economics.pv_degradation": row["economics.pv_degradation"]})).summary
        assert (row["npv"], row["cost_per_co2_kg"]) == pytest.approx((alone["npv"], alone["cost_per_co2_kg"]))


@pytest.mark.needs("PySAM")
def test_the_offices_npv_is_within_half_a_percent_of_sams():
    from validation.sam_money import sam_npv

    ours, theirs = sam_npv(load_case(example_cases()["office"]))
    assert ours == pytest.approx(theirs, rel=0.005)


@pytest.mark.parametrize(
    ("part", "moved"),
    [
        ({"name": "Inverter"}, {"lcoe"}),
        ({"name": "glycol and pump"}, {"lcoh"}),
        ({"name": "box", "serves": "heat"}, {"lcoh"}),
        ({"name": "box"}, {"lcoe", "lcoh"}),
    ],
)
def test_a_replacement_belongs_to_what_it_serves(part, moved):
    before = simulate(heater({"skin.pv": FREE_PV})).summary
    after = simulate(
        heater({"skin.pv": FREE_PV, "cost.replacements": [part | {"every_years": 12, "cost": 900}]})
    ).summary
    assert {key for key in ("lcoe", "lcoh") if after[key] != pytest.approx(before[key])} == moved
    assert any("serves" in warning for warning in after["warnings"]) == (len(moved) == 2)


COSTS = (
    "skin.pv.cost_per_m2",
    "skin.field.cost_per_m2",
    "cost.services",
    "cost.maintenance_per_year",
    "cost.investment",
)


@settings(max_examples=25)
@given(
    key=st.sampled_from((*COSTS, "cost.replacements.0.cost")),
    amounts=st.tuples(st.floats(0, 1e4), st.floats(0, 1e4)),
    subsidy=st.floats(0, 1),
    rate=st.floats(-0.05, 0.2),
)
def test_the_npv_never_rises_with_a_cost(key, amounts, subsidy, rate):
    keys = {"skin.pv": FREE_PV, "cost": {"subsidy_share": subsidy, "replacements": [{"every_years": 9, "cost": 1}]}}
    case = heater(keys | {"economics.discount_rate": rate})
    cheap, dear = (simulate(load_case(case, {key: amount})).summary["npv"] for amount in sorted(amounts))
    assert dear <= cheap + 1e-6
