"""A model's walls and roofs, as our own kernel takes them."""

from typing import NamedTuple

from solskin.constants import HOUR
from solskin.engines.energyplus.edits.cladding import clad_surfaces
from solskin.engines.energyplus.edits.constructions import layer_names, without_outer_layer
from solskin.engines.energyplus.edits.movable_insulation import BARE_FACE, movable_insulation
from solskin.engines.energyplus.model.geometry import Geometry, Surface
from solskin.engines.energyplus.model.idf_model import Model
from solskin.errors import InputError
from solskin.physics.building.wall import Layer, make_wall
from solskin.scene.layout.placement import Patch

Layers = tuple[Layer, ...]
SHORTEST_STEP = HOUR / 4
_NOT_LINEAR = ("MaterialProperty:PhaseChange", "MaterialProperty:Variable", "ConstructionProperty:InternalHeatSource")


class Construction(NamedTuple):
    layers: Layers
    stripped: Layers  # without the outer one; empty where that cannot come off
    stripped_emissivity: float = 0.0


def _layer(model: Model, name: str) -> Layer:
    if item := model.idf.getobject("MATERIAL", name):
        keys = ("Thickness", "Conductivity", "Density", "Specific_Heat")
        thickness, conductivity, density, specific_heat = (model.value(item, key, 0.0) for key in keys)
        if conductivity > 0:
            return Layer(thickness / conductivity, thickness * density * specific_heat)
    if item := model.idf.getobject("MATERIAL:NOMASS", name):
        return Layer(model.value(item, "Thermal_Resistance", 0.0), 0.0)
    for fields in model.of("Material:AirGap"):
        if fields[1].upper() == name.upper():
            return Layer(model.number(fields, model.field(fields, "thermal_resistance")), 0.0)
    raise InputError(f"its layer {name!r} is no plain material")


def _layers(model: Model, construction: str) -> Layers:
    names = layer_names(model, construction)
    if not names:
        raise InputError(f"its construction {construction!r} has no layers")
    own = {name.upper() for name in (construction, *names)}
    for fields in model.named(*_NOT_LINEAR):
        if own.intersection(map(str.upper, fields[1:3])):
            raise InputError(f"it has a {fields[0]}")
    layers = tuple(_layer(model, name) for name in names)
    try:
        make_wall(layers, SHORTEST_STEP, 0.0, 0.0)
    except ValueError as error:
        raise InputError(str(error)) from None
    return layers


def _build(geometry: Geometry, surface: Surface) -> Construction:
    """Raises, with the reason, where screening cannot represent the surface."""
    model, construction = geometry.model, str(surface.item.Construction_Name)
    if movable_insulation(model, surface).resistance:
        raise InputError("it has movable insulation")
    layers = _layers(model, construction)
    clad_surfaces(geometry, [Patch("", BARE_FACE, surface.host)], (), [])  # refuses what a co-simulation would
    try:
        under = without_outer_layer(model, construction, "")
        return Construction(layers, _layers(model, under), geometry.outer_absorptance(under, "Thermal"))
    except InputError:
        return Construction(layers, ())


def read_constructions(spare: Geometry) -> tuple[dict[str, Construction], dict[str, str]]:
    """By the surfaces' names: each one's layers, or else why it has none. The copy is used up."""
    builds, obstacles = {}, {}
    for surface in (surface for surface in spare.surfaces if not surface.taken):
        try:
            builds[surface.host.name] = _build(spare, surface)
        except InputError as error:
            obstacles[surface.host.name] = str(error)
    return builds, obstacles
