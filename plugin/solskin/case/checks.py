"""Warnings about input that is valid, but is likelier to be a mistake than meant."""

from collections.abc import Iterator

from solskin.case.fields import not_none
from solskin.case.schema import Case
from solskin.case.tables.building import GlazingRatings, NativeBuilding
from solskin.case.tables.collector_keys import W_M2K_PER_BTU, CollectorKeys


def case_warnings(case: Case) -> Iterator[str]:
    """Yield a warning for each likely mistake in a case, such as a value in US units."""
    for name, skin in case.skin.items():
        if isinstance(skin, CollectorKeys) and _has_implausibly_low_loss(skin):
            yield (
                f"skin.{name}.a1 is {skin.a1:g} W/m²K, too little for such a collector. If the sheet is in "
                f"Btu/h ft² °F, give {W_M2K_PER_BTU * not_none(skin.a1):.3g}."
            )
        if skin.on and skin.replaces == "nothing" and skin.replaces_cost_per_m2:
            yield f'skin.{name} replaces "nothing", yet takes a credit for cladding. Check `replaces`.'
        if skin.kind == "glazing" and not skin.states("replaces_cost_per_m2"):
            yield f"skin.{name} takes no credit for the glazing that it replaces. Give `replaces_cost_per_m2`, or 0."
    finance, terms = case.finance, case.economics
    depreciates = finance and finance.tax_rate and finance.depreciation != "none"
    if finance and (depreciates or finance.loan_share) and terms.rates == "real" and not terms.states("inflation"):
        yield (
            "Inflation eats into a loan's payments and into depreciation, and tax relief is on nominal interest. "
            'None was assumed. Give economics.inflation, with real rates or with rates = "nominal".'
        )
    if isinstance(case.building, NativeBuilding):
        yield from _building_unit_warnings(case.building)


def _has_implausibly_low_loss(skin: CollectorKeys) -> bool:
    """Judge a1 and a2 by stagnation in 1,000 W/m²: tubes reach about 300 K above ambient, and bare absorbers 70."""
    gain, a1, a2 = 1000 * not_none(skin.eta0), not_none(skin.a1), not_none(skin.a2)
    max_excess_k = 350.0 if skin.covered else 120.0
    high_gain_low_loss = gain > 650 and a1 < 1.3  # only a vacuum loses so little, and tubes have less gain
    return a1 * max_excess_k + a2 * max_excess_k**2 < gain or high_gain_low_loss


def _building_unit_warnings(building: NativeBuilding) -> Iterator[str]:
    if isinstance(building.glazing, GlazingRatings) and building.glazing.u_value < 0.5:
        u_value = building.glazing.u_value
        yield (
            f"building.glazing.u_value is {u_value:g} W/m²K, below any window with its frame. If it is in "
            f"Btu/h ft² °F, give {W_M2K_PER_BTU * u_value:.3g}."
        )
    for key in ("cooling_setpoint_c", "cooling_setback_c", "heating_setback_c"):
        if isinstance(value := getattr(building, key), float) and 45 <= value <= 95:
            yield f"building.{key} is {value:g} °C. If it is in °F, give {(value - 32) / 1.8:.1f}."
    for key in ("wall", "roof"):
        for index, layer in enumerate(getattr(building, key)):
            if (layer.resistance or 0) > 12:  # half a metre of mineral wool
                yield (
                    f"building.{key}.{index}.resistance is {layer.resistance:g} m²K/W. If it is a US R-value, "
                    f"give {layer.resistance / W_M2K_PER_BTU:.3g}."
                )
