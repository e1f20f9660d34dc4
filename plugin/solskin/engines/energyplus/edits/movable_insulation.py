"""Movable insulation on the outside of a wall that takes a skin.

EnergyPlus ignores it behind a skin, so the coupling puts its resistance in series. On a bare wall EnergyPlus treats it
unlike any other outer layer, by enough to distort the skin's effect. So the bare wall is coupled as well.
"""

from typing import TYPE_CHECKING

from solskin.case.tables.skins import PvSkin
from solskin.engines.energyplus.live.coupling_spec import MovableInsulation, SurfaceFinish
from solskin.engines.energyplus.model.geometry import Geometry, Surface
from solskin.engines.energyplus.model.idf_model import Model
from solskin.errors import InputError
from solskin.physics.film_coefficients import GLASS, MEDIUM_ROUGH
from solskin.scene.layout.placement import Patch
from solskin.scene.layout.reference_cladding import CladdingPatches, remaining_rainscreen

if TYPE_CHECKING:
    from eppy.bunch_subclass import EpBunch

# The outer face alone, as a skin without mass, depth or cells
BARE_FACE = PvSkin.model_construct(
    kind="pv", efficiency=0.0, system_loss=0.0, heat_capacity=0.0, back_resistance=0.0, gap_m=0.0, ventilated=False
)
# Roughness multipliers: Walton, *Thermal Analysis Research Program reference manual*,
# as in EnergyPlus's Engineering Reference
_ROUGHNESS = {
    **{"veryrough": 2.17, "rough": 1.67, "mediumrough": MEDIUM_ROUGH},
    **{"mediumsmooth": 1.13, "smooth": 1.11, "verysmooth": GLASS},
}


def _opaque_material(model: Model, name: str, wall: str) -> "EpBunch":
    if layer := model.idf.getobject("MATERIAL", name) or model.idf.getobject("MATERIAL:NOMASS", name):
        return layer
    raise InputError(f"{model.label}: {wall!r} has movable insulation, and cannot be clad: {name!r} is not opaque.")


def _surface_finish(model: Model, layer: "EpBunch") -> SurfaceFinish:
    roughness = _ROUGHNESS.get(model.eppy_field(layer, "Roughness", "").lower(), MEDIUM_ROUGH)
    absorptance = model.eppy_field(layer, "Solar_Absorptance", 0.7)
    return SurfaceFinish(absorptance, model.eppy_field(layer, "Thermal_Absorptance", 0.9), roughness)


def movable_insulation(model: Model, surface: Surface) -> MovableInsulation:
    """Give the movable insulation on the outside of a surface. Its resistance is 0 where there is none."""
    wall = surface.host.name
    for fields in model.of("SurfaceControl:MovableInsulation"):
        if [field.upper() for field in fields[1:3]] != ["OUTSIDE", wall.upper()]:
            continue
        layer = _opaque_material(model, model.field(fields, "material_name"), wall)
        resistance = model.eppy_field(layer, "Thermal_Resistance", 0.0)
        if conductivity := model.eppy_field(layer, "Conductivity", 0.0):
            resistance = model.eppy_field(layer, "Thickness", 0.0) / conductivity
        construction = model.idf.getobject("CONSTRUCTION", str(surface.item.Construction_Name))
        wall_layer = _opaque_material(model, str(construction.Outside_Layer), wall) if construction else layer
        finishes = _surface_finish(model, wall_layer), _surface_finish(model, layer)
        return MovableInsulation(resistance, model.field(fields, "schedule_name"), finishes)
    return MovableInsulation()


def cladding_with_bare_faces(geometry: Geometry, cladding: CladdingPatches) -> CladdingPatches:
    """Add a BARE_FACE wherever skins and rainscreens leave bare a host that has movable insulation."""
    with_rainscreen = {patch.host for patch in cladding.reference}
    for surface in geometry.surfaces:
        patches = [patch for patch in cladding.variant if patch.host == surface.host]
        if patches and surface.host not in with_rainscreen and movable_insulation(geometry.model, surface).resistance:
            cladding = cladding._replace(
                reference=[*cladding.reference, Patch("", BARE_FACE, surface.host)],
                variant=[*cladding.variant, *remaining_rainscreen(BARE_FACE, surface.host, patches)],
            )
    return cladding
