"""The layers and the heat-transfer algorithm of a wall that is to be clad."""

from itertools import dropwhile

from solskin.engines.energyplus.model.geometry import Surface, surface_type
from solskin.engines.energyplus.model.idf_model import Model
from solskin.errors import InputError

_MOISTURE = "CombinedHeatAndMoistureFiniteElement"
_ALGORITHM = "SurfaceProperty:HeatTransferAlgorithm"


def layer_names(model: Model, name: str) -> list[str]:
    construction = model.idf.getobject("CONSTRUCTION", name)
    return [str(layer) for layer in construction.obj[2:] if layer] if construction else []


def _algorithm(model: Model, surface: Surface, construction: str) -> str:
    """Of those that apply, EnergyPlus takes the last in this order."""
    wall, kind = surface.host.name.upper(), surface_type(model, surface.item).upper()
    applying = [
        *model.of("HeatBalanceAlgorithm"),
        *(fields for fields in model.of(_ALGORITHM) if fields[1].upper() == wall),
        *(
            fields
            for fields in model.of(f"{_ALGORITHM}:MultipleSurface")
            if model.field(fields, "surface_type").upper() in ("ALLEXTERIORSURFACES", f"ALLEXTERIOR{kind}S")
        ),
        *(fields for fields in model.of(f"{_ALGORITHM}:SurfaceList") if wall in map(str.upper, fields[3:])),
        *(
            fields
            for fields in model.of(f"{_ALGORITHM}:Construction")
            if model.field(fields, "construction_name").upper() == construction.upper()
        ),
    ]
    return model.field(applying[-1], "algorithm") if applying else ""


def require_couplable(model: Model, surface: Surface) -> None:
    """Refuses a wall whose model would not survive a boundary from outside."""
    wall, construction = surface.host.name, str(surface.item.Construction_Name)
    if _algorithm(model, surface, construction).upper() == _MOISTURE.upper():
        raise InputError(
            f"{model.label}: {wall!r} has the heat balance algorithm {_MOISTURE} (HAMT), which cannot be coupled to a "
            f"skin. Give that surface another algorithm in a {_ALGORITHM}."
        )
    planted = {fields[1].upper() for fields in model.of("Material:RoofVegetation")}
    if planted.intersection(map(str.upper, layer_names(model, construction)[:1])):
        raise InputError(
            f"{model.label}: {wall!r} is a green roof, whose plants EnergyPlus would drop under a skin. "
            "Give the skin tilt_deg, azimuth_deg and area_m2 in place of `on`, so that it stands free."
        )


def refuse_switched_construction(model: Model, surface: str, key: str) -> None:
    """An actuator would put the old construction back, whatever the skin has made of it."""
    for actuator in model.actuators(surface):
        if model.field(actuator, "actuated_component_control_type").upper() == "CONSTRUCTION STATE":
            raise InputError(
                f"{key}: the actuator {actuator[1]!r} gives {surface!r} other constructions, which would undo the "
                "skin's. Take that surface out of the program."
            )


def without_outer_layer(model: Model, name: str, skin: str) -> str:
    """Adds such a construction, and returns its name. An air space under the cladding goes with it."""
    air_spaces = {fields[1].upper() for fields in model.of("Material:AirGap")}
    layers = list(dropwhile(lambda layer: layer.upper() in air_spaces, layer_names(model, name)[1:]))
    if not layers:
        raise InputError(
            f"skin.{skin}.replaces: the construction {name!r} has no layer under its outer one. "
            'Give the cladding as its first layer, or give "rainscreen".'
        )
    naming = {
        kind: [fields for fields in model.of(kind) if model.field(fields, "construction_name").upper() == name.upper()]
        for kind in ("ConstructionProperty:InternalHeatSource", f"{_ALGORITHM}:Construction")
    }
    sources, algorithms = naming.values()
    if sources:
        raise InputError(f"skin.{skin}.replaces: {name!r} holds a heat source, so no layer can be taken off.")
    made = f"{name[:80]} solskin"
    if not model.idf.getobject("CONSTRUCTION", made):
        model.idf.newidfobject("Construction").obj[1:] = [made, *layers]
        model.others += [[fields[0], made, model.field(fields, "algorithm"), made] for fields in algorithms[-1:]]
    return made
