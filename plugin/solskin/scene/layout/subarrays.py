"""Which of a surface's modules a skin takes, in groups of like sun, and what their wiring loses."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pvlib

from solskin.arrays import Numbers
from solskin.scene.layout.mismatch import Modules, kept_share
from solskin.scene.layout.module_grid import Layout, Size
from solskin.scene.tracing.irradiance import Exposure
from solskin.scene.tracing.plane_of_array import Sunlight

MOST_GROUPS = 2  # for a skin on one surface
_LIKE_SUN = 0.3  # modules within this share of the sunniest need only one group
_MODULES_AT_ONCE = 64


class Wish(NamedTuple):
    """What a skin asks of one surface."""

    sizes: tuple[Size, ...]  # the ways in which a module may lie
    share: float  # of the opaque area, at most
    least_kwh_m2: float
    wiring: str | None  # None without cells


@dataclass(frozen=True, eq=False)
class Group:
    """Modules that share one heat balance."""

    layout: Layout
    chosen: Numbers  # their indices in it
    kwh_m2: Numbers  # of sun on each
    kept: Numbers  # each one's share of its electricity that mismatch leaves
    light: Sunlight
    mismatch: Numbers | None  # the share of the group's electricity that is lost, by the hour

    @property
    def share(self) -> float:
        """Of the surface's opaque area."""
        return min(len(self.chosen) * self.layout.area_m2 / self.layout.facet.opaque_m2, 1.0)


def choose(layout: Layout, kwh_m2: Numbers, wish: Wish) -> Numbers:
    """The sunniest places. Among equals the upper ones go first, so that an open wall gets whole rows."""
    most = math.floor(wish.share * layout.facet.opaque_m2 / layout.area_m2 + 1e-6)
    ranked = np.argsort(kwh_m2, kind="stable")[::-1][:most]
    return np.sort(ranked[kwh_m2[ranked] >= wish.least_kwh_m2])


def _labels(kwh_m2: Numbers) -> Numbers:
    if np.ptp(kwh_m2) <= _LIKE_SUN * kwh_m2.max():
        return np.zeros(len(kwh_m2), int)
    return np.digitize(kwh_m2, np.linspace(kwh_m2.min(), kwh_m2.max(), MOST_GROUPS + 1)[1:-1])


def _batches(layout: Layout, chosen: Numbers, wiring: str) -> Iterator[Numbers]:
    """Places in `chosen`: a string at a time, or with optimisers many modules at once."""
    if wiring == "optimisers":
        yield from np.array_split(np.arange(len(chosen)), len(chosen) // _MODULES_AT_ONCE + 1)
    else:
        strings = layout.strings(wiring)[chosen]
        yield from (np.flatnonzero(strings == label) for label in np.unique(strings))


def _light_and_loss(exposure: Exposure, chosen: Numbers, entering: Numbers, wiring: str) -> tuple[Numbers, Numbers]:
    """W/m² by module and hour. `entering` is the share of the direct light that the glass passes."""
    cells = exposure.cells_of(chosen)
    direct = cells.beam * entering
    light = cells.diffuse + direct * (cells.open_share + cells.screened)
    behind_screens = cells.screened / np.maximum(1 - cells.open_share, 1e-6)
    modules = Modules(cells.diffuse + direct, cells.diffuse + direct * behind_screens, cells.open_share, cells.struck)
    if wiring != "optimisers":
        return light, light * (1 - kept_share(modules))
    lost, edge = np.zeros_like(light), (cells.open_share > 0) & (cells.open_share < 1)
    lost[edge] = light[edge] * (1 - kept_share(Modules(*(part[edge][None] for part in modules))))
    return light, lost


def _entering(exposure: Exposure) -> Numbers:
    modifiers = pvlib.iam.physical(np.degrees(np.arccos(exposure.cos_incidence.clip(0, 1))))
    return np.asarray(np.nan_to_num(modifiers), np.float32)


def light_and_mismatch(exposure: Exposure, count: int) -> tuple[Sunlight, Numbers | None]:
    """As in a `Group`, of all its modules, each with an optimiser."""
    light, lost = _light_and_loss(exposure, np.arange(count), _entering(exposure), "optimisers")
    shares = lost.sum(axis=0) / np.maximum(light.sum(axis=0), 1e-9)
    return exposure.mean_of(np.arange(count)), exposure.sky.whole_year(shares) if shares.any() else None


def groups_of(layout: Layout, exposure: Exposure, chosen: Numbers, wiring: str | None) -> list[Group]:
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
        groups.append(Group(layout, chosen[own], kwh_m2[own], kept[own], exposure.mean_of(chosen[own]), mismatch))
    return groups
