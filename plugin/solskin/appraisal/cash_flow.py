"""The investor's cash flow, year by year. Year 0 is the investment; the rest falls at each year's end."""

from functools import cached_property
from typing import Any

import numpy as np

from solskin.appraisal.carriers import Stream
from solskin.appraisal.costs import Costs
from solskin.appraisal.finance import Values, by_year, growth
from solskin.case.schema import Case


class CashFlow:
    """`items` holds years 1 to the end of the life, with income positive."""

    def __init__(self, case: Case, costs: Costs, streams: list[Stream]) -> None:
        economics, cost = case.economics, case.cost
        self.costs = costs
        self.years = np.arange(1, economics.years + 1)
        age = self.years - 1
        self.discount = growth(economics.discount_rate, -self.years)
        self._wear = {
            "electricity": growth(-economics.pv_degradation, age),
            "solar_heat": growth(-economics.thermal_degradation, age),
        }
        self.items: dict[str, Any] = {}
        self.primary = self.co2 = np.zeros(len(age))
        for stream in streams:
            wear = self.wear(stream.cause)
            key = f"saving_{stream.cause}"
            self.items[key] = self.items.get(key, 0.0) + self.escalated(stream) * wear
            self.primary = self.primary + by_year(stream.primary) * wear
            self.co2 = self.co2 + by_year(stream.co2) * wear
        prices = growth(economics.inflation, age)
        if np.any(economics.co2_price_per_kg):
            self.items["co2"] = self.co2 * (by_year(economics.co2_price_per_kg) * prices)
        fixed = 0.0 if cost.maintenance_per_year is None else cost.maintenance_per_year
        self.items["maintenance"] = -by_year(fixed + cost.maintenance_share * np.maximum(costs.system, 0)) * prices
        self.first_year: Values = sum(item[..., 0] for item in self.items.values())
        if cost.replacements:
            due = [(self.years % part.every_years == 0) & (self.years < economics.years) for part in cost.replacements]
            spent = sum(by_year(part.cost) * when for part, when in zip(cost.replacements, due, strict=True))
            self.items["replacements"] = -spent * prices
        if np.any(cost.residual_value):
            self.items["residual_value"] = by_year(cost.residual_value) * (self.years == economics.years) * prices

    def wear(self, cause: str) -> Any:
        return self._wear.get(cause, 1.0)

    def escalated(self, stream: Stream) -> Any:
        return by_year(stream.money) * growth(stream.escalation, self.years - 1)

    def present(self, yearly: Any) -> Values:
        return (yearly * self.discount).sum(axis=-1)

    @cached_property
    def net(self) -> Any:
        """From year 0."""
        later: Any = sum(self.items.values())
        shape = np.broadcast_shapes(later.shape[:-1], np.shape(self.costs.extra))
        net = np.empty((*shape, len(self.years) + 1))
        net[..., 0], net[..., 1:] = -self.costs.extra, later
        return net

    @cached_property
    def ownership(self) -> Values:
        """Present cost of having the system, energy aside."""
        upkeep = sum(self.items.get(key, 0.0) for key in ("maintenance", "replacements", "residual_value"))
        return self.costs.extra - self.present(upkeep)

    def table(self) -> dict[str, Any]:
        """Columns for one draw, from year 0."""
        now = np.r_[1.0, np.zeros(len(self.years))]
        costs = self.costs
        columns = {
            "system": -costs.system * now,
            "cladding_credit": costs.cladding * now,
            "subsidy": costs.subsidy * now,
        }
        columns["other_credits"] = (costs.system - costs.cladding - costs.subsidy - costs.extra) * now
        columns |= {key: np.r_[0.0, values] for key, values in self.items.items()}
        discounted = self.net * np.r_[1.0, self.discount]
        columns |= {"net": self.net, "cumulative": self.net.cumsum(), "cumulative_discounted": discounted.cumsum()}
        return {key: values + 0.0 for key, values in columns.items()}
