"""Puts numbers and verdicts into plain words, for the terminal and the report alike."""

import math
from pathlib import PurePath

import pandas as pd

from solskin.appraisal.energies import SAVING_CAUSES
from solskin.case.declaration import PathKind
from solskin.case.dotted_keys import declaration_of
from solskin.case.schema import Case
from solskin.simulation.summary import Summary
from solskin.simulation.summary_keys import describe_key


def unit_of(key: str, currency: str) -> str:
    return describe_key(key).unit.replace("¤", currency)


def label_with_unit(key: str, currency: str) -> str:
    return f"{describe_key(key).label}, {unit_of(key, currency)}"


def display_factor(key: str) -> int:
    """Give the factor by which a figure is shown: 100 for a fraction, which is shown in per cent."""
    return 100 if describe_key(key).unit == "%" else 1


def format_significant(value: float, digits: int = 3) -> str:
    """Write a number with three significant digits, or as a whole number from 100 up."""
    if abs(value) < 5e-7:
        return "0"
    return f"{value:,.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"


def format_number(key: str, value: float | None) -> str:
    if value is None or value != value:
        return "none"
    unit = describe_key(key).unit
    if unit in ("%", "years", "°C"):
        return f"{round(value * display_factor(key), 1) + 0.0:,.1f}"
    return f"{round(value):,}" if unit in ("¤", "kWh", "kg", "h", "kWh/m²", "kWh/kWp") else format_significant(value)


def format_quantity(key: str, value: float | None, currency: str) -> str:
    text = format_number(key, value)
    return text if text == "none" else f"{text} {unit_of(key, currency)}".strip()


_KINDS = {
    **{"pv": "opaque PV", "thermal": "collectors", "pvt": "PVT collectors"},
    **{"air": "air collectors", "glazing": "PV glazing", "shade": "PV awnings"},
}


def format_input(key: str, value: object) -> str:
    """Write a study's input short enough for a table or an axis."""
    if isinstance(value, list | tuple):
        return "+".join(format_input(key, item) for item in value)
    if isinstance(value, dict) and "kind" in value:
        return _KINDS.get(value["kind"], str(value["kind"]))
    if isinstance(value, str) and declaration_of(key).path is PathKind.FILE:
        return PurePath(value).stem.removeprefix("sample:")
    return f"{value:.4g}" if isinstance(value, float) and abs(value) < 1e4 else str(value)


def verdict_sentences(summary: Summary, case: Case) -> list[str]:
    """Say in a few sentences whether a case pays, and what it saves."""

    def shown(key: str, sign: int = 1) -> str:
        return format_quantity(key, sign * summary[key], summary["currency"])

    if summary["primary_saving_kwh"] is None:
        loads = [
            f"{shown(f'{name}_kwh')} of {name}" for name in ("heating", "cooling") if summary[f"{name}_kwh"] is not None
        ]
        return [
            "There is no skin to appraise.",
            *([f"The building needs {' and '.join(loads)} a year."] if loads else []),
        ]
    saves = summary["primary_saving_kwh"] >= 0
    amount = shown("primary_saving_kwh", 1 if saves else -1)
    energy = f"It {'saves' if saves else 'costs'} {amount} of primary energy a year."
    if summary["npv"] is None:
        return [energy]
    rate = f"{100 * case.economics.discount_rate:.1f} % {case.economics.rates}"
    terms = f"over {case.economics.years} years at {rate}"
    terms += ", after tax and loan" if case.finance else ""
    is_dearer = summary["investment"] > 0
    cost = (
        f"an extra cost of {shown('investment')}" if is_dearer else f"{shown('investment', -1)} less than the reference"
    )
    if summary["npv"] >= 0:
        return ["It pays.", f"For {cost}, it gains {shown('npv')} {terms}.", energy]
    return ["It does not pay.", f"For {cost}, it loses {shown('npv', -1)} {terms}.", energy]


def savings_by_cause(summary: Summary) -> dict[str, float]:
    """Give the first year's savings by the labels of their causes."""
    keys = (f"saving_{cause}" for cause in SAVING_CAUSES)
    return {describe_key(key).label: summary[key] for key in keys if summary[key] is not None}


def reference_and_variant_rows(summary: Summary) -> list[tuple[str, str, str, str]]:
    """Give the label, reference, variant and change of each yearly energy that has both sides."""
    rows = []
    for key, reference in summary.items():
        if key.endswith("_ref_kwh") and reference is not None:
            own = key.replace("_ref_kwh", "_kwh")
            change = round(summary[own]) - round(reference)
            amounts = format_number(own, reference), format_number(own, summary[own])
            rows.append((describe_key(own).label, *amounts, f"{change:+,}" if change else "0"))
    return rows


