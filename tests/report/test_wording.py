import pytest

from solskin import load_case, simulate
from solskin.report.wording import format_number, format_quantity
from tests.appraisal.test_appraise import BASE


@pytest.mark.parametrize(
    ("key", "value", "text"),
    [
        ("npv", -1234.5678, "-1,235 EUR"),
        ("irr", 0.04723, "4.7 %"),
        ("lcoe", 0.12371, "0.124 EUR/kWh"),
        ("irr", None, "none"),
    ],
)
def test_quantities_are_rounded_and_have_units(key, value, text):
    assert format_quantity(key, value, "EUR") == text


def test_nothing_reads_minus_zero():
    assert (format_number("npv", -0.2), format_number("irr", -1e-5)) == ("0", "0.0")


@pytest.mark.parametrize(
    ("investment", "verdict"),
    [
        (1000, "It pays. For an extra cost of 1,000 EUR, it gains 600 EUR"),
        (2000, "It does not pay."),
        (-50, "For 50 EUR less"),
    ],
)
def test_the_verdict(investment, verdict):
    assert verdict in repr(simulate(load_case(BASE, {"cost.investment": investment})))


def test_a_notebook_shows_names_as_text_and_annual_figures_get_no_hourly_chart():
    result = simulate(load_case(BASE, {"name": "<b>{{x}}"}))
    assert "&lt;b&gt;{{x}}" in result._repr_html_()
    assert set(result.figures()) == {"savings", "cash_flow", "sensitivity"}
