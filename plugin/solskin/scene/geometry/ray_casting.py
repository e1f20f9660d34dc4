"""Casts rays at triangles, with Embree."""

from typing import NamedTuple

import numpy as np

from solskin.arrays import Array
from solskin.errors import InputError

INSTALL_HINT = 'Run: pip install "solskin[scene]"'


class Hits(NamedTuple):
    """The first triangle that each ray meets, and its distance in m."""

    triangle: Array  # -1 where a ray meets none
    distance: Array


class RayCaster:
    """Triangles to cast rays at. Origins and directions have the shape (rays, 3).

    Embree works in single precision, so keep the coordinates near 0.
    """

    def __init__(self, triangles: Array) -> None:
        try:
            from embreex.mesh_construction import TriangleMesh
            from embreex.rtcore_scene import EmbreeScene
        except ImportError:
            advice = f"{INSTALL_HINT}. On ARM Linux, build embreex from its source against your system's Embree."
            raise InputError(f"[surroundings] and awnings need embreex, which is not installed. {advice}") from None
        self._scene = EmbreeScene(robust=True)
        TriangleMesh(self._scene, np.ascontiguousarray(triangles, np.float32))

    def _cast(self, origins: Array, directions: Array, **options: object) -> Array:
        rays = (np.ascontiguousarray(part, np.float32) for part in (origins, directions))
        return self._scene.run(*rays, **options)

    def is_blocked(self, origins: Array, directions: Array) -> Array:
        return self._cast(origins, directions, query="OCCLUDED") != -1

    def first_hits(self, origins: Array, directions: Array) -> Hits:
        hits = self._cast(origins, directions, output=True)
        return Hits(np.where(hits["geomID"] == -1, -1, hits["primID"]), hits["tfar"])