def labelled_figures(summary: Summary, keys: str) -> list[tuple[str, str]]:
    """Give the label and quantity of those keys that apply. A missing IRR or payback is shown as such."""
    priced = ("irr", "payback_years") if summary.get("npv") is not None else ()
    return [
        (describe_key(key).label, format_quantity(key, summary[key], summary["currency"]))
        for key in keys.split()
        if summary.get(key) is not None or key in priced
    ]


def _lowercase_label(figure: str) -> str:
    label = describe_key(figure).label
    return label[0].lower() + label[1:]


def _risk_verdict(summary: Summary) -> list[str]:
    figure, chance = summary["figure"], summary["chance_of_loss"]
    spread = summary["percentiles"].get(figure)
    if spread is None:
        return ["No draw gave a result."]
    sentences = []
    if chance is not None:
        digits = 1 if 0 < min(chance, 1 - chance) < 0.01 else 0
        sentences.append(f"The chance of a loss is {100 * chance:.{digits}f} %.")
    low, middle, high = (format_quantity(figure, spread[point], summary["currency"]) for point in ("p5", "p50", "p95"))
    label = _lowercase_label(figure)
    sentences.append(f"In nine draws out of ten the {label} lies between {low} and {high}; the median is {middle}.")
    return sentences + [f"What matters most is {entry['key']}." for entry in summary["influences"][:1]]


def _screening_verdict(summary: Summary) -> list[str]:
    screening, figure = summary["screening"], summary["figure"]
    sentences = [f"{screening['estimated']:,} variants are estimates."] if screening["estimated"] else []
    if summary.get("best", {}).get("screened"):
        sentences = [f"That is an estimate, one of {screening['estimated']:,}."]
    if screening["largest_error"] is not None:
        error = format_quantity(figure, screening["largest_error"], summary["currency"])
        sentences.append(
            f"In the {len(screening['confirmed'])} that were co-simulated, screening was off by up to {error}."
        )
    return sentences + ["The ranking is in doubt."] * bool(screening["in_doubt"])


def study_verdict(kind: str, summary: Summary, keys: list[str]) -> list[str]:
    """Say in a few sentences what a study found."""
    return _finding_sentences(kind, summary, keys) + (_screening_verdict(summary) if "screening" in summary else [])


def _finding_sentences(kind: str, summary: Summary, keys: list[str]) -> list[str]:
    if kind == "risk":
        return _risk_verdict(summary)
    figure, currency, label = summary["figure"], summary["currency"], _lowercase_label(summary["figure"])
    best = summary["best"]
    if best.get(figure) is not None:
        value = f"Its {label} is {format_quantity(figure, best[figure], currency)}."
    elif figure == "irr" and best["npv"] is not None and best["investment"] <= 0 <= best["npv"]:
        gain = format_quantity("npv", best["npv"], currency)
        value = f"It costs no more than the reference and gains {gain}, so it has no IRR."
    else:
        return [f"No variant has a value for the {label}."]
    inputs = ", ".join(f"{key} = {format_input(key, best[key])}" for key in keys)
    opening = "The best" if best.get("feasible", True) else "No variant meets the constraints. The closest"
    return [f"{opening} of {summary['variants']:,} variants has {inputs}.", value]


def study_columns_to_show(table: pd.DataFrame, figure: str) -> list[str]:
    """Choose the figures that a study's table shows."""
    usual = [figure, "npv", "irr", "payback_years", "pv_kwh", "solar_fraction", "lcoh", "primary_saving_kwh"]
    if table["area_m2"].max() > 1.001 * table["area_m2"].min() and not any(".area_m2" in key for key in table):
        usual.insert(1, "area_m2")
    if table["pv_kwh"].notna().any() and 0 < table["solar_heat_kwh"].count() < table["npv"].count():
        swapped = {"solar_fraction": "solar_heat_kwh", "lcoh": "investment"}  # of more use where the kinds differ
        usual = [swapped.get(key, key) for key in usual]
    return [key for key in dict.fromkeys(usual) if table[key].notna().any()]


SCORE_HEADER = ("Quantity", "Period", "Count", "Bias", "RMSE", "CV(RMSE)", "r²")


def comparison_score_rows(summary: Summary, units: dict[str, str]) -> list[list[str]]:
    """Give a comparison's scores as rows under `SCORE_HEADER`."""
    rows = []
    for name, unit in units.items():
        for period, score in summary.get(name, {}).items():
            step = "K" if unit == "°C" else "Wh" if (unit, period) == ("W", "monthly") else unit
            bias, spread = f"{score['bias']:+,.1f} {step}", ""
            if score["relative_bias"] is not None:
                bias, spread = f"{100 * score['relative_bias']:+.1f} %", f"{100 * score['cv_rmse']:.1f} %"
            r2 = "none" if score["r2"] is None else f"{score['r2']:.3f}"
            rows.append([name, period, f"{score['count']:,}", bias, f"{score['rmse']:,.1f} {step}", spread, r2])
    return rows
