"""Finds the cheapest battery dispatch: a linear programme for each month, which knows that month and one more day."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from solskin.appraisal.metering.electricity_flows import BatterySpec
from solskin.appraisal.metering.tariffs.hourly_schedule import RateTiers, Schedule
from solskin.arrays import Array
from solskin.errors import SimulationError

_LOOK_AHEAD_H = 24
_CYCLING_PENALTY = 1e-4  # of the mean price, for each kWh: the battery stays idle where it would gain nothing


class DispatchForecast(NamedTuple):
    """The hourly surplus and prices that the battery's dispatch is planned on."""

    surplus: Array  # kWh of PV output over the owner's use
    unsold: Array  # of that, which would be curtailed
    price: Array  # of one more kWh bought
    sale_price: Array  # of one more kWh sold


class _DemandRate(NamedTuple):
    hours: Array  # of the window, in which the charge applies
    price: float  # for each kW
    free_kw: float  # that a ratchet bills anyway


def marginal_price(tiers: RateTiers, lines: Array | int, amounts: Array | float) -> Array:
    """Give the price of one more kWh or kW, at the tier that each amount reaches on its line of the tariff."""
    tier = (tiers.limits[lines] < np.asarray(amounts)[..., None]).sum(axis=-1)
    return np.asarray(tiers.prices[lines, tier])


def _demand_rates(schedule: Schedule, need: Array, window: slice, floor_kw: float) -> list[_DemandRate]:
    """List each demand charge of each month in the window, at the tier that it would reach without a battery."""
    months, peaks = schedule.month_of_each_hour, []
    for month in np.unique(months[window]):
        for charge, in_charge in enumerate(schedule.in_charge):
            holds = (months == month) & in_charge[schedule.slot]
            if holds[window].any() and (price := float(marginal_price(schedule.demand, charge, need[holds].max()))) > 0:
                free_kw = floor_kw * schedule.ratcheted[charge, month]
                peaks.append(_DemandRate(np.flatnonzero(holds[window]), price, free_kw))
    return peaks


def _optimise(
    hours: DispatchForecast, peaks: list[_DemandRate], spec: BatterySpec, stored: float
) -> tuple[Array, Array]:
    """Give the kWh charged in each hour of the cheapest dispatch, and the kWh stored at each hour's end.

    The unknowns are five blocks of hours: the charge from what is unsold, from what could be sold and from the grid;
    the discharge; and what is stored. The peaks come last.
    """
    count, one_way = len(hours.price), math.sqrt(spec.efficiency)
    need, spare = np.maximum(-hours.surplus, 0), np.maximum(hours.surplus, 0)
    penalty = _CYCLING_PENALTY * np.abs(hours.price).mean()
    zero, forgone = np.zeros(count), np.minimum(hours.sale_price, hours.price)
    costs = [zero, forgone, hours.price, penalty - hours.price, zero]
    upper = [hours.unsold, spare - hours.unsold, np.full(count, spec.power_kw), np.minimum(need, spec.power_kw)]
    bounds = np.column_stack([np.zeros(5 * count), np.concatenate([*upper, np.full(count, spec.capacity_kwh)])])

    one, none = sparse.eye_array(count, format="csr"), sparse.csr_array((count, count))
    no_peaks = sparse.csr_array((count, len(peaks)))
    balance = sparse.hstack([*[-one_way * one] * 3, one / one_way, one - sparse.eye_array(count, k=-1), no_peaks])
    limits, ceilings = [sparse.hstack([one, one, one, none, none, no_peaks])], [np.full(count, spec.power_kw)]
    bought = sparse.hstack([none, none, one, -one, none], format="csr")
    for index, peak in enumerate(peaks):
        peak_columns = np.zeros((len(peak.hours), len(peaks)))
        peak_columns[:, index] = -1
        limits.append(sparse.hstack([bought[peak.hours], peak_columns]))
        ceilings.append(-need[peak.hours])

    solution = linprog(
        np.concatenate([*costs, [peak.price for peak in peaks]]),
        A_ub=sparse.vstack(limits),
        b_ub=np.concatenate(ceilings),
        A_eq=balance,
        b_eq=np.r_[stored, np.zeros(count - 1)],
        bounds=np.vstack([bounds, *([peak.free_kw, np.inf] for peak in peaks)]),
    )
    if not solution.success:
        raise SimulationError(f"the battery's dispatch could not be solved: {solution.message}")
    levels = solution.x[4 * count : 5 * count]
    rise = np.diff(levels, prepend=stored)
    return np.where(rise > 0, rise / one_way, rise * one_way), levels


def plan_dispatch(forecast: DispatchForecast, schedule: Schedule, spec: BatterySpec) -> Array:
    """Give the kWh to charge in each hour, negative to discharge. Prices are in the tariff's own terms."""
    need, planned, stored, start = np.maximum(-forecast.surplus, 0), [], 0.0, 0
    month_peaks = np.zeros(12)  # kW, of the months planned so far
    for month, end in enumerate(schedule.month_ends):
        window = slice(start, end + _LOOK_AHEAD_H)
        floor = (month_peaks * schedule.ratchet_shares)[max(month - schedule.ratchet_months, 0) :].max(initial=0.0)
        ahead = DispatchForecast(*(part[window] for part in forecast))
        charged, levels = _optimise(ahead, _demand_rates(schedule, need, window, floor), spec, stored)
        planned.append(charged[: end - start])
        month_peaks[month] = (planned[-1] - forecast.surplus[start:end]).max()
        stored, start = float(np.clip(levels[end - start - 1], 0, spec.capacity_kwh)), end
    return np.concatenate(planned)
