"""A surface's area, orientation and size, from its vertices in m."""

import math
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from solskin.arrays import Array
from solskin.case.fields import KeyFaultError

Corners = Annotated[tuple[tuple[float, float, float], ...], Field(min_length=3, max_length=1000)]
_FLATNESS_M = 0.05


class SurfaceGeometry(NamedTuple):
    """A surface's area, orientation, mean height and length up its slope, named as its case keys."""

    area_m2: float
    tilt_deg: float
    azimuth_deg: float
    height_m: float
    length_m: float


def area_vector(points: Array) -> Array:
    """Give the outward normal times the area in m², for vertices that run anticlockwise seen from outside."""
    return np.asarray(np.cross(points - points[0], np.roll(points, -1, axis=0) - points[0]).sum(axis=0) / 2)


def area(points: Array) -> float:
    """Give a plane polygon's area in m²."""
    return float(np.linalg.norm(area_vector(points))) if len(points) > 2 else 0.0


def plane_axes(points: Array) -> tuple[Array, Array]:
    """Give a polygon's unit vectors to the right and up the slope, seen from outside."""
    normal = area_vector(points) / area(points)
    right = np.cross([0, 0, 1.0], normal)
    if np.linalg.norm(right) < 1e-6:  # a level surface takes its axes from its own edges
        right = points[2] - points[1]
    right = right / np.linalg.norm(right)
    return right, np.cross(normal, right)


def surface_geometry(points: Array) -> SurfaceGeometry:
    """Measure a surface from its vertices. A horizontal one faces south, and its length is its shorter side."""
    east, north, up = area_vector(points) / area(points)
    level = abs(up) > 1 - 1e-9
    return SurfaceGeometry(
        area_m2=area(points),
        tilt_deg=round(math.degrees(math.acos(np.clip(up, -1, 1))), 4),
        azimuth_deg=180.0 if level else round(math.degrees(math.atan2(east, north)), 4) % 360,
        height_m=float(points[:, 2].mean()),
        length_m=float(min(np.ptp(points @ axis) for axis in plane_axes(points)[int(not level) :])),
    )


def check_flat(points: Array, host: Array, key: str) -> None:
    """Refuse vertices that enclose no area, or lie off the plane of `host`, which may be the same vertices."""
    if not area(points) > 1e-4 or np.abs(points).max() > 1e7:
        raise KeyFaultError(key, "these corners enclose no area. List them in order around the edge.")
    if np.abs((points - host.mean(axis=0)) @ area_vector(host)).max() > _FLATNESS_M * area(host):
        raise KeyFaultError(key, "these corners do not lie in the surface's one plane.")
