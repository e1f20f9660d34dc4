"""Settings of a model that would falsify a skin's irradiance: changed in the copy, warned of, or refused."""

from collections.abc import Iterator

from solskin.engines.energyplus.model.idf_model import Model
from solskin.errors import InputError

# EnergyPlus keeps the sun on one day's path through each shadow calculation period. 20 days is its default.
_DEFAULT_PERIOD_DAYS, _LONGEST_PERIOD_DAYS = 20, 31
_SELF_SHADING = (
    "disable_self_shading_within_shading_zone_groups",
    "disable_self_shading_from_shading_zone_groups_to_other_zones",
)
SCHEDULED_SHADING = ("SCHEDULED", "IMPORTED")  # of ShadowCalculation's methods


def shading_method(model: Model) -> str:
    """Give ShadowCalculation's shading calculation method in capitals, or "" where the model states none."""
    return "".join(model.field(item, "shading_calculation_method") for item in model.of("ShadowCalculation")).upper()


def refuse_moving_geometry(model: Model) -> None:
    """Refuse a model whose surfaces EnergyPlus would put elsewhere than their vertices say."""
    for location in model.of("Site:VariableLocation"):
        raise InputError(f"{model.label}: {location[0]} moves or turns the building, and skins need it to stand still.")
    for transform in model.of("GeometryTransform"):
        ratios = [model.field(transform, f"{which}_aspect_ratio") for which in ("current", "new")]
        if len({model.parse_number(transform, ratio) for ratio in ratios}) > 1:
            raise InputError(f"{model.label}: {transform[0]} stretches the building. Draw it in its true shape.")


def _undo_shortcuts(model: Model) -> Iterator[str]:
    """Undo each short cut in the shadow calculation, and yield a phrase that says what changed."""
    if model.unique_field("Building", "Solar_Distribution", "").lower() == "minimalshadowing":
        model.eppy_objects("Building")[0].Solar_Distribution = "FullExterior"
        yield "MinimalShadowing became FullExterior"
    for shadows in model.of("ShadowCalculation"):
        days = model.parse_number(shadows, model.field(shadows, "shading_calculation_update_frequency") or "0")
        is_periodic = model.field(shadows, "shading_calculation_update_frequency_method").lower() != "timestep"
        if is_periodic and days > _LONGEST_PERIOD_DAYS:
            model.set_field(shadows, "shading_calculation_update_frequency", str(_DEFAULT_PERIOD_DAYS))
            yield f"the shadows follow the sun every {_DEFAULT_PERIOD_DAYS} days, not every {days:g}"
        for key in (key for key in _SELF_SHADING if model.field(shadows, key).lower() == "yes"):
            model.set_field(shadows, key, "No")
            yield "its zones shade each other"
    yield from model.remove_diagnostics("DoNotMirror")
    for tradeoffs in model.of("PerformancePrecisionTradeoffs"):
        if model.field(tradeoffs, "use_representative_surfaces_for_calculations").lower() == "yes":
            model.set_field(tradeoffs, "use_representative_surfaces_for_calculations", "No")
            yield "no surface is a representative one"


def undo_shading_shortcuts(model: Model) -> list[str]:
    """Undo the short cuts that would falsify a surface's irradiance. Return a warning if there were any."""
    changes = "; ".join(dict.fromkeys(_undo_shortcuts(model)))
    warning = f"In the copy of the model, for the true irradiance on the skins, {changes}. The reference has that too."
    return [warning] if changes else []


def shift_site_longitude(model: Model, offset_min: float) -> None:
    """Shift Site:Location's longitude as the weather file's is shifted: one degree for four minutes."""
    for site in model.of("Site:Location") if offset_min else ():
        longitude = model.parse_number(site, model.field(site, "longitude") or "0") + offset_min / 4
        model.set_field(site, "longitude", f"{(longitude + 180) % 360 - 180:.5f}")


def solar_setting_warnings(model: Model) -> Iterator[str]:
    """Warn of the shading and weather settings that are left unchanged, since they may be meant."""
    method = shading_method(model)
    if method in SCHEDULED_SHADING:
        yield (
            f"The model's shading is {method.lower()}, so its surfaces cast no shadows in EnergyPlus. A surface has "
            "the sunlit fraction that the model gives it, or else no shade."
        )
    if method == "PIXELCOUNTING":
        yield "The model counts pixels for its shadows, which takes no account of a shade's transmittance."
    for actuator in model.actuators():
        if model.field(actuator, "actuated_component_type").upper() == "WEATHER DATA":
            yield (
                f"The actuator {actuator[1]!r} changes the weather. Skins follow it in the open, but not where their "
                "sun is traced, as on awnings and among surroundings."
            )
