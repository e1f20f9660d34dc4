"""Rays among triangles, cast by Embree."""

from typing import NamedTuple

import numpy as np

from solskin.arrays import Numbers
from solskin.errors import InputError

INSTALL = 'Run: pip install "solskin[scene]"'


class Hits(NamedTuple):
    triangle: Numbers  # -1 where a ray meets none
    distance: Numbers


class Caster:
    """Origins and directions have the shape (rays, 3). Embree works in single precision, so keep them near 0."""

    def __init__(self, triangles: Numbers) -> None:
        try:
            from embreex.mesh_construction import TriangleMesh
            from embreex.rtcore_scene import EmbreeScene
        except ImportError:
            advice = f"{INSTALL}. On ARM Linux, build embreex from its source against your system's Embree."
            raise InputError(f"[surroundings] and awnings need embreex, which is not installed. {advice}") from None
        self._scene = EmbreeScene(robust=True)
        TriangleMesh(self._scene, np.ascontiguousarray(triangles, np.float32))

    def _cast(self, origins: Numbers, directions: Numbers, **options: object) -> Numbers:
        rays = (np.ascontiguousarray(part, np.float32) for part in (origins, directions))
        return self._scene.run(*rays, **options)

    def blocked(self, origins: Numbers, directions: Numbers) -> Numbers:
        return self._cast(origins, directions, query="OCCLUDED") != -1

    def first(self, origins: Numbers, directions: Numbers) -> Hits:
        found = self._cast(origins, directions, output=True)
        return Hits(np.where(found["geomID"] == -1, -1, found["primID"]), found["tfar"])
