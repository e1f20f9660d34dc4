"""The investor's cash flow, year by year. Year 0 is the investment; the rest falls at each year's end.

The first year has today's prices. In nominal terms each year's are inflated up to its end, the first year's too.
"""

from functools import cached_property

import numpy as np

from solskin.appraisal.account import Account
from solskin.appraisal.finance import by_year, growth
from solskin.appraisal.meter import Stream, Worth
from solskin.arrays import Numbers, Values
from solskin.case.fields import filled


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
        self.primary = self.co2 = np.zeros(len(self.years))
        for stream in account.streams:
            self._add_saving(stream)
        if np.any(economics.co2_price_per_kg):
            self.items["co2"] = self.co2 * (by_year(economics.co2_price_per_kg) * self._prices)
        self._add_maintenance(account)
        self.first_year: Values = sum(item[..., 0] for item in self.items.values()) / (1 + economics.inflation)
        self._add_later_costs(account)

    def _add_saving(self, stream: Stream) -> None:
        worth = stream.by_year or Worth(*(by_year(value) * self.wear(stream.cause) for value in stream.first_year))
        key = f"saving_{stream.cause}"
        self.items[key] = self.items.get(key, 0.0) + worth.money * self._escalation(stream)
        self.primary = self.primary + worth.primary
        self.co2 = self.co2 + worth.co2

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
    def net(self) -> Numbers:
        """From year 0."""
        later = np.asarray(sum(self.items.values()))
        shape = np.broadcast_shapes(later.shape[:-1], np.shape(self.costs.extra))
        net = np.empty((*shape, len(self.years) + 1))
        net[..., 0] = -self.costs.extra
        net[..., 1:] = later
        return net

    @cached_property
    def ownership(self) -> Values:
        """Present cost of having the system, energy aside."""
        return self.costs.extra - self.present_item("maintenance", "replacements", "residual_value")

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
        discounted = self.net * np.r_[1.0, self.discount]
        columns |= {"net": self.net, "cumulative": self.net.cumsum(), "cumulative_discounted": discounted.cumsum()}
        return {key: values + 0.0 for key, values in columns.items()}
