"""The cheapest way to run a battery: a linear programme for each month, which knows that month and one more day."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from solskin.appraisal.metering.electricity_flows import Cell
from solskin.appraisal.metering.tariffs.hourly_schedule import Ladder, Schedule
from solskin.arrays import Numbers
from solskin.errors import SimulationError

_AHEAD_H = 24
_RELUCTANCE = 1e-4  # of the mean price, for each kWh: the battery stays idle where it would gain nothing


class Prospect(NamedTuple):
    """By the hour."""

    surplus: Numbers  # kWh, over the owner's use
    unsold: Numbers  # of that, which would be curtailed
    price: Numbers  # of one more kWh bought
    worth: Numbers  # of one more kWh sold


class _Peak(NamedTuple):
    hours: Numbers  # of the window
    price: float  # for each kW
    free_kw: float  # that a ratchet bills anyway


def marginal(ladder: Ladder, lines: Numbers | int, amounts: Numbers | float) -> Numbers:
    tier = (ladder.limits[lines] < np.asarray(amounts)[..., None]).sum(axis=-1)
    return np.asarray(ladder.prices[lines, tier])


def _peaks(schedule: Schedule, need: Numbers, window: slice, floor_kw: float) -> list[_Peak]:
    """Each demand charge of each month in the window, at the tier that it would reach without a battery."""
    months, peaks = schedule.months, []
    for month in np.unique(months[window]):
        for charge, in_charge in enumerate(schedule.in_charge):
            holds = (months == month) & in_charge[schedule.slot]
            if holds[window].any() and (price := float(marginal(schedule.demand, charge, need[holds].max()))) > 0:
                peaks.append(_Peak(np.flatnonzero(holds[window]), price, floor_kw * schedule.ratcheted[charge, month]))
    return peaks


def _solve(prospect: Prospect, peaks: list[_Peak], cell: Cell, stored: float) -> tuple[Numbers, Numbers]:
    """The kWh charged, and those stored.

    The unknowns are five blocks of hours: the charge from what is unsold, from what could be sold and from the grid;
    the discharge; and what is stored. The peaks come last.
    """
    count, one_way = len(prospect.price), math.sqrt(cell.efficiency)
    need, spare = np.maximum(-prospect.surplus, 0), np.maximum(prospect.surplus, 0)
    idle = _RELUCTANCE * np.abs(prospect.price).mean()
    costs = [
        np.zeros(count),
        np.minimum(prospect.worth, prospect.price),
        prospect.price,
        idle - prospect.price,
        np.zeros(count),
    ]
    most = [prospect.unsold, spare - prospect.unsold, np.full(count, cell.power_kw), np.minimum(need, cell.power_kw)]
    bounds = np.column_stack([np.zeros(5 * count), np.concatenate([*most, np.full(count, cell.capacity_kwh)])])

    one, none = sparse.eye_array(count, format="csr"), sparse.csr_array((count, count))
    no_peaks = sparse.csr_array((count, len(peaks)))
    balance = sparse.hstack([*[-one_way * one] * 3, one / one_way, one - sparse.eye_array(count, k=-1), no_peaks])
    limits, ceilings = [sparse.hstack([one, one, one, none, none, no_peaks])], [np.full(count, cell.power_kw)]
    bought = sparse.hstack([none, none, one, -one, none], format="csr")
    for index, peak in enumerate(peaks):
        under = np.zeros((len(peak.hours), len(peaks)))
        under[:, index] = -1
        limits.append(sparse.hstack([bought[peak.hours], under]))
        ceilings.append(-need[peak.hours])

    found = linprog(
        np.concatenate([*costs, [peak.price for peak in peaks]]),
        A_ub=sparse.vstack(limits),
        b_ub=np.concatenate(ceilings),
        A_eq=balance,
        b_eq=np.r_[stored, np.zeros(count - 1)],
        bounds=np.vstack([bounds, *([peak.free_kw, np.inf] for peak in peaks)]),
    )
    if not found.success:
        raise SimulationError(f"the battery's dispatch could not be solved: {found.message}")
    levels = found.x[4 * count : 5 * count]
    rise = np.diff(levels, prepend=stored)
    return np.where(rise > 0, rise / one_way, rise * one_way), levels


def plan(prospect: Prospect, schedule: Schedule, cell: Cell) -> Numbers:
    """The kWh to charge in each hour; negative to discharge. Prices are in the tariff's own terms."""
    need, wanted, stored, start = np.maximum(-prospect.surplus, 0), [], 0.0, 0
    billed = np.zeros(12)  # the peaks so far
    for month, end in enumerate(schedule.month_ends):
        window = slice(start, end + _AHEAD_H)
        floor = (billed * schedule.ratchet_shares)[max(month - schedule.ratchet_months, 0) :].max(initial=0.0)
        charged, levels = _solve(
            Prospect(*(part[window] for part in prospect)), _peaks(schedule, need, window, floor), cell, stored
        )
        wanted.append(charged[: end - start])
        billed[month] = (wanted[-1] - prospect.surplus[start:end]).max()
        stored, start = float(np.clip(levels[end - start - 1], 0, cell.capacity_kwh)), end
    return np.concatenate(wanted)
