"""Which of a surface's modules a skin takes, in groups of like sun, and what their wiring loses."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pvlib

from solskin.arrays import Array
from solskin.scene.layout.mismatch import StringIrradiance, mismatch_factor
from solskin.scene.layout.module_grid import ModuleGrid, Size
from solskin.scene.tracing.irradiance import PlaneIrradiance
from solskin.scene.tracing.plane_of_array import PoaIrradiance

MOST_SUBARRAYS = 2  # for a skin on one surface
_LIKE_SUN = 0.3  # modules within this share of the sunniest need only one group
_MODULES_AT_ONCE = 64


class LayoutRequest(NamedTuple):
    """What a skin asks of one surface."""

    sizes: tuple[Size, ...]  # the ways in which a module may lie
    share: float  # of the opaque area, at most
    least_kwh_m2: float
    wiring: str | None  # None without cells


@dataclass(frozen=True, eq=False)
class Subarray:
    """Modules that share one heat balance."""

    layout: ModuleGrid
    chosen: Array  # their indices in it
    kwh_m2: Array  # of sun on each
    kept: Array  # each one's share of its electricity that mismatch leaves
    light: PoaIrradiance
    mismatch: Array | None  # the share of the group's electricity that is lost, by the hour

    @property
    def share(self) -> float:
        """Of the surface's opaque area."""
        return min(len(self.chosen) * self.layout.area_m2 / self.layout.facet.opaque_m2, 1.0)


def choose_modules(layout: ModuleGrid, kwh_m2: Array, request: LayoutRequest) -> Array:
    """The sunniest places. Among equals the upper ones go first, so that an open wall gets whole rows."""
    most = math.floor(request.share * layout.facet.opaque_m2 / layout.area_m2 + 1e-6)
    ranked = np.argsort(kwh_m2, kind="stable")[::-1][:most]
    return np.sort(ranked[kwh_m2[ranked] >= request.least_kwh_m2])


def _labels(kwh_m2: Array) -> Array:
    if np.ptp(kwh_m2) <= _LIKE_SUN * kwh_m2.max():
        return np.zeros(len(kwh_m2), int)
    return np.digitize(kwh_m2, np.linspace(kwh_m2.min(), kwh_m2.max(), MOST_SUBARRAYS + 1)[1:-1])


def _batches(layout: ModuleGrid, chosen: Array, wiring: str) -> Iterator[Array]:
    """Places in `chosen`: a string at a time, or with optimisers many modules at once."""
    if wiring == "optimisers":
        yield from np.array_split(np.arange(len(chosen)), len(chosen) // _MODULES_AT_ONCE + 1)
    else:
        strings = layout.strings(wiring)[chosen]
        yield from (np.flatnonzero(strings == label) for label in np.unique(strings))


def _light_and_loss(exposure: PlaneIrradiance, chosen: Array, entering: Array, wiring: str) -> tuple[Array, Array]:
    """W/m² by module and hour. `entering` is the share of the direct light that the glass passes."""
    cells = exposure.cells_of(chosen)
    direct = cells.beam * entering
    light = cells.diffuse + direct * (cells.open_share + cells.screened)
    behind_screens = cells.screened / np.maximum(1 - cells.open_share, 1e-6)
    modules = StringIrradiance(
        cells.diffuse + direct, cells.diffuse + direct * behind_screens, cells.open_share, cells.struck
    )
    if wiring != "optimisers":
        return light, light * (1 - mismatch_factor(modules))
    lost, edge = np.zeros_like(light), (cells.open_share > 0) & (cells.open_share < 1)
    lost[edge] = light[edge] * (1 - mismatch_factor(StringIrradiance(*(part[edge][None] for part in modules))))
    return light, lost


def _entering(exposure: PlaneIrradiance) -> Array:
    modifiers = pvlib.iam.physical(np.degrees(np.arccos(exposure.cos_aoi.clip(0, 1))))
    return np.asarray(np.nan_to_num(modifiers), np.float32)


def poa_and_mismatch(exposure: PlaneIrradiance, count: int) -> tuple[PoaIrradiance, Array | None]:
    """As in a `Subarray`, of all its modules, each with an optimiser."""
    light, lost = _light_and_loss(exposure, np.arange(count), _entering(exposure), "optimisers")
    shares = lost.sum(axis=0) / np.maximum(light.sum(axis=0), 1e-9)
    return exposure.mean_of(np.arange(count)), exposure.sky.whole_year(shares) if shares.any() else None


def make_subarrays(layout: ModuleGrid, exposure: PlaneIrradiance, chosen: Array, wiring: str | None) -> list[Subarray]:
    kwh_m2 = exposure.kwh_m2[chosen]
    labels = _labels(kwh_m2)
    members = labels == np.unique(labels)[:, None]  # by group and module
    light, lost = np.zeros((2, len(members), len(exposure.sky.hours)))
    kept = np.ones(len(chosen))

    entering = _entering(exposure)
    for batch in _batches(layout, chosen, wiring) if wiring else ():
        own_light, own_lost = _light_and_loss(exposure, chosen[batch], entering, wiring or "")
        light += members[:, batch].astype(np.float32) @ own_light
        lost += members[:, batch].astype(np.float32) @ own_lost
        kept[batch] = 1 - own_lost.sum(axis=1) / np.maximum(own_light.sum(axis=1), 1e-9)

    groups = []
    for own, shares in zip(members, lost / np.maximum(light, 1e-9), strict=True):
        mismatch = exposure.sky.whole_year(shares) if shares.any() else None
        groups.append(Subarray(layout, chosen[own], kwh_m2[own], kept[own], exposure.mean_of(chosen[own]), mismatch))
    return groups
