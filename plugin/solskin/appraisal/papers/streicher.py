"""Streicher, Heidemann and Müller-Steinhagen, *Energy payback time: a key number for the assessment of
thermal solar systems*.

All energies are kWh of primary energy.
"""

from collections.abc import Iterable, Mapping

from solskin.appraisal.finance.discounting import simple_payback
from solskin.arrays import Values
from solskin.errors import InputError, suggest

MATERIALS = {  # Table 1: per kg, and the last three per m²
    **{"copper": 26.83, "aluminium": 42.14, "stainless-steel": 26.82, "glass": 3.69, "fibre-glass": 29.73},
    **{"abs": 31.67, "mineral-wool": 4.97, "polyurethane": 27.88, "silicone": 28.19},
    **{"sputtered-coating": 5.30, "black-chrome": 12.37, "glass-hardening": 5.50},
}
CREDITS = {"store": 839.0, "burner": 972.0, "hydraulics": 247.0, "controller": 89.0}
ROOF_TILES_PER_M2 = (408.0 + 205.0) / 5  # tiles and their transport, from Table 2
CONTROLLER_PER_YEAR = 100.0  # what the reference's heating controller would have used


def materials_kwh(quantities: Mapping[str, Values]) -> Values:
    """The sum over a bill of `MATERIALS`."""
    for name in quantities:
        if name not in MATERIALS:
            raise InputError(f"there is no material {name!r}. {suggest(name, MATERIALS)}")
    return sum(quantity * MATERIALS[name] for name, quantity in quantities.items())


def production_kwh(
    materials: Values,
    transport: Values = 0.0,
    *,
    credits: Iterable[str] = (),
    roof_tiles_m2: Values = 0.0,
    installation_share: Values = 0.1,
) -> Values:
    """Table 2: materials and transport, less what the reference no longer needs, plus installation."""
    credited = roof_tiles_m2 * ROOF_TILES_PER_M2
    for name in credits:
        if name not in CREDITS:
            raise InputError(f"there is no credit {name!r}. {suggest(name, CREDITS)}")
        credited = credited + CREDITS[name]
    return (materials + transport - credited) * (1 + installation_share)


def operation_kwh(pump_w: Values, pump_hours: Values, controller_w: Values, primary_factor: Values = 3.8) -> Values:
    """Table 4: a year of pump and controller."""
    return (pump_w * pump_hours + controller_w * 8760) / 1000 * primary_factor


def energy_payback(production: Values, saving: Values, operation: Values = 0.0, maintenance: Values = 0.0) -> Values:
    """Equation 4, in years. All but `production` are per year."""
    return simple_payback(production, saving - operation - maintenance)
