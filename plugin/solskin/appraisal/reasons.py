"""Why a figure that applies has no value, or needs care."""

import math
from typing import Any

from solskin.appraisal.appraise import Appraisal
from solskin.case.schema import Case

_NO_VALUE = {
    ("payback_years",): "The first year's net saving is not above zero, so there is no simple payback.",
    ("discounted_payback_years",): "The discounted savings do not repay the cost within the system's life.",
    ("lcoe",): "No electricity is made, so there is no LCOE.",
    ("lcoh", "lcoh_final"): "The useful solar heat is not above zero, so there is no LCOH.",
    ("solar_fraction", "fractional_savings", "lcoh_overall", "lcoh_conventional"): (
        "No heat is needed, so there is no solar fraction and no cost of the heat supply."
    ),
    ("cost_per_primary_kwh",): "No primary energy is saved, so there is no cost per kWh of it.",
    ("cost_per_co2_kg",): "No CO₂ is saved, so there is no cost per kg of it.",
    ("energy_payback_years",): "The net primary energy saved is not above zero, so there is no energy payback.",
}
WATCHED = ("investment", "irr", *(key for keys in _NO_VALUE for key in keys))  # all that `reasons` reads


def reasons(case: Case, appraisal: Appraisal, figures: dict[str, Any], irr_roots: int) -> list[str]:
    """For one draw, whose figures are plain numbers."""

    def lacks(key: str) -> bool:
        return isinstance(figures.get(key), float) and math.isnan(figures[key])

    found = []
    if case.given and appraisal.costs is None:
        found.append("There is no cost.investment, so there is no NPV, IRR, payback or levelised cost.")
    if lacks("irr"):
        free = figures["investment"] <= 0
        why = "the extra cost is not above zero, so nothing is invested" if free else "no rate brings the NPV to zero"
        found.append(f"There is no IRR: {why}. Judge by the NPV.")
    elif irr_roots > 1:
        found.append(
            f"The cash flow has {irr_roots} rates of return. The IRR is the highest at which gain turns to loss."
        )
    found += [sentence for keys, sentence in _NO_VALUE.items() if any(map(lacks, keys))]
    if figures.get("payback_years", 0) > case.economics.years:
        found.append(f"The simple payback is longer than the system's life of {case.economics.years} years.")
    return found
