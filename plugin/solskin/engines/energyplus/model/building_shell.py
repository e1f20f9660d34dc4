"""A model's outer surfaces and its own shading objects, in the form that the ray tracer takes."""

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

_WORLD_FRAME = CoordinateFrame(0.0, np.zeros(3))
_INNER_BOUNDARIES = ("surface", "zone", "space")  # outside boundary conditions within the building


def _opening_copies(surface: Surface, points: Array, count: int) -> list[Array]:
    """Place the copies of a multiplied opening evenly along its wall, at its height."""
    right, _ = plane_axes(surface.piece.points)
    start, length = np.min(surface.piece.points @ right), np.ptp(surface.piece.points @ right)
    left, width = np.min(points @ right) - start, np.ptp(points @ right)
    lefts = np.minimum((left + np.arange(1, count) * length / count) % length, length - width)
    return [points + (place - left) * right for place in lefts]


def _facet(model: Model, surface: Surface) -> Facet:
    """Make a surface's facet. An opening's copies count as doors: they take up room, but get no awnings of their own.

    The original's awnings stand for theirs.
    """
    openings = [opening.points for opening in surface.piece.openings]
    doors = [index for index, one in enumerate(surface.piece.openings) if not is_window(model, one.item)]
    for opening in surface.piece.openings:
        openings += _opening_copies(surface, opening.points, int(model.eppy_field(opening.item, "Multiplier", 1.0)))
    doors += range(len(surface.piece.openings), len(openings))
    host = surface.host
    return Facet(host.name, surface.piece.points, openings, host.area_m2, host.multiplier, tuple(doors))


def _numeric_fields(model: Model, fields: Fields, first: int, defaults: tuple[float, ...]) -> list[float]:
    """Read an object's numbers from the position `first` on, with a default for each that is blank or absent."""
    texts = [*fields[first:], *[""] * len(defaults)]
    return [
        model.parse_number(fields, text) if text else default for text, default in zip(texts, defaults, strict=False)
    ]


def _constant_transmittance(model: Model, schedule: str) -> float | None:
    """Give the value of a shading surface's transmittance schedule: 0 without one, and None unless it is constant."""
    if not schedule:
        return 0.0
    for fields in () if model.actuators(schedule) else model.of("Schedule:Constant", "Schedule:Compact"):
        if fields[1].upper() == schedule.upper():
            with suppress(ValueError):
                (value,) = {float(text) for text in fields[3:] if text and not text[0].isalpha()}
                return value
    return None


def _detailed_shades(geometry: Geometry, inexact: list[str]) -> Iterator[ShadingSurface]:
    """Yield the Shading:*:Detailed surfaces. Add to `inexact` the names of those left out or taken as opaque."""
    model = geometry.model
    frames = {surface.host.name.upper(): surface.frame for surface in geometry.surfaces}
    for fields in model.of("Shading:Site:Detailed", "Shading:Building:Detailed", "Shading:Zone:Detailed"):
        kind = fields[0].split(":")[1].lower()
        frame = _WORLD_FRAME if kind == "site" else geometry.coordinate_frame(None, "Coordinate_System")
        if kind == "zone" and (frame := frames.get(fields[2].upper(), _WORLD_FRAME)) is _WORLD_FRAME:
            inexact.append(fields[1])
            continue
        values = [model.parse_number(fields, text) for text in fields[5 if kind == "zone" else 4 :] if text]
        transmittance = _constant_transmittance(model, model.field(fields, "transmittance_schedule_name"))
        inexact += [fields[1]] if transmittance is None else []
        if transmittance != 1 and len(values) >= 9 and not len(values) % 3:
            yield ShadingSurface(frame.to_true(np.reshape(values, (-1, 3))), transmittance or 0.0)


def _detached_shades(geometry: Geometry) -> Iterator[ShadingSurface]:
    """Yield the rectangular Shading:Site and Shading:Building surfaces."""
    model = geometry.model
    for fields in model.of("Shading:Site", "Shading:Building"):
        azimuth, tilt, x, y, z, length, height = _numeric_fields(model, fields, 2, (0, 90, 0, 0, 0, 0, 0))
        corner = np.array([x, y, z])
        if fields[0].lower() == "shading:building":  # placed by one system, and turned by the other
            corner = geometry.coordinate_frame(None, "Rectangular_Surface_Coordinate_System").to_true(corner)
            azimuth += geometry.coordinate_frame(None, "Coordinate_System").turn_deg
        yield ShadingSurface(tilted_rectangle(corner, azimuth, tilt, length, height))


