"""Where each hour's electricity goes: to the owner's own use, the battery, the site's other users and the grid.

Several years of one site go side by side in lanes: new and aged, or before and after each change of the load.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from solskin.arrays import Numbers
from solskin.simd.compiling import inlined, kernel
from solskin.simd.lanes import WIDTH, first, maximum, minimum, where
from solskin.simd.records import as_lanes

Kwh = Any  # lanes in a kernel, or an array of hours in Python


class Loads(NamedTuple):
    """kWh by the hour."""

    pv: Numbers
    own: Numbers  # the use behind the skins' meter
    others: Numbers  # the rest, if it buys the surplus


class Cell(NamedTuple):
    """A battery. It loses as much on the way in as on the way out."""

    capacity_kwh: float = 0.0
    power_kw: float = 0.0
    efficiency: float = 1.0  # round trip


class Age(NamedTuple):
    """Shares of what the modules and the battery have when new."""

    output: float = 1.0
    capacity: float = 1.0


class Years(NamedTuple):
    """kWh by the hour that the owner's use and the battery leave over. What they lack is negative."""

    blocks: Numbers  # (blocks, hours, WIDTH)
    size: int  # how many lanes are in use

    def extended(self, years: Sequence[Numbers]) -> "Years":
        """Spare lanes are used first."""
        size, blocks = self.size + len(years), self.blocks
        if lacking := math.ceil(size / WIDTH) - len(blocks):
            blocks = np.concatenate([blocks, np.zeros((lacking, *blocks.shape[1:]))])
        for index, left in enumerate(years, self.size):
            blocks[index // WIDTH, :, index % WIDTH] = left
        return Years(blocks, size)

    def columns(self) -> Numbers:
        """(hours, years)."""
        return np.hstack(list(self.blocks))[:, : self.size]


class Flows(NamedTuple):
    """kWh by the hour."""

    imported: Numbers
    resold: Numbers
    exported: Numbers
    curtailed: Numbers
    charged: Numbers  # on the AC side; negative where it discharges
    stored: Numbers  # at the hour's end


@inlined
def split(left: Kwh, others: Kwh, export_limit: float) -> tuple[Kwh, Kwh, Kwh]:
    """What is imported, resold and exported. The rest is curtailed."""
    spare = maximum(left, 0.0)
    resold = minimum(spare, others)
    return spare - left, resold, minimum(spare - resold, export_limit)


@kernel
def _store(pv: Numbers, own: Numbers, plan: Numbers, cell: Cell, ages: Numbers, block: Numbers, log: Numbers) -> None:
    """Fills `block`, and `log` with what the first lane has stored. With an empty plan, it takes any surplus."""
    output, capacity, left = as_lanes(ages)[0], as_lanes(ages)[1] * cell.capacity_kwh, as_lanes(block)
    one_way, per_one_way, stored = math.sqrt(cell.efficiency), 1 / math.sqrt(cell.efficiency), 0.0 * output
    for hour in range(len(left)):
        surplus = output * pv[hour] - own[hour]
        wanted = maximum(minimum(surplus, 0.0), plan[hour]) if len(plan) else surplus
        asked, before = minimum(maximum(wanted, -cell.power_kw), cell.power_kw), stored
        stored = minimum(maximum(stored + asked * where(asked > 0.0, one_way, per_one_way), 0.0), capacity)
        left[hour] = surplus - (stored - before) * where(asked > 0.0, per_one_way, one_way)
        log[hour] = first(stored)


def route(
    loads: Loads, cell: Cell, ages: Sequence[Age], export_limit: float, plan: Numbers | None = None
) -> tuple[Years, Flows]:
    """A year at each age, and the flows of the first. The battery starts empty, and keeps to a plan where it can."""
    hours, count = len(loads.own), math.ceil(len(ages) / WIDTH)
    years, stored = Years(np.empty((count, hours, WIDTH)), len(ages)), np.empty((count, hours))
    shares = np.ascontiguousarray(np.resize(ages, (count, WIDTH, 2)).transpose(0, 2, 1), dtype=float)
    for own_ages, block, log in zip(shares, years.blocks, stored, strict=True):
        _store(loads.pv, loads.own, np.zeros(0) if plan is None else plan, cell, own_ages, block, log)

    left = years.blocks[0, :, 0].copy()
    imported, resold, exported = split(left, loads.others, export_limit)
    charged = ages[0].output * loads.pv - loads.own - left
    return years, Flows(imported, resold, exported, left + imported - resold - exported, charged, stored[0])
