"""Runs a battery through each year of the analysis period, as the PV modules age and the battery wears."""

import math

import numpy as np

from solskin.appraisal.finance.savings import Worth
from solskin.appraisal.metering.battery_dispatch import plan_dispatch
from solskin.appraisal.metering.electricity_flows import Log, Site, Storage
from solskin.appraisal.metering.grid_connection import GridConnection
from solskin.arrays import Array
from solskin.case.fields import not_none
from solskin.case.tables.battery_and_finance import Battery

_PLANNED_AGE_STEP = 0.15  # of the PV output, between the years whose dispatch is planned


class BatteryLife:
    """A site's readings with its battery in each year, whose `pv_shares` are by degradation rate and year.

    A battery that follows prices blends the plans for the nearest ages. Since a plan knows the tariff only roughly,
    each year takes the cheapest of that blend, plain self-consumption and standing idle.
    """

    def __init__(self, connection: GridConnection, battery: Battery, site: Site, pv_shares: Array) -> None:
        self._connection, self._battery, self._site, self._pv_shares = connection, battery, site, pv_shares.ravel()
        self._ways = [Storage(float(not_none(battery.power_kw)), float(battery.efficiency))]
        lost = (1 - self._pv_shares) / _PLANNED_AGE_STEP * site.pv.any()
        ages = np.arange(math.ceil(lost.max() - 1e-9) + 1 if battery.dispatch == "prices" else 0)
        self._nearness = np.maximum(1 - np.abs(lost - ages[:, None]), 0)  # by planned age and year
        if len(ages):
            worn = battery.model_copy(update={"capacity_kwh": battery.end_capacity * battery.capacity_kwh})
            shares = np.maximum(1 - ages * _PLANNED_AGE_STEP, 0)
            unaided = [connection.flows(site, share) for share in shares]
            plans = [plan_dispatch(connection, flows, state) for flows in unaided for state in (battery, worn)]
            self._ways += [self._ways[0]._replace(plans=np.array(plans)), Storage()]

        charged = np.maximum(self._read_cheapest(np.zeros(1))[1].charged, 0).sum()
        self.cycles = float(charged) * math.sqrt(battery.efficiency) / battery.capacity_kwh  # full ones in a year
        self.years = float(max(round(min(battery.life_years, battery.life_cycles / max(self.cycles, 1e-9))), 1))
        wear = np.indices(pv_shares.shape)[1].ravel() % self.years / self.years
        self.readings, self.log = self._read_cheapest(wear)

    def _read_cheapest(self, wear: Array) -> tuple[Array, Log]:
        """Read the first years, in which the battery is this far through its life."""
        connection, battery = self._connection, self._battery
        capacity = battery.capacity_kwh * (1 - (1 - battery.end_capacity) * wear)
        weights = (near[: len(wear)] * share for near in self._nearness for share in (1 - wear, wear))
        ages = np.array([self._pv_shares[: len(wear)], capacity, *weights])
        readings, logs = zip(*(connection.read(self._site, ages, way) for way in self._ways), strict=True)
        best = np.array([Worth(*connection.costs(one, connection.mean_levels)[:4]).money for one in readings]).argmin(0)
        return np.choose(best[:, None], readings), logs[best[0]]
