"""Neighbours from an OBJ, STL or glTF file."""

import io
from pathlib import Path

import numpy as np

from solskin import limits
from solskin.arrays import Array
from solskin.case.tables.surroundings import Surroundings
from solskin.errors import InputError
from solskin.files.text import read_bytes, read_text
from solskin.scene.geometry.ray_casting import INSTALL_HINT

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
SUFFIXES = (".obj", ".stl", ".gltf", ".glb")
_TALLEST_M, _LOWEST_M = 1000.0, 0.5


def _mesh_bytes(path: Path) -> bytes:
    """Give a mesh file's bytes, with text as plain UTF-8. A binary STL has the size that its triangle count implies."""
    raw, suffix = read_bytes(path), path.suffix.lower()
    if suffix == ".glb" or (suffix == ".stl" and len(raw) == 84 + 50 * int.from_bytes(raw[80:84], "little")):
        return raw
    lines = read_text(path)[0].splitlines()
    return "".join(f"{' '.join(line.split())}\n" for line in lines).encode()


def _load_triangles(path: Path) -> Array:
    try:
        import trimesh
    except ImportError:
        raise InputError(f"a mesh needs trimesh, which is not installed. {INSTALL_HINT}") from None
    content, resolver = io.BytesIO(_mesh_bytes(path)), trimesh.resolvers.FilePathResolver(str(path))
    try:
        mesh = trimesh.load_mesh(content, path.suffix.lower()[1:], resolver, process=False, skip_materials=True)
        triangles = np.array(mesh.triangles, dtype=float)
    except Exception as error:  # trimesh raises many kinds for a damaged file
        raise InputError(f"{path}: this is no whole {path.suffix[1:].upper()} mesh ({error!r}).") from None
    if not 0 < len(triangles) <= limits.TRIANGLES or not np.isfinite(triangles).all():
        raise InputError(f"{path}: it has {len(triangles):,} triangles. Give 1 to {limits.TRIANGLES:,}, all finite.")
    return triangles


def read_mesh(path: Path, keys: Surroundings, notes: list[str]) -> Array:
    """Read a mesh file's triangles, in metres from the origin and with z up."""
    triangles = _load_triangles(path)
    if keys.origin:
        triangles -= np.pad(keys.origin, (0, 3 - len(keys.origin)))
    up = keys.up or ("y" if path.suffix.lower() in (".gltf", ".glb") else "z")
    if up == "y":
        triangles = triangles[..., [0, 2, 1]] * [1, -1, 1]
    triangles *= METRES[keys.unit]

    low, high = triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))
    if not _LOWEST_M <= high[2] <= _TALLEST_M:
        advice = "Check surroundings.unit, up and origin."
        raise InputError(f"{path}: its top lies {high[2]:,.4g} m above the ground. {advice}")
    if not keys.up and low[2] < -0.25 * high[2]:
        other = "z" if up == "y" else "y"
        advice = f'Is surroundings.up = "{other}" right for it?'
        notes.append(f"{path.name} reaches {-low[2]:,.0f} m into the ground. {advice}")
    elif low[2] > 0.5 * high[2] > 10:
        notes.append(f"All of {path.name} floats {low[2]:,.0f} m above the ground. surroundings.origin sets its level.")
    return triangles
