"""The layers and the heat-transfer algorithm of a wall that is to be clad."""

from itertools import dropwhile

from solskin.engines.energyplus.model.geometry import Surface, surface_type
from solskin.engines.energyplus.model.idf_model import Model
from solskin.engines.energyplus.model.idf_text import Fields
from solskin.errors import InputError

_HAMT = "CombinedHeatAndMoistureFiniteElement"
_ALGORITHM = "SurfaceProperty:HeatTransferAlgorithm"


def layer_names(model: Model, name: str) -> list[str]:
    """List a construction's layers from the outside in, or none if the model has no Construction of this name."""
    construction = model.idf.getobject("CONSTRUCTION", name)
    return [str(layer) for layer in construction.obj[2:] if layer] if construction else []


def _objects_naming(model: Model, kind: str, name: str) -> list[Fields]:
    """List the objects of class `kind` that refer to the construction `name`."""
    return [fields for fields in model.of(kind) if model.field(fields, "construction_name").upper() == name.upper()]


def _heat_balance_algorithm(model: Model, surface: Surface, construction: str) -> str:
    """Give the surface's heat balance algorithm. Of those that apply, EnergyPlus takes the last in this order."""
    wall, kind = surface.host.name.upper(), surface_type(model, surface.item).upper()
    by_type, types = model.of(f"{_ALGORITHM}:MultipleSurface"), ("ALLEXTERIORSURFACES", f"ALLEXTERIOR{kind}S")
    applying = [
        *model.of("HeatBalanceAlgorithm"),
        *(fields for fields in model.of(_ALGORITHM) if fields[1].upper() == wall),
        *(fields for fields in by_type if model.field(fields, "surface_type").upper() in types),
        *(fields for fields in model.of(f"{_ALGORITHM}:SurfaceList") if wall in map(str.upper, fields[3:])),
        *_objects_naming(model, f"{_ALGORITHM}:Construction", construction),
    ]
    return model.field(applying[-1], "algorithm") if applying else ""


def require_couplable(model: Model, surface: Surface) -> None:
    """Refuse a surface that cannot take an other-side conditions model: one with HAMT, or a green roof."""
    wall, construction = surface.host.name, str(surface.item.Construction_Name)
    if _heat_balance_algorithm(model, surface, construction).upper() == _HAMT.upper():
        raise InputError(
            f"{model.label}: {wall!r} has the heat balance algorithm {_HAMT} (HAMT), which cannot be coupled to a "
            f"skin. Give that surface another algorithm in a {_ALGORITHM}."
        )
    green_roofs = {fields[1].upper() for fields in model.of("Material:RoofVegetation")}
    if green_roofs.intersection(map(str.upper, layer_names(model, construction)[:1])):
        raise InputError(
            f"{model.label}: {wall!r} is a green roof, whose plants EnergyPlus would drop under a skin. "
            "Give the skin tilt_deg, azimuth_deg and area_m2 in place of `on`, so that it stands free."
        )


def refuse_switched_construction(model: Model, surface: str, key: str) -> None:
    """Refuse a surface whose construction an actuator sets, undoing the skin's. The error names the case's `key`."""
    for actuator in model.actuators(surface):
        if model.field(actuator, "actuated_component_control_type").upper() == "CONSTRUCTION STATE":
            raise InputError(
                f"{key}: the actuator {actuator[1]!r} gives {surface!r} other constructions, which would undo the "
                "skin's. Take that surface out of the program."
            )


def add_stripped_construction(model: Model, name: str, skin: str) -> str:
    """Add a copy of a construction without its outer layer and any air space under that, and give its name."""
    air_spaces = {fields[1].upper() for fields in model.of("Material:AirGap")}
    layers = list(dropwhile(lambda layer: layer.upper() in air_spaces, layer_names(model, name)[1:]))
    if not layers:
        raise InputError(
            f"skin.{skin}.replaces: the construction {name!r} has no layer under its outer one. "
            'Give the cladding as its first layer, or give "rainscreen".'
        )
    if _objects_naming(model, "ConstructionProperty:InternalHeatSource", name):
        raise InputError(f"skin.{skin}.replaces: {name!r} holds a heat source, so no layer can be taken off.")
    stripped = f"{name[:80]} solskin"
    if not model.idf.getobject("CONSTRUCTION", stripped):
        model.idf.newidfobject("Construction").obj[1:] = [stripped, *layers]
        for fields in _objects_naming(model, f"{_ALGORITHM}:Construction", name)[-1:]:
            model.others.append([fields[0], stripped, model.field(fields, "algorithm"), stripped])
    return stripped
