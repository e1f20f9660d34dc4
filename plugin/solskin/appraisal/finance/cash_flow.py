"""The investor's cash flow, year by year. Year 0 is the investment; the rest falls at each year's end.

The first year has today's prices. In nominal terms each year's are inflated up to its end, the first year's too.
"""

from functools import cached_property

import numpy as np

from solskin.appraisal.finance.discounting import by_year, growth
from solskin.appraisal.finance.inputs import Account, Renewal
from solskin.appraisal.finance.savings import Stream, Worth
from solskin.appraisal.finance.tax_and_loan import financed
from solskin.arrays import Numbers, Values
from solskin.case.fields import filled


def from_year_0(now: Values, later: Numbers) -> Numbers:
    flow = np.empty((*np.broadcast_shapes(later.shape[:-1], np.shape(now)), later.shape[-1] + 1))
    flow[..., 0], flow[..., 1:] = now, later
    return flow


class CashFlow:
    """`items` holds years 1 to the end of the life, with income positive."""

    def __init__(self, account: Account) -> None:
        economics = account.economics
        self.costs = filled(account.costs)
        self.years = np.arange(1, economics.years + 1)
        self.discount = growth(economics.discount_rate, -self.years)
        self._age = self.years - 1
        self._first_inflation = by_year(1 + economics.inflation)
        self._prices = growth(economics.inflation, self.years)
        self._wear = {
            "electricity": growth(-economics.pv_degradation, self._age),
            "solar_heat": growth(-economics.thermal_degradation, self._age),
        }
        self.items: dict[str, Numbers] = {}
        self.replacing: dict[str, Values] = {"electricity": 0.0, "heat": 0.0}  # present cost of their own parts
        self.primary = self.co2 = self.future_co2 = np.zeros(len(self.years))  # the last on a changing grid
        for stream in account.streams:
            self._add_saving(stream)
        if np.any(economics.co2_price_per_kg):
            self.items["co2"] = self.co2 * (by_year(economics.co2_price_per_kg) * self._prices)
        self._add_maintenance(account)
        self.first_year: Values = sum(item[..., 0] for item in self.items.values()) / (1 + economics.inflation)
        self._add_later_costs(account)
        self.battery_ownership: Values = 0.0  # its part of `ownership`
        self.renewals = np.zeros(len(self.years))
        if account.renewal:
            self._add_battery(account, account.renewal)

        self.operating = np.asarray(sum(self.items.values()))
        self.loan, self.financing = (
            financed(account.finance, self.costs.extra, self.operating) if account.finance else (0.0, {})
        )

    def _add_saving(self, stream: Stream) -> None:
        worth = stream.by_year or Worth(*(by_year(value) * self.wear(stream.cause) for value in stream.first_year))
        key = f"saving_{stream.cause}"
        self.items[key] = self.items.get(key, 0.0) + worth.money * self._escalation(stream)
        self.primary = self.primary + worth.primary
        self.co2 = self.co2 + worth.co2
        self.future_co2 = self.future_co2 + worth.co2 * growth(stream.co2_change, self._age)

    def _add_maintenance(self, account: Account) -> None:
        cost = account.cost
        fixed = 0.0 if cost.maintenance_per_year is None else cost.maintenance_per_year
        by_size = filled(cost.maintenance_share) * np.maximum(self.costs.system, 0)
        self.items["maintenance"] = -by_year(fixed + by_size) * self._prices

    def _add_later_costs(self, account: Account) -> None:
        cost, last_year = account.cost, self.years == self.years[-1]
        for part in cost.replacements:
            due = (self.years % part.every_years == 0) & ~last_year
            spent = by_year(part.cost) * due * self._prices
            self.items["replacements"] = self.items.get("replacements", 0.0) - spent
            if part.serves in self.replacing:
                self.replacing[part.serves] = self.replacing[part.serves] + self.present(spent)
        if np.any(cost.residual_value):
            self.items["residual_value"] = by_year(cost.residual_value) * last_year * self._prices

    def _add_battery(self, account: Account, renewal: Renewal) -> None:
        self.renewals = (self.years % by_year(renewal.every_years) == 0) & (self.years < self.years[-1])
        self.items["battery_replacement"] = -by_year(renewal.cost) * self.renewals * self._prices
        upkeep = filled(account.cost.maintenance_share) * self.present(self._prices)
        bought = self.costs.battery * (1 - account.cost.subsidy_share + upkeep)
        self.battery_ownership = bought - self.present_item("battery_replacement")

    def wear(self, cause: str) -> Values:
        return self._wear.get(cause, 1.0)

    def _escalation(self, stream: Stream) -> Numbers:
        return self._first_inflation * growth(stream.escalation, self._age)

    def escalated(self, stream: Stream) -> Numbers:
        """Its money in each year, were nothing to age."""
        return by_year(stream.first_year.money) * self._escalation(stream)

    def present_amount(self, yearly: Values) -> Values:
        """Of energy or CO₂, at the real rate, so that a cost over it is in today's money."""
        return self.present(yearly * self._prices)

    def present(self, yearly: Values) -> Values:
        return (yearly * self.discount).sum(axis=-1)

    def present_item(self, *keys: str) -> Values:
        return self.present(sum(self.items.get(key, 0.0) for key in keys))

    @cached_property
    def project(self) -> Numbers:
        """From year 0, before tax and loan."""
        return from_year_0(-self.costs.extra, self.operating)

    @cached_property
    def net(self) -> Numbers:
        """The owner's, from year 0."""
        if not self.financing:
            return self.project
        return from_year_0(self.loan - self.costs.extra, sum(self.financing.values(), self.operating))

    @cached_property
    def ownership(self) -> Values:
        """Present cost of having the system, energy aside."""
        return self.costs.extra - self.present_item(
            "maintenance", "replacements", "battery_replacement", "residual_value"
        )

    def table(self) -> dict[str, Numbers]:
        """Columns for one variant, from year 0."""
        now = np.r_[1.0, np.zeros(len(self.years))]
        costs = self.costs
        columns = {
            "system": -costs.system * now,
            "cladding_credit": costs.cladding * now,
            "subsidy": costs.subsidy * now,
            "other_credits": (costs.system - costs.cladding - costs.subsidy - costs.extra) * now,
        }
        columns |= {key: np.r_[0.0, values] for key, values in self.items.items()}
        if self.financing:
            columns |= {"loan": self.loan * now} | {key: np.r_[0.0, values] for key, values in self.financing.items()}
        discounted = self.net * np.r_[1.0, self.discount]
        columns |= {"net": self.net, "cumulative": self.net.cumsum(), "cumulative_discounted": discounted.cumsum()}
        return {key: values + 0.0 for key, values in columns.items()}
