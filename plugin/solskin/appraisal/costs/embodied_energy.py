"""A case's embodied energy and its payback, by Streicher's method."""

from solskin.appraisal.papers import streicher
from solskin.arrays import Values
from solskin.case.fields import not_none
from solskin.case.tables.economics import Embodied, Material
from solskin.errors import InputError


def _kwh_per_unit(part: Material, index: int) -> Values:
    if part.kwh_per_unit is not None:
        return part.kwh_per_unit
    try:
        return streicher.materials_kwh({"-".join(part.name.lower().split()): 1})
    except InputError as error:
        raise InputError(f"embodied.materials.{index}.name: {error} Or give its kwh_per_unit.") from None


def _production_kwh(embodied: Embodied, area_m2: float | None) -> Values:
    if embodied.materials is None:
        return not_none(embodied.production_kwh)
    materials = sum(part.quantity * _kwh_per_unit(part, index) for index, part in enumerate(embodied.materials))
    credits = not_none(embodied.credits)
    if "roof-tiles" in credits and not area_m2:
        raise InputError("embodied.credits: the credit for roof tiles goes by area. Give given.area_m2.")
    return streicher.production_kwh(
        materials,
        not_none(embodied.transport_kwh),
        credits=set(credits) - {"roof-tiles"},
        roof_tiles_m2=not_none(area_m2) if "roof-tiles" in credits else 0.0,
        installation_share=not_none(embodied.installation_share),
    )


def embodied_figures(embodied: Embodied, area_m2: float | None, saving_kwh: Values) -> dict[str, Values]:
    """Give the embodied primary energy in kWh, and the energy payback in years.

    `saving_kwh` is primary energy a year, already net of the pump and the controller.
    """
    production = _production_kwh(embodied, area_m2)
    replaced_controller = streicher.CONTROLLER_PER_YEAR if "controller" in (embodied.credits or ()) else 0.0
    operation = embodied.operation_kwh_per_year - replaced_controller
    payback = streicher.energy_payback(production, saving_kwh, operation, embodied.maintenance_kwh_per_year)
    return {"embodied_kwh": production, "energy_payback_years": payback}
