"""Walls and roofs that a drawing program has cut into triangles, on which modules and awnings ignore the cuts."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from solskin.arrays import Array
from solskin.scene.geometry.ray_sampling import opaque_polygon
from solskin.scene.geometry.shell import Facet, Shell
from solskin.scene.geometry.triangles import valid_polygon

_TOLERANCE_M = 0.002
_LEAST_EDGE_M = 0.05


class WholeWall(NamedTuple):
    """The pieces of one wall or roof, in flat coordinates that they share."""

    frame: Facet  # a rectangle around them all
    pieces: list[Facet]

    def opaque_polygon_of(self, piece: Facet) -> shapely.Geometry:
        """Give a piece's opaque part, in the shared flat coordinates."""
        return shapely.transform(opaque_polygon(piece), lambda flat: self.frame.to_2d(piece.to_3d(flat)))

    def opaque_polygon(self) -> shapely.Geometry:
        """Join the pieces' opaque parts, over the slits that rounding leaves between them."""
        grown = [self.opaque_polygon_of(piece).buffer(_TOLERANCE_M, join_style="mitre") for piece in self.pieces]
        return shapely.union_all(grown).buffer(-_TOLERANCE_M, join_style="mitre").simplify(_TOLERANCE_M / 10)

    def assign_modules(self, middles: Array, module_m2: float) -> list[Facet | None]:
        """Give each module to the nearest piece that still has the area for it."""
        room = np.array([int(piece.opaque_m2 / module_m2 + 1e-6) for piece in self.pieces])
        distances = shapely.distance(
            shapely.points(middles)[:, None], [self.opaque_polygon_of(piece) for piece in self.pieces]
        )
        owners: list[Facet | None] = []
        for to_pieces in distances:
            nearest = int(np.argmin(np.where(room > 0, to_pieces, np.inf)))
            owners.append(self.pieces[nearest] if room[nearest] > 0 else None)
            room[nearest] -= 1
        return owners


def _is_horizontal(facet: Facet) -> bool:
    return bool(abs(facet.normal[2]) > 1 - 1e-9)


def _slanted_edges(facet: Facet) -> Array:
    """Give the edges that run neither across nor up the slope. Of level facets, only a triangle has any: all three."""
    flat = facet.to_2d(facet.points)
    edges = np.stack([flat, np.roll(flat, -1, axis=0)], axis=1)
    if _is_horizontal(facet):
        return edges[: 3 * (len(edges) == 3)]
    return np.asarray(edges[(np.ptp(edges, axis=1) > _LEAST_EDGE_M).all(axis=1)])


def _are_pieces_of_one_wall(one: Facet, other: Facet) -> bool:
    """Tell whether another facet lies in this one's plane, along a slanted edge, or any edge if both are triangles."""
    in_plane = one.normal @ other.normal > 0.9999 and np.abs((other.points - one.points[0]) @ one.normal).max() < 0.01
    if not in_plane or one.copies != other.copies:
        return False
    are_triangles = len(one.points) == len(other.points) == 3
    outline = valid_polygon(one.to_2d(one.points)).boundary
    edges = outline if are_triangles else shapely.multilinestrings(_slanted_edges(one))
    return bool(edges.intersection(valid_polygon(one.to_2d(other.points)).buffer(_TOLERANCE_M)).length > _LEAST_EDGE_M)


def _bounding_frame(pieces: list[Facet]) -> Facet:
    """Give a rectangle around the pieces. A level one takes its axes from their outline, as a level facet does."""
    first = pieces[0]
    corners = shapely.multipoints(first.to_2d(np.vstack([piece.points for piece in pieces])))
    around = shapely.orient_polygons(corners.oriented_envelope if _is_horizontal(first) else corners.envelope)
    return replace(first, points=first.to_3d(shapely.get_coordinates(around)[:4]), openings=[])


@lru_cache(maxsize=16)
def whole_walls_by_facet(shell: Shell) -> dict[str, WholeWall]:
    """Find the whole wall that each facet is a piece of, by the facet's name. An uncut facet is left out."""
    groups = {name: [facet] for name, facet in shell.facets.items()}
    for one in (facet for facet in shell.facets.values() if len(_slanted_edges(facet))):
        for other in shell.facets.values():
            if groups[other.name] is not groups[one.name] and _are_pieces_of_one_wall(one, other):
                joined = groups[one.name] + groups[other.name]
                groups |= {piece.name: joined for piece in joined}
    wholes = {group[0].name: WholeWall(_bounding_frame(group), group) for group in groups.values() if len(group) > 1}
    return {piece.name: whole for whole in wholes.values() for piece in whole.pieces}
