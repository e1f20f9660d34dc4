"""The one path from hourly use and all generation to flows, bills, primary energy and CO₂.

The meter is read for the reference, again after each change that leads from it to the variant, and then for each year
of the variant's life. A saving is the difference between two readings, so the savings add up to that of the bills.
"""

from functools import cached_property

import numpy as np

from solskin.appraisal.finance.discounting import growth_factors
from solskin.appraisal.finance.savings import Worth
from solskin.appraisal.metering.battery_life import BatteryLife
from solskin.appraisal.metering.electricity_flows import Flows, MonthReading, Site
from solskin.appraisal.metering.grid_connection import GridConnection
from solskin.arrays import Array, Values
from solskin.case.schema import Case
from solskin.files.fingerprint import cached

# Degradation rates between multiples of this are interpolated, so that thousands of draws need few readings.
_RATE_STEP = 1e-4
_NO_PV, _ALL_MONTHS = np.zeros((1, 1)), np.ones((12, 1))
_CURTAILED = list(MonthReading.__annotations__).index("curtailed")


@cached(16, lambda rate, years: (np.asarray(rate).tobytes(), np.ndim(rate), years))
def _pv_shares(degradation: Values, years: int) -> tuple[Array, Array, Array]:
    """Give the PV output's shares by rate and year, and for each draw the rate below it and the next one's weight."""
    lower, weight = np.divmod(np.round(np.divide(degradation, _RATE_STEP), 6), 1)
    multiples = np.union1d(lower, lower + (weight > 0))
    return growth_factors(-multiples * _RATE_STEP, np.arange(years)), multiples.searchsorted(lower), weight


class ElectricityMeter:
    """The costs of a site's electricity in the reference, after each change, and over the variant's life.

    `sites` leads from the reference to the variant. The PV and the battery come after the last change.
    """

    def __init__(self, case: Case, connection: GridConnection, sites: list[Site], years: int) -> None:
        self.connection, self.reference, self.variant = connection, sites[0], sites[-1]
        pv_shares, *self._draws = _pv_shares(case.economics.pv_degradation, years)
        self._years, year_1 = years, len(sites)
        aged, self.log = connection.read(self.variant, np.concatenate([pv_shares.reshape(1, -1), _NO_PV], axis=1))
        steps = [*(connection.read(site, _NO_PV)[0] for site in sites[:-1]), aged[:, -1:]]
        readings = self._for_each_draw(steps, aged[:, :-1])
        costs = unaided = connection.costs(readings)
        curtailed = readings[_CURTAILED].sum(axis=-1)
        self.pv_curtailed_kwh = curtailed[..., year_1:] - curtailed[..., year_1 - 1, None]  # by year, with no battery
        self.battery: BatteryLife | None = None
        if case.battery and case.battery.capacity_kwh:
            self.battery = BatteryLife(connection, case.battery, self.variant, pv_shares)
            aged, self.log = self.battery.readings, self.battery.log
            costs = connection.costs(self._for_each_draw(steps, aged))

        self.first_readings = steps[0], aged[:, :1]  # this and the next of the reference and the variant
        self.first_bills: list[Values] = [costs[4, ..., 0][()], costs[4, ..., year_1][()]]
        self.change_savings = [Worth(*(costs[:4, ..., at] - costs[:4, ..., at + 1])) for at in range(year_1 - 1)]
        self.pv_and_battery_savings = costs[:4, ..., year_1 - 1, None] - costs[:4, ..., year_1:]  # `Worth` by year
        self.battery_saving = Worth(*(unaided[:4, ..., year_1] - costs[:4, ..., year_1])).money if self.battery else 0.0

    def _for_each_draw(self, steps: list[Array], aged: Array) -> Array:
        """Join the steps' readings to those of the years, at each draw of the degradation rate."""
        readings = np.concatenate([*steps, aged], axis=1)
        if not self.connection.has_minimum:  # nothing else needs the months, and many draws would make them slow
            readings = readings @ _ALL_MONTHS
        if aged.shape[1] == self._years:
            return readings
        (lower, weight), lanes = self._draws, np.arange(len(steps) + self._years)
        below, above = (
            readings[:, lanes + (lanes >= len(steps)) * self._years * rate[..., None]]
            for rate in (lower, lower + (weight > 0))
        )
        return np.asarray(below + weight[..., None, None] * (above - below))

    def worth_of(self, kwh: Array, surplus: Array, others: Array) -> Array:
        """Give the fields of `Worth` that these hourly kWh would save a site with this surplus, in the first year."""
        readings = self.connection.read(Site(surplus, kwh, others), np.array([[0.0, 1.0]]))[0]
        return -np.diff(self.connection.costs(readings)[:4])[..., 0]

    @cached_property
    def reference_flows(self) -> Flows:
        return self.connection.flows(self.reference, 0.0)
