"""Reads the constructions of a model's walls and roofs as layers for our own wall kernel."""

from typing import NamedTuple

from solskin.constants import HOUR
from solskin.engines.energyplus.edits.cladding import add_cladding
from solskin.engines.energyplus.edits.constructions import add_stripped_construction, layer_names
from solskin.engines.energyplus.edits.movable_insulation import BARE_FACE, movable_insulation
from solskin.engines.energyplus.model.geometry import Geometry, Surface
from solskin.engines.energyplus.model.idf_model import Model
from solskin.errors import InputError
from solskin.physics.building.wall import Layer, make_wall
from solskin.scene.layout.placement import Patch

Layers = tuple[Layer, ...]
SHORTEST_STEP = HOUR / 4
_UNSUPPORTED = ("MaterialProperty:PhaseChange", "MaterialProperty:Variable", "ConstructionProperty:InternalHeatSource")


class Construction(NamedTuple):
    """A wall's or roof's layers, and its layers and emissivity without the outer one."""

    layers: Layers
    stripped: Layers  # without the outer one; empty where that cannot come off
    stripped_emissivity: float = 0.0


def _read_layer(model: Model, name: str) -> Layer:
    if item := model.idf.getobject("MATERIAL", name):
        keys = ("Thickness", "Conductivity", "Density", "Specific_Heat")
        thickness, conductivity, density, specific_heat = (model.eppy_field(item, key, 0.0) for key in keys)
        if conductivity > 0:
            return Layer(thickness / conductivity, thickness * density * specific_heat)
    if item := model.idf.getobject("MATERIAL:NOMASS", name):
        return Layer(model.eppy_field(item, "Thermal_Resistance", 0.0), 0.0)
    for fields in model.of("Material:AirGap"):
        if fields[1].upper() == name.upper():
            return Layer(model.parse_number(fields, model.field(fields, "thermal_resistance")), 0.0)
    raise InputError(f"its layer {name!r} is no plain material")


def _read_layers(model: Model, construction: str) -> Layers:
    """Read a construction's layers. Raise InputError, with the reason, where the kernel cannot take them."""
    names = layer_names(model, construction)
    if not names:
        raise InputError(f"its construction {construction!r} has no layers")
    own_names = {name.upper() for name in (construction, *names)}
    for fields in model.of_class_prefix(*_UNSUPPORTED):
        if own_names.intersection(map(str.upper, fields[1:3])):
            raise InputError(f"it has a {fields[0]}")
    layers = tuple(_read_layer(model, name) for name in names)
    try:
        make_wall(layers, SHORTEST_STEP, 0.0, 0.0)
    except ValueError as error:
        raise InputError(str(error)) from None
    return layers


def _read_construction(geometry: Geometry, surface: Surface) -> Construction:
    """Read a surface's construction. Raise InputError, with the reason, where screening cannot represent it."""
    model, construction = geometry.model, str(surface.item.Construction_Name)
    if movable_insulation(model, surface).resistance:
        raise InputError("it has movable insulation")
    layers = _read_layers(model, construction)
    add_cladding(geometry, [Patch("", BARE_FACE, surface.host)], (), [])  # refuses what a co-simulation would
    try:
        under = add_stripped_construction(model, construction, "")
        return Construction(layers, _read_layers(model, under), geometry.outer_absorptance(under, "Thermal"))
    except InputError:
        return Construction(layers, ())


def read_constructions(spare: Geometry) -> tuple[dict[str, Construction], dict[str, str]]:
    """Give by surface name the constructions, and the reasons why others cannot be screened. `spare` is spoilt."""
    constructions, obstacles = {}, {}
    for surface in (surface for surface in spare.surfaces if not surface.taken):
        try:
            constructions[surface.host.name] = _read_construction(spare, surface)
        except InputError as error:
            obstacles[surface.host.name] = str(error)
    return constructions, obstacles
