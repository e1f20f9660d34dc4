"""Tax, loans and carbon."""

import numpy as np
import pytest

from solskin import InputError, load_case, simulate
from solskin.appraisal.finance.tax_and_loan import macrs_shares
from solskin.bundled import example_cases
from tests.appraisal.metering.test_electricity_meter import random_site
from tests.appraisal.metering.test_tariffs import office_hours
from tests.samples import free_pv
from validation import sam_bills


@pytest.mark.needs("PySAM")
@pytest.mark.parametrize("terms", sam_bills.TERMS)
def test_the_owners_npv_is_sams(terms, tmp_path):
    finance, inflation = sam_bills.TERMS[terms]
    ours, sams = sam_bills.owners_npv(sam_bills.random_record(0), office_hours(), finance, tmp_path, inflation)
    assert ours == pytest.approx(sams, abs=0.005 * 75_000)


def test_macrs_is_the_table_of_publication_946():
    assert macrs_shares(5) == pytest.approx([0.2, 0.32, 0.192, 0.1152, 0.1152, 0.0576])
    assert macrs_shares(15)[:8] == pytest.approx([0.05, 0.095, 0.0855, 0.077, 0.0693, 0.0623, 0.059, 0.059], abs=6e-5)
    assert sum(macrs_shares(20)) == pytest.approx(1)


def test_the_table_shows_every_line_and_the_projects_figures_stay():
    case = load_case(example_cases()["us-office"])
    result, before = simulate(case), simulate(load_case(case, {"finance": None})).summary
    flow = result.cash_flow
    assert flow.drop(columns=["net", "cumulative", "cumulative_discounted"]).sum(axis=1).tolist() == pytest.approx(
        flow.net.tolist()
    )
    assert flow.loan.sum() == pytest.approx(-flow.loan_principal.sum())
    assert np.ptp((flow.loan_principal + flow.loan_interest)[1:16]) < 1e-6
    assert result.summary["npv_before_finance"] == pytest.approx(before["npv"])
    assert all(result.summary[key] == before[key] for key in ("lcoe", "payback_years", "cost_per_co2_kg"))


@pytest.mark.parametrize("rate", [0, 0.03])
def test_a_loan_at_the_discount_rate_is_worth_nothing(rate):
    loan = {"loan_share": 0.7, "loan_rate": rate, "loan_years": 9}
    summary = simulate(free_pv({"finance": loan, "economics.discount_rate": rate})).summary
    assert summary["npv"] == pytest.approx(summary["npv_before_finance"])


@pytest.mark.parametrize(
    ("finance", "message"),
    [
        (
            {"loan_share": 0.5, "loan_rate": 0.04, "loan_years": 30},
            "finance.loan_years: 30 years is longer than the analysis period",
        ),
        ({"loan_share": 0.5, "loan_rate": 4.5}, "finance.loan_rate: .*write 0.045"),
        ({"tax_rate": 21}, "finance.tax_rate: .*write 0.21"),
        ({"loan_share": 0.5}, "finance.loan_rate: this key is missing"),
        ({"depreciation": "MACRS", "depreciation_years": 6}, "finance.depreciation_years: MACRS has"),
    ],
)
def test_faulty_terms_are_refused_by_their_key(finance, message):
    with pytest.raises(InputError, match=message):
        free_pv({"finance": finance})


def test_carbon_over_the_life_follows_a_falling_grid_factor():
    summary = simulate(free_pv({"economics.pv_degradation": 0, "skin.pv.replaces_co2_kg_m2": 30})).summary
    yearly, embodied = summary["co2_saving_kg"], 10 * (220 - 30)
    assert summary["embodied_co2_kg"] == embodied
    assert summary["lifetime_co2_saving_kg"] == pytest.approx(yearly * (1 - 0.97**25) / 0.03 - embodied)
    assert summary["carbon_payback_years"] == pytest.approx(
        np.log(1 - 0.03 * embodied / yearly) / np.log(0.97), abs=0.01
    )
    assert {"carrier.electricity.co2_change = -0.03", "skin.pv.embodied_co2_kg_m2 = 220"} <= set(summary["assumptions"])


def test_each_new_battery_adds_its_carbon():
    keys = {"battery.capacity_kwh": 5, "supply.base_load_kw": 0.3}
    clean, usual = (simulate(free_pv(keys | {"battery.embodied_co2_kg_kwh": kg})).summary for kg in (0, 100))
    assert clean["lifetime_co2_saving_kg"] - usual["lifetime_co2_saving_kg"] == pytest.approx(2 * 500)


@pytest.mark.parametrize("seed", range(12))
def test_real_and_nominal_terms_give_one_npv_with_a_loan_and_tax(seed):
    rng = np.random.default_rng(seed)
    finance = {key: rng.uniform(0, 0.8) for key in ("tax_rate", "tax_credit_share", "loan_share")}
    finance |= {"depreciation": ["none", "macrs", "straight-line"][seed % 3], "loan_years": int(rng.integers(1, 26))}
    inflation = rng.uniform(-0.01, 0.08)
    keys = random_site(seed) | {"finance": finance, "economics": {"inflation": inflation}}
    real = {key: rng.uniform(0, 0.07) for key in ("economics.discount_rate", "finance.loan_rate")}
    nominal = {key: (1 + rate) * (1 + inflation) - 1 for key, rate in real.items()} | {"economics.rates": "nominal"}
    one, other = (simulate(load_case(keys, terms)).summary for terms in (real, nominal))
    assert other["npv"] == pytest.approx(one["npv"], rel=1e-9)
    assert not any("Inflation" in warning for warning in one["warnings"] + other["warnings"])


def test_a_loan_in_real_terms_asks_for_the_inflation():
    summary = simulate(free_pv({"finance": {"tax_rate": 0.25, "loan_share": 0.6, "loan_rate": 0.05}})).summary
    assert any("Give economics.inflation" in warning for warning in summary["warnings"])
