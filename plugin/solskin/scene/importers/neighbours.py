"""What a case's `[surroundings]` put around the building, as triangles."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from solskin.arrays import Array
from solskin.case.tables.surroundings import Block, Surroundings, Tree
from solskin.errors import InputError
from solskin.scene.geometry import triangles
from solskin.scene.geometry.shell import Shell
from solskin.scene.importers import footprints, meshes
from solskin.scene.importers.footprints import Prism

# Konarska and others, *Transmissivity of solar radiation through crowns of single urban trees*: round figures
_LEAFY_TRANSMITTANCE, _BARE_TRANSMITTANCE = 0.05, 0.45
TROPIC_DEG = 23.4
_FARTHEST_M = 2000.0  # from the building to the nearest part of a file's geometry


class TreeCrown(NamedTuple):
    centre: Array
    radii: Array
    by_month: tuple[float, ...]  # its solar transmittance


@dataclass(frozen=True, eq=False)
class Neighbours:
    """The opaque triangles and the tree crowns around a building."""

    solid: Array
    closed: int  # how many of the first triangles belong to prisms, and so have a known inside
    crowns: list[TreeCrown]
    notes: list[str]


def _tree_crown(tree: Tree, latitude: float) -> TreeCrown:
    by_month = tree.transmittance
    if by_month is None:
        leafy = [4 <= month <= 9 or abs(latitude) < TROPIC_DEG for month in range(12)]  # May to October
        northern = np.where(leafy, _LEAFY_TRANSMITTANCE, _BARE_TRANSMITTANCE)
        by_month = tuple(np.roll(northern, 0 if latitude > 0 else 6).tolist())
    radii = np.array([tree.crown_m / 2, tree.crown_m / 2, 0.375 * tree.height_m])
    centre = np.array([*tree.position, tree.height_m - radii[2]])
    return TreeCrown(centre, radii, by_month if isinstance(by_month, tuple) else (by_month,) * 12)


def _block_prism(index: int, block: Block) -> Prism:
    footprint = shapely.Polygon(block.footprint)
    if not footprint.is_valid or not footprint.area:
        key = f"surroundings.blocks.{index}.footprint"
        raise InputError(f"{key}: it crosses itself or has no area. List its corners in order.")
    return Prism(footprint, block.base_m, block.height_m)


def _building_footprint(shell: Shell) -> shapely.Geometry:
    roofs = [triangles.valid_polygon(facet.points[:, :2]) for facet in shell.facets.values() if facet.normal[2] > 0.1]
    return shapely.union_all(roofs) if roofs else shapely.MultiPoint(shell.facet_vertices[:, :2]).convex_hull


def _drop_own_footprint(prisms: list[Prism], plan: shapely.Geometry, path: Path, notes: list[str]) -> list[Prism]:
    """Drop the footprints that lie where the building does, since a map of its street includes it."""
    others = [p for p in prisms if p.footprint.intersection(plan).area <= min(p.footprint.area, plan.area) / 2]
    if dropped := len(prisms) - len(others):
        notes.append(f"In {path.name}, {dropped} of the footprints lie where the building does, and were left out.")
    return others


def _read_solids(path: Path, keys: Surroundings, shell: Shell, site: tuple[float, float], notes: list[str]) -> Array:
    if path.suffix.lower() in meshes.SUFFIXES:
        solid = meshes.read_mesh(path, keys, notes)
    elif path.suffix.lower() in footprints.SUFFIXES:
        prisms = footprints.read_footprints(path, keys, site, notes)
        prisms = _drop_own_footprint(prisms, _building_footprint(shell), path, notes)
        solid = triangles.concatenated(triangles.prism_mesh(*prism) for prism in prisms)
    else:
        raise InputError(f"{path}: give a file that ends in {', '.join(meshes.SUFFIXES + footprints.SUFFIXES)}.")

    distances = np.linalg.norm(solid[..., :2] - shell.facet_vertices[:, :2].mean(axis=0), axis=-1)
    if len(solid) and distances.min() > _FARTHEST_M:
        raise InputError(
            f"{path}: its nearest part lies {distances.min() / 1000:,.1f} km from the building. "
            "Give surroundings.origin, and check surroundings.unit."
        )
    return solid


def neighbours_of(keys: Surroundings, shell: Shell, site: tuple[float, float]) -> Neighbours:
    """Build the neighbours from blocks, trees and any file. `site` is the weather's longitude and latitude."""
    notes: list[str] = []
    solids = [triangles.prism_mesh(*_block_prism(index, block)) for index, block in enumerate(keys.blocks)]
    closed = sum(map(len, solids))
    if keys.file:
        try:
            solids.append(_read_solids(Path(keys.file), keys, shell, site, notes))
        except InputError as error:
            raise InputError(f"surroundings.file: {error}") from None
        closed += len(solids[-1]) if Path(keys.file).suffix.lower() in footprints.SUFFIXES else 0
    return Neighbours(
        triangles.concatenated(solids), closed, [_tree_crown(tree, site[1]) for tree in keys.trees], notes
    )
