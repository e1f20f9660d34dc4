"""Puts skins on the copy: splits partly covered walls, and hands each covered piece to the coupling."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from solskin.case.schema import Case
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


def clad(geometry: Geometry, patches: list[Patch], notes: list[str]) -> list[Coupled]:
    coupled = [Coupled(patch) for patch in patches if patch.host is None]
    for surface in geometry.surfaces:
        if own := [patch for patch in patches if patch.host is surface.host]:
            coupled += _clad_surface(geometry, surface, own, len(coupled), notes)
    for name in {patch.name for patch in patches} - {link.patch.name for link in coupled}:
        raise InputError(f"skin.{name}: it is too small to be cut out of its surfaces. Give it more area.")
    return coupled


def _cut(surface: Surface, patches: list[Patch], notes: list[str]) -> list[tuple[Piece, Patch | None]]:
    bare, axes = [surface.piece], plane_axes(surface.piece.points)
    covered: list[tuple[Piece, Patch | None]] = []
    for patch in patches:
        wanted = lacking = patch.share * surface.host.area_m2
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
    geometry: Geometry, surface: Surface, patches: list[Patch], count: int, notes: list[str]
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
        _add_polygon(geometry, surface, "BuildingSurface:Detailed", fields, piece)
        for opening in piece.openings:
            _move_opening(geometry, surface, opening, name)
        if patch:
            model.idf.newidfobject(
                "SurfaceProperty:OtherSideConditionsModel", Name=boundary, Type_of_Modeling="GapConvectionRadiation"
            )
            wind = geometry.wind_at(piece.points) * (fields["Wind_Exposure"].lower() != "nowind")
            own = replace(host, area_m2=piece.opaque, wind_factor=wind)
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
