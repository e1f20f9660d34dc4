"""Puts skins on the copy: splits partly covered walls, and hands each covered piece to the coupling."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from itertools import dropwhile

from solskin.case.schema import Case
from solskin.engines.energyplus.model import Model
from solskin.engines.energyplus.surfaces import Geometry, Surface, surface_type
from solskin.errors import InputError
from solskin.scene.placement import Patch, place, select
from solskin.scene.polygons import Opening, Piece, carve, plane_axes

_HARMLESS = ("shading:", "output:")  # objects that may name a wall and not mind if it is split


@dataclass
class Coupled:
    """A patch, and where EnergyPlus holds the other side of it. One that stands free has no names."""

    patch: Patch
    surface: str = ""
    boundary: str = ""
    air_drop: float = 0.0


def choose_patches(case: Case, geometry: Geometry, notes: list[str]) -> list[Patch]:
    taken = [surface.host for surface in geometry.surfaces if surface.taken]
    free = [surface.host for surface in geometry.surfaces if not surface.taken]
    for name, skin in case.skin.items():
        for wanted in skin.on or ():
            if left := ", ".join(repr(host.name) for host in select(taken, wanted)):
                message = f"{left} already has an other-side conditions model, and was left alone."
                if not select(free, wanted):
                    raise InputError(f"skin.{name}.on: {message} Choose another surface.")
                notes.append(message)
    return place(case, free)


def clad(geometry: Geometry, patches: list[Patch], stripped: Collection[str], notes: list[str]) -> list[Coupled]:
    coupled = [Coupled(patch) for patch in patches if patch.host is None]
    for surface in geometry.surfaces:
        if own := [patch for patch in patches if patch.host == surface.host]:
            construction = str(surface.item.Construction_Name)
            if surface.host.name in stripped:
                construction = _without_outer_layer(geometry.model, construction, own[0])
            coupled += _clad_surface(geometry, surface, own, construction, len(coupled), notes)
    for name in {patch.name for patch in patches if not patch.is_panel} - {link.patch.name for link in coupled}:
        raise InputError(f"skin.{name}: it is too small to be cut out of its surfaces. Give it more area.")
    return coupled


def _without_outer_layer(model: Model, name: str, patch: Patch) -> str:
    """Adds such a construction, and returns its name. An air space under the cladding goes with it."""
    made, construction = f"{name[:80]} solskin", model.idf.getobject("CONSTRUCTION", name)
    air_spaces = {fields[1].upper() for fields in model.others if fields[0].lower() == "material:airgap"}
    layers = [str(layer) for layer in construction.obj[3:] if layer] if construction else []
    layers = list(dropwhile(lambda layer: layer.upper() in air_spaces, layers))
    if not layers:
        raise InputError(
            f"skin.{patch.name}.replaces: the construction {name!r} has no layer under its outer one. "
            'Give the cladding as its first layer, or give "rainscreen".'
        )
    for fields in model.others:
        if fields[0].lower() == "constructionproperty:internalheatsource" and name.upper() in map(
            str.upper, fields[2:3]
        ):
            raise InputError(f"skin.{patch.name}.replaces: {name!r} holds a heat source, so no layer can be taken off.")
    if not model.idf.getobject("CONSTRUCTION", made):
        model.idf.newidfobject("Construction").obj[1:] = [made, *layers]
    return made


def _cut(surface: Surface, patches: list[Patch], notes: list[str]) -> list[tuple[Piece, Patch | None]]:
    bare, axes = [surface.piece], plane_axes(surface.piece.points)
    covered: list[tuple[Piece, Patch | None]] = []
    for patch in patches:
        wanted = lacking = patch.share * surface.host.area_m2
        if patch.is_panel:  # it comes last, and takes whatever the skins have left
            return [*((piece, patch) for piece in bare), *covered]
        pieces, bare = bare, []
        for piece in pieces:
            taken, rest = carve(piece, lacking, axes) if lacking > 1e-4 * wanted else ([], [piece])
            lacking -= sum(part.opaque for part in taken)
            covered += [(part, patch) for part in taken]
            bare += rest
        if abs(lacking) > 0.01 * wanted:
            notes.append(
                f"On {surface.host.name!r} the openings leave skin.{patch.name} {wanted - lacking:.2f} m², "
                f"not {wanted:.2f}. The results are for that area."
            )
    return [*((piece, None) for piece in bare), *covered]


def _clad_surface(
    geometry: Geometry, surface: Surface, patches: list[Patch], under_skin: str, count: int, notes: list[str]
) -> list[Coupled]:
    model, item, host = geometry.model, surface.item, surface.host
    pieces = _cut(surface, patches, notes)
    if len(pieces) > 1:
        users = {
            f[0]
            for f in model.others
            if not f[0].lower().startswith(_HARMLESS) and host.name.upper() in map(str.upper, f[1:])
        }
        if users:
            notes.append(
                f"{host.name!r} was split for part coverage. {', '.join(sorted(users))} may now apply to one part only."
            )
    coupled: list[Coupled] = []
    for index, (piece, patch) in enumerate(pieces):
        name = f"{host.name[:40]} solskin {count}.{index}" if index else host.name
        boundary = f"solskin {count + len(coupled)}" if patch else ""
        fields = {
            "Name": name,
            "Surface_Type": surface_type(model, item).title(),
            **{key: item[key] for key in ("Construction_Name", "Zone_Name", "Space_Name") if key in item.fieldnames},
            "Outside_Boundary_Condition": "OtherSideConditionsModel" if patch else "Outdoors",
            "Outside_Boundary_Condition_Object": boundary,
            "Sun_Exposure": "SunExposed",
            "Wind_Exposure": model.value(item, "Wind_Exposure", "WindExposed"),
            "View_Factor_to_Ground": model.value(item, "View_Factor_to_Ground", "autocalculate"),
        }
        if patch:
            fields["Construction_Name"] = under_skin
        _add_polygon(geometry, surface, "BuildingSurface:Detailed", fields, piece)
        for opening in piece.openings:
            _move_opening(geometry, surface, opening, name)
        if patch:
            model.idf.newidfobject(
                "SurfaceProperty:OtherSideConditionsModel", Name=boundary, Type_of_Modeling="GapConvectionRadiation"
            )
            wind = geometry.wind_at(piece.points) * (fields["Wind_Exposure"].lower() != "nowind")
            own = replace(
                host,
                area_m2=piece.opaque,
                wind_factor=wind,
                emissivity=geometry.outer_absorptance(under_skin, "Thermal"),
            )
            coupled.append(
                Coupled(replace(patch, host=own, share=1.0), name, boundary, geometry.air_drop(piece.points))
            )
    geometry.model.idf.removeidfobject(item)
    return coupled


def _add_polygon(
    geometry: Geometry, surface: Surface, kind: str, fields: Mapping[str, object], shape: Piece | Opening
) -> None:
    made = geometry.model.idf.newidfobject(kind, Number_of_Vertices=0, **fields)
    made.obj[made.fieldnames.index("Number_of_Vertices") :] = geometry.vertex_fields(shape.points, surface.frame)


def _move_opening(geometry: Geometry, surface: Surface, opening: Opening, wall: str) -> None:
    """A simple opening is placed from its wall's corner, which a cut moves, so it becomes a detailed one."""
    item = opening.item
    if "Vertex_1_Xcoordinate" in item.fieldnames:
        item.Building_Surface_Name = wall
        return
    kept = ("Name", "Construction_Name", "Frame_and_Divider_Name", "Multiplier")
    fields = {key: item[key] for key in kept if key in item.fieldnames}
    fields["Surface_Type"] = {"window": "Window", "door": "Door", "glazeddoor": "GlassDoor"}[item.obj[0].lower()]
    _add_polygon(geometry, surface, "FenestrationSurface:Detailed", {**fields, "Building_Surface_Name": wall}, opening)
    geometry.model.idf.removeidfobject(item)
