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
    """Give the primary energy embodied in a bill of materials, by Streicher's Table 1.

    Parameters
    ----------
    quantities : dict
        The amount of each material, by its name in `MATERIALS`: in kg, or in m² for ``"sputtered-coating"``, ``"black-
        chrome"`` and ``"glass-hardening"``.

    Returns
    -------
    float or array
        The primary energy in kWh.

    Examples
    --------
    >>> from solskin.appraisal import streicher
    >>> round(float(streicher.materials_kwh({"copper": 10, "glass": 40})), 2)
    415.9
    """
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
    """Give the primary energy to produce and install a system, less its credits, by Streicher's Table 2.

    Parameters
    ----------
    materials : float or array
        The primary energy of the materials in kWh.
    transport : float or array
        The primary energy of their transport in kWh.
    credits : iterable of str
        The parts of the reference that are no longer needed, by their names in `CREDITS`.
    roof_tiles_m2 : float or array
        The area of roof tiles that the collectors replace, in m².
    installation_share : float or array
        What installation adds, as a fraction of materials and transport less credits.

    Returns
    -------
    float or array
        The primary energy in kWh.

    Examples
    --------
    >>> from solskin.appraisal import streicher
    >>> round(float(streicher.production_kwh(4000, transport=300, credits=["store"], roof_tiles_m2=5)), 2)
    3132.8
    """
    credited = roof_tiles_m2 * ROOF_TILES_PER_M2
    for name in credits:
        if name not in CREDITS:
            raise InputError(f"there is no credit {name!r}. {suggest(name, CREDITS)}")
        credited = credited + CREDITS[name]
    return (materials + transport - credited) * (1 + installation_share)


def operation_kwh(pump_w: Values, pump_hours: Values, controller_w: Values, primary_factor: Values = 3.8) -> Values:
    """Give the primary energy that the pump and the controller use in a year, by Streicher's Table 4.

    Parameters
    ----------
    pump_w : float or array
        The pump's electric power in W.
    pump_hours : float or array
        The pump's running time in hours a year.
    controller_w : float or array
        The controller's electric power in W, which it draws all year.
    primary_factor : float or array
        The primary energy of electricity, in kWh per kWh.

    Returns
    -------
    float or array
        The primary energy in kWh a year.

    Examples
    --------
    >>> from solskin.appraisal import streicher
    >>> round(float(streicher.operation_kwh(pump_w=43, pump_hours=1500, controller_w=2)), 2)
    311.68
    """
    return (pump_w * pump_hours + controller_w * 8760) / 1000 * primary_factor


def energy_payback(production: Values, saving: Values, operation: Values = 0.0, maintenance: Values = 0.0) -> Values:
    """Give the energy payback time, by Streicher's equation 4.

    Parameters
    ----------
    production : float or array
        The primary energy to produce the system, in kWh.
    saving : float or array
        The primary energy that it saves, in kWh a year.
    operation : float or array
        The primary energy to operate it, in kWh a year.
    maintenance : float or array
        The primary energy to maintain it, in kWh a year.

    Returns
    -------
    float or array
        The payback in years. It is NaN if the net saving never repays the production.

    Examples
    --------
    >>> from solskin.appraisal import streicher
    >>> round(float(streicher.energy_payback(3100, saving=2500, operation=312, maintenance=41)), 2)
    1.44
    """
    return simple_payback(production, saving - operation - maintenance)
