"""Warnings about a model that can be given before it runs."""

from collections.abc import Iterator

from solskin.engines.energyplus.edits.solar_settings import solar_setting_warnings
from solskin.engines.energyplus.model.idf_model import Model


def model_warnings(model: Model, has_skins: bool, heats_zone: bool) -> Iterator[str]:
    """Warn of what in the model may distort the effect of the skins, or the credit for their energy."""
    if has_skins:
        yield from solar_setting_warnings(model)
    algorithm = model.unique_field("SurfaceConvectionAlgorithm:Outside", "Algorithm", "DOE-2")
    if has_skins and algorithm.upper() != "DOE-2":
        yield (
            f"The model's outside convection is {algorithm} and the skins' is DOE-2. Part of the effect on "
            "heating and cooling comes from that difference."
        )
    by_type = model.of("SurfaceProperty:ConvectionCoefficients:MultipleSurface")
    if has_skins and any("OUTSIDE" in map(str.upper, fields) for fields in by_type):
        yield (
            "SurfaceProperty:ConvectionCoefficients:MultipleSurface sets outside convection, and the skins' is DOE-2. "
            "Part of the effect on heating and cooling comes from that difference."
        )
    if heats_zone and model.of_class_prefix("ZoneHVAC:HighTemperatureRadiant", "ZoneHVAC:LowTemperatureRadiant"):
        yield (
            "The model has radiant heaters, which EnergyPlus meters with its coils. Solar heat is credited against "
            "their fuel too, which holds only if water at space_heating.supply_c could do their work."
        )
    if model.of_class_prefix("Generator:"):
        yield "The model's own generators are in both bills, and do not age. The skins are credited with what they add."
