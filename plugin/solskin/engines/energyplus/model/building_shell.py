"""A model's outside and its own shading objects, as a scene takes them."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from solskin.arrays import Array
from solskin.case.surface_geometry import area, plane_axes
from solskin.engines.energyplus.model.geometry import CoordinateFrame, Geometry, Surface, is_window
from solskin.engines.energyplus.model.idf_model import DETAILED_SURFACES, Model
from solskin.engines.energyplus.model.idf_text import Fields
from solskin.errors import InputError
from solskin.scene.geometry.shell import Facet, ShadingSurface, Shell, rectangle, tilted_rectangle

_UNTURNED = CoordinateFrame(0.0, np.zeros(3))
_UNSEEN = ("surface", "zone", "space")  # boundaries within the building


def _copies(surface: Surface, points: Array, count: int) -> list[Array]:
    """Place the copies of a multiplied opening evenly along its wall, at its height."""
    right, _ = plane_axes(surface.piece.points)
    start, length = np.min(surface.piece.points @ right), np.ptp(surface.piece.points @ right)
    left, width = np.min(points @ right) - start, np.ptp(points @ right)
    lefts = np.minimum((left + np.arange(1, count) * length / count) % length, length - width)
    return [points + (place - left) * right for place in lefts]


def _facet(model: Model, surface: Surface) -> Facet:
    """The copies of an opening count as doors: they take up room, and the original's awnings stand for theirs."""
    openings = [opening.points for opening in surface.piece.openings]
    doors = [index for index, one in enumerate(surface.piece.openings) if not is_window(model, one.item)]
    for opening in surface.piece.openings:
        openings += _copies(surface, opening.points, int(model.value(opening.item, "Multiplier", 1.0)))
    doors += range(len(surface.piece.openings), len(openings))
    host = surface.host
    return Facet(host.name, surface.piece.points, openings, host.area_m2, host.multiplier, tuple(doors))


def _numbers(model: Model, fields: Fields, first: int, defaults: tuple[float, ...]) -> list[float]:
    texts = [*fields[first:], *[""] * len(defaults)]
    return [model.number(fields, text) if text else default for text, default in zip(texts, defaults, strict=False)]


def _transmittance(model: Model, schedule: str) -> float | None:
    """None where it is not one constant."""
    if not schedule:
        return 0.0
    for fields in () if model.actuators(schedule) else model.of("Schedule:Constant", "Schedule:Compact"):
        if fields[1].upper() == schedule.upper():
            with suppress(ValueError):
                (value,) = {float(text) for text in fields[3:] if text and not text[0].isalpha()}
                return value
    return None


def _detailed(geometry: Geometry, unsure: list[str]) -> Iterator[ShadingSurface]:
    model = geometry.model
    frames = {surface.host.name.upper(): surface.frame for surface in geometry.surfaces}
    for fields in model.of("Shading:Site:Detailed", "Shading:Building:Detailed", "Shading:Zone:Detailed"):
        kind = fields[0].split(":")[1].lower()
        frame = _UNTURNED if kind == "site" else geometry.frame_of(None, "Coordinate_System")
        if kind == "zone" and (frame := frames.get(fields[2].upper(), _UNTURNED)) is _UNTURNED:
            unsure.append(fields[1])
            continue
        values = [model.number(fields, text) for text in fields[5 if kind == "zone" else 4 :] if text]
        passed = _transmittance(model, model.field(fields, "transmittance_schedule_name"))
        unsure += [fields[1]] if passed is None else []
        if passed != 1 and len(values) >= 9 and not len(values) % 3:
            yield ShadingSurface(frame.to_true(np.reshape(values, (-1, 3))), passed or 0.0)