def _overhang_or_fins(model: Model, fields: Fields, window: Array) -> Iterator[ShadingSurface]:
    """Yield the surfaces of a window's overhang or pair of fins. A tilt of 90° stands square to the wall."""
    right, up = plane_axes(window)
    out, (width, height) = np.cross(right, up), (np.ptp(window @ axis) for axis in (right, up))
    corner = window[0] + sum((np.min(window @ axis) - window[0] @ axis) * axis for axis in (right, up))
    is_projection = fields[0].lower().endswith(":projection")

    def leaning(tilt_deg: float, along: Array) -> Array:
        return np.asarray(math.sin(math.radians(tilt_deg)) * out + math.cos(math.radians(tilt_deg)) * along)

    if "overhang" in fields[0].lower():
        above, tilt, left_extension, right_extension, depth = _numeric_fields(model, fields, 3, (0, 90, 0, 0, 0))
        root = corner + (height + above) * up - left_extension * right
        projection = depth * (height if is_projection else 1) * leaning(tilt, up)
        yield ShadingSurface(rectangle(root, (left_extension + width + right_extension) * right, projection))
        return
    for first, side in ((3, -1), (8, 1)):
        apart, above, below, tilt, depth = _numeric_fields(model, fields, first, (0, 0, 0, 90, 0))
        root = corner - below * up + (width * (side > 0) + side * apart) * right
        projection = depth * (width if is_projection else 1) * leaning(tilt, right)
        yield ShadingSurface(rectangle(root, projection, (below + height + above) * up))


def _non_host_shades(geometry: Geometry) -> Iterator[ShadingSurface]:
    """Yield the building's outer surfaces that take no skin, yet cast shade."""
    model, hosts = geometry.model, {surface.host.name for surface in geometry.surfaces}
    for item in model.eppy_objects(*DETAILED_SURFACES):
        zone = geometry.zones.get(str(item.Zone_Name).upper())
        boundary = model.eppy_field(item, "Outside_Boundary_Condition", "outdoors").lower()
        if zone and str(item.Name) not in hosts and boundary not in _INNER_BOUNDARIES:
            with suppress(InputError):  # the engine judges a surface that we do not clad
                yield ShadingSurface(geometry.true_vertices(item, geometry.coordinate_frame(zone, "Coordinate_System")))


def shell_of(geometry: Geometry) -> Shell:
    """Give the model's outer surfaces and shading surfaces, before any skin is put on."""
    model, inexact = geometry.model, list[str]()
    shades = [*_non_host_shades(geometry), *_detailed_shades(geometry, inexact), *_detached_shades(geometry)]
    windows = {str(o.item.Name).upper(): o.points for surface in geometry.surfaces for o in surface.piece.openings}
    for fields in model.of_class_prefix("Shading:Overhang", "Shading:Fin"):
        if (window := windows.get(fields[2].upper())) is not None:
            shades += _overhang_or_fins(model, fields, window)

    notes = []
    if inexact:
        notes.append(
            f"For the skins' shading, {len(inexact)} shades, such as {inexact[0]!r}, are not as in EnergyPlus: "
            "one whose transmittance varies is opaque, and one on a surface that takes no skin is left out."
        )
    if any(surface.host.multiplier > 1 for surface in geometry.surfaces):
        notes.append("A multiplied zone is traced where it is drawn, and all its copies get that irradiance.")
    facets = {surface.host.name: _facet(model, surface) for surface in geometry.surfaces}
    if any(len(facets[surface.host.name].openings) > len(surface.piece.openings) for surface in geometry.surfaces):
        notes.append(
            "A window or door with a multiplier has no place for its copies. For the layout of modules they are "
            "spread evenly along its wall. Draw each one for a true layout."
        )
    return Shell(facets, [shade for shade in shades if area(shade.points) > 1e-6], tuple(notes))
