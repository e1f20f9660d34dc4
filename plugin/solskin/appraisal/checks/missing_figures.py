"""Warns where a variant's figure has no value or needs care, and says why."""

import math

import numpy as np

from solskin.appraisal.appraise import Appraisal
from solskin.appraisal.finance.inputs import FirstYear

_WHY_NAN = {
    ("payback_years",): "The first year's net saving is not above zero, so there is no simple payback.",
    ("discounted_payback_years",): "The discounted savings do not repay the cost within the system's life.",
    ("lcoe",): "No electricity is made, so there is no LCOE.",
    ("lcoh", "lcoh_final"): "The useful solar heat is not above zero, so there is no LCOH.",
    ("solar_fraction", "fractional_savings", "lcoh_overall", "lcoh_conventional"): (
        "No heat is needed, so there is no solar fraction and no cost of the heat supply."
    ),
    ("cost_per_primary_kwh",): "No primary energy is saved, so there is no cost per kWh of it.",
    ("cost_per_co2_kg",): "No CO₂ is saved, so there is no cost per kg of it.",
    ("carbon_payback_years",): "The CO₂ saved does not make up for that embodied within the system's life.",
    ("energy_payback_years",): "The net primary energy saved is not above zero, so there is no energy payback.",
}
_CHECKED_KEYS = ("investment", "irr", *(key for keys in _WHY_NAN for key in keys))  # all that are read below


def figure_warnings(first_year: FirstYear, appraisal: Appraisal, count: int) -> list[list[str]]:
    """Give the warnings for each of `count` stacked variants. Those that lack the same figures are worded once."""
    figures = {key: np.broadcast_to(appraisal.figures[key], count) for key in _CHECKED_KEYS if key in appraisal.figures}
    roots = np.broadcast_to(appraisal.irr_roots, count)
    flags = [roots, *map(np.isnan, figures.values())]
    if "investment" in figures:
        flags += [figures["investment"] > 0, figures["payback_years"] > first_year.economics.years]
    kinds = [row.tobytes() for row in np.stack(flags, axis=1).astype(np.int8)]
    by_kind = {
        kind: _explain_gaps(first_year, {key: float(values[row]) for key, values in figures.items()}, int(roots[row]))
        for kind, row in dict(zip(kinds, range(count), strict=True)).items()
    }
    if not (first_year.credited_on_bare_wall and appraisal.cash_flow):
        return [by_kind[kind] for kind in kinds]
    at_stake = appraisal.cash_flow.present_value_of_items("saving_heating", "saving_cooling", "saving_other")
    amounts = np.broadcast_to(np.round(at_stake) + 0.0, count).tolist()
    return [
        [_double_credit_warning(first_year, amount), *by_kind[kind]]
        for kind, amount in zip(kinds, amounts, strict=True)
    ]


def _double_credit_warning(first_year: FirstYear, at_stake: float) -> str:
    """Warn that a cladding's price is credited against a bare wall. `at_stake` is the part of the NPV affected."""
    skins = " and ".join(f"skin.{name}.replaces" for name in first_year.credited_on_bare_wall)
    return (
        f"A cladding's price is credited, but the reference's wall is bare. So the NPV holds {at_stake:+,.0f} "
        f"{first_year.economics.currency} for heating and cooling, much of which that cladding would have given too. "
        f'Set {skins} to "rainscreen", "outer-layer" or "nothing".'
    )


def _explain_gaps(first_year: FirstYear, figures: dict[str, float], irr_roots: int) -> list[str]:
    def is_nan(key: str) -> bool:
        return math.isnan(figures.get(key, 0.0))

    notes, period = [], first_year.economics.years
    if first_year.costs is None and "primary_saving_kwh" in first_year.figures:
        notes.append("There is no cost.investment, so there is no NPV, IRR, payback or levelised cost.")
    if is_nan("irr"):
        free = figures["investment"] <= 0
        why = "the extra cost is not above zero, so nothing is invested" if free else "no rate brings the NPV to zero"
        if not free and first_year.finance and np.all(first_year.finance.loan_share == 1):
            why = "all is borrowed, so the owner invests nothing"
        notes.append(f"There is no IRR: {why}. Judge by the NPV.")
    elif irr_roots > 1:
        which = "The IRR is the highest at which gain turns to loss."
        notes.append(f"The cash flow has {irr_roots} rates of return. {which}")
    notes += [sentence for keys, sentence in _WHY_NAN.items() if any(map(is_nan, keys))]
    if figures.get("payback_years", 0) > period:
        notes.append(f"The simple payback is longer than the system's life of {period} years.")
    return notes