def _detached(geometry: Geometry) -> Iterator[ShadingSurface]:
    model = geometry.model
    for fields in model.of("Shading:Site", "Shading:Building"):
        azimuth, tilt, x, y, z, length, height = _numbers(model, fields, 2, (0, 90, 0, 0, 0, 0, 0))
        corner = np.array([x, y, z])
        if fields[0].lower() == "shading:building":  # placed by one system, and turned by the other
            corner = geometry.frame_of(None, "Rectangular_Surface_Coordinate_System").to_true(corner)
            azimuth += geometry.frame_of(None, "Coordinate_System").turn_deg
        yield ShadingSurface(tilted_rectangle(corner, azimuth, tilt, length, height))


def _at_window(model: Model, fields: Fields, window: Array) -> Iterator[ShadingSurface]:
    """An overhang or a pair of fins. A tilt of 90° stands square to the wall."""
    right, up = plane_axes(window)
    out, (width, height) = np.cross(right, up), (np.ptp(window @ axis) for axis in (right, up))
    corner = window[0] + sum((np.min(window @ axis) - window[0] @ axis) * axis for axis in (right, up))
    by_share = fields[0].lower().endswith(":projection")

    def leaning(tilt_deg: float, along: Array) -> Array:
        return np.asarray(math.sin(math.radians(tilt_deg)) * out + math.cos(math.radians(tilt_deg)) * along)

    if "overhang" in fields[0].lower():
        above, tilt, left, beyond, depth = _numbers(model, fields, 3, (0, 90, 0, 0, 0))
        root = corner + (height + above) * up - left * right
        yield ShadingSurface(
            rectangle(root, (left + width + beyond) * right, depth * (height if by_share else 1) * leaning(tilt, up))
        )
        return
    for first, side in ((3, -1), (8, 1)):
        apart, above, below, tilt, depth = _numbers(model, fields, first, (0, 0, 0, 90, 0))
        root = corner - below * up + (width * (side > 0) + side * apart) * right
        yield ShadingSurface(
            rectangle(root, depth * (width if by_share else 1) * leaning(tilt, right), (below + height + above) * up)
        )


def _other_surfaces(geometry: Geometry) -> Iterator[ShadingSurface]:
    """Those that take no skin, yet stand in the light's way."""
    model, hosts = geometry.model, {surface.host.name for surface in geometry.surfaces}
    for item in model.all(*DETAILED_SURFACES):
        zone = geometry.zones.get(str(item.Zone_Name).upper())
        beyond = model.value(item, "Outside_Boundary_Condition", "outdoors").lower()
        if zone and str(item.Name) not in hosts and beyond not in _UNSEEN:
            with suppress(InputError):  # the engine judges a surface that we do not clad
                yield ShadingSurface(geometry.points_of(item, geometry.frame_of(zone, "Coordinate_System")))


def shell_of(geometry: Geometry) -> Shell:
    """Before any skin is put on."""
    model, unsure = geometry.model, list[str]()
    shades = [*_other_surfaces(geometry), *_detailed(geometry, unsure), *_detached(geometry)]
    windows = {str(o.item.Name).upper(): o.points for surface in geometry.surfaces for o in surface.piece.openings}
    for fields in model.named("Shading:Overhang", "Shading:Fin"):
        if (window := windows.get(fields[2].upper())) is not None:
            shades += _at_window(model, fields, window)

    notes = []
    if unsure:
        notes.append(
            f"For the skins' sun, {len(unsure)} shades, such as {unsure[0]!r}, are not as in EnergyPlus: "
            "one whose transmittance varies is opaque, and one on a surface that takes no skin is left out."
        )
    if any(surface.host.multiplier > 1 for surface in geometry.surfaces):
        notes.append("A multiplied zone is traced where it is drawn, and all its copies get that sun.")
    facets = {surface.host.name: _facet(model, surface) for surface in geometry.surfaces}
    for surface in geometry.surfaces:
        if len(facets[surface.host.name].openings) > len(surface.piece.openings):
            notes.append(
                "A window or door with a multiplier has no place for its copies. For the layout of modules they are "
                "spread evenly along its wall. Draw each one for a true layout."
            )
            break
    return Shell(facets, [shade for shade in shades if area(shade.points) > 1e-6], tuple(notes))
