"""Where each hour's electricity goes: to the owner's own use, the battery, the site's other users and the grid.

Several years of one site go side by side in lanes: new and aged, or before and after each change of the load.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from solskin.arrays import Array
from solskin.simd.compiling import inlined, kernel
from solskin.simd.lanes import WIDTH, first, maximum, minimum, where
from solskin.simd.records import as_lanes

Kwh = Any  # lanes in a kernel, or an array of hours in Python


class PvAndLoads(NamedTuple):
    """The PV system's AC output and the loads that it can serve, in kWh by the hour."""

    pv: Array
    own: Array  # the use behind the skins' meter
    others: Array  # the use of the site's other users, if they buy the surplus


class BatterySpec(NamedTuple):
    """A battery's ratings. It loses as much on the way in as on the way out."""

    capacity_kwh: float = 0.0
    power_kw: float = 0.0
    efficiency: float = 1.0  # round trip


class Degradation(NamedTuple):
    """The PV output and the battery's capacity, as shares of their values when new."""

    output: float = 1.0
    capacity: float = 1.0


class SurplusByYear(NamedTuple):
    """Each year's hourly kWh that are left after the owner's use and the battery. A deficit is negative."""

    blocks: Array  # (blocks, hours, WIDTH)
    size: int  # how many lanes are in use

    def with_more_years(self, years: Sequence[Array]) -> "SurplusByYear":
        """Append more years of hourly surplus, using spare lanes first."""
        size, blocks = self.size + len(years), self.blocks
        if new_blocks := math.ceil(size / WIDTH) - len(blocks):
            blocks = np.concatenate([blocks, np.zeros((new_blocks, *blocks.shape[1:]))])
        for index, net in enumerate(years, self.size):
            blocks[index // WIDTH, :, index % WIDTH] = net
        return SurplusByYear(blocks, size)

    def to_array(self) -> Array:
        """Give the surplus as an array of shape (hours, years)."""
        return np.hstack(list(self.blocks))[:, : self.size]


class Flows(NamedTuple):
    """One year's flows of electricity to and from the grid, other users and the battery, in kWh by the hour."""

    imported: Array
    resold: Array
    exported: Array
    curtailed: Array
    charged: Array  # on the AC side; negative where it discharges
    stored: Array  # at the hour's end


@inlined
def split_surplus(net: Kwh, others: Kwh, export_limit: float) -> tuple[Kwh, Kwh, Kwh]:
    """Split an hour's net surplus into the kWh imported, resold and exported. The rest is curtailed."""
    spare = maximum(net, 0.0)
    resold = minimum(spare, others)
    return spare - net, resold, minimum(spare - resold, export_limit)


@kernel
def _run_battery(pv: Array, own: Array, plan: Array, spec: BatterySpec, ages: Array, block: Array, log: Array) -> None:
    """Fill `block` with each hour's surplus after the battery, and `log` with the first lane's stored kWh.

    With an empty plan, the battery takes any surplus and covers any deficit that it can.
    """
    output, capacity, net = as_lanes(ages)[0], as_lanes(ages)[1] * spec.capacity_kwh, as_lanes(block)
    one_way, per_one_way, stored = math.sqrt(spec.efficiency), 1 / math.sqrt(spec.efficiency), 0.0 * output
    for hour in range(len(net)):
        surplus = output * pv[hour] - own[hour]
        wanted = maximum(minimum(surplus, 0.0), plan[hour]) if len(plan) else surplus
        asked, before = minimum(maximum(wanted, -spec.power_kw), spec.power_kw), stored
        stored = minimum(maximum(stored + asked * where(asked > 0.0, one_way, per_one_way), 0.0), capacity)
        net[hour] = surplus - (stored - before) * where(asked > 0.0, per_one_way, one_way)
        log[hour] = first(stored)


def route_flows(
    loads: PvAndLoads, spec: BatterySpec, ages: Sequence[Degradation], export_limit: float, plan: Array | None = None
) -> tuple[SurplusByYear, Flows]:
    """Give the hourly surplus at each age, and all the flows at the first.

    The battery starts empty, and keeps to a plan where it can.
    """
    hours, count = len(loads.own), math.ceil(len(ages) / WIDTH)
    years, stored = SurplusByYear(np.empty((count, hours, WIDTH)), len(ages)), np.empty((count, hours))
    shares = np.ascontiguousarray(np.resize(ages, (count, WIDTH, 2)).transpose(0, 2, 1), dtype=float)
    for block_ages, block, log in zip(shares, years.blocks, stored, strict=True):
        _run_battery(loads.pv, loads.own, np.zeros(0) if plan is None else plan, spec, block_ages, block, log)

    net = years.blocks[0, :, 0].copy()
    imported, resold, exported = split_surplus(net, loads.others, export_limit)
    charged = ages[0].output * loads.pv - loads.own - net
    return years, Flows(imported, resold, exported, net + imported - resold - exported, charged, stored[0])
