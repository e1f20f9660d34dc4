"""The investor's cash flow, year by year. Year 0 is the investment; the rest falls at each year's end.

The first year has today's prices. In nominal terms each year's are inflated up to its end, the first year's too.
"""

from functools import cached_property

import numpy as np

from solskin.appraisal.finance.discounting import growth_factors, with_year_axis
from solskin.appraisal.finance.inputs import BatteryReplacement, FirstYear
from solskin.appraisal.finance.savings import Saving, Worth
from solskin.appraisal.finance.tax_and_loan import loan_and_tax_items
from solskin.arrays import Array, Values
from solskin.case.fields import not_none


def prepend_year_0(now: Values, later: Array) -> Array:
    """Put the amount of year 0 before those of the later years, which run along the last axis."""
    flow = np.empty((*np.broadcast_shapes(later.shape[:-1], np.shape(now)), later.shape[-1] + 1))
    flow[..., 0], flow[..., 1:] = now, later
    return flow


class CashFlow:
    """The yearly amounts of an investment. `items` holds years 1 to the end of the analysis period, income positive."""

    def __init__(self, first_year: FirstYear) -> None:
        economics = first_year.economics
        self.costs = not_none(first_year.costs)
        self.years = np.arange(1, economics.years + 1)
        self.discount = growth_factors(economics.discount_rate, -self.years)
        self._age = self.years - 1
        self._first_inflation = with_year_axis(1 + economics.price_inflation)
        self._price_index = growth_factors(economics.price_inflation, self.years)
        self._degradation = {
            "electricity": growth_factors(-economics.pv_degradation, self._age),
            "solar_heat": growth_factors(-economics.thermal_degradation, self._age),
        }
        self.items: dict[str, Array] = {}
        self.replacement_costs: dict[str, Values] = {"electricity": 0.0, "heat": 0.0, "battery": 0.0}  # present values
        self.primary = self.co2 = self.future_co2 = np.zeros(len(self.years))  # the last as CO₂ factors change
        for saving in first_year.savings:
            self._add_saving(saving)
        if np.any(economics.co2_price_per_kg):
            self.items["co2"] = self.co2 * (with_year_axis(economics.co2_price_per_kg) * self._price_index)
        self._add_maintenance(first_year)
        self.net_saving: Values = sum(item[..., 0] for item in self.items.values()) / (1 + economics.price_inflation)
        self._add_replacements_residual(first_year)
        self.battery_ownership: Values = 0.0  # the battery's part of `ownership`
        self.battery_replaced = np.zeros(len(self.years))
        if first_year.battery_replacement:
            self._add_battery(first_year, first_year.battery_replacement)

        self.operating = np.asarray(sum(self.items.values()))
        self.loan: Values = 0.0
        self.financing: dict[str, Array] = {}
        if first_year.finance:
            hidden = economics.inflation - economics.price_inflation
            self.loan, self.financing = loan_and_tax_items(first_year.finance, self.costs.extra, self.operating, hidden)

    def _add_saving(self, saving: Saving) -> None:
        degraded = (with_year_axis(value) * self.degradation_factors(saving.cause) for value in saving.first_year)
        worth = saving.by_year or Worth(*degraded)
        key = f"saving_{saving.cause}"
        self.items[key] = self.items.get(key, 0.0) + self._escalated(saving, worth.purchases, worth.exports)
        self.primary = self.primary + worth.primary
        self.co2 = self.co2 + worth.co2
        self.future_co2 = self.future_co2 + worth.co2 * growth_factors(saving.co2_change, self._age)

    def _add_maintenance(self, first_year: FirstYear) -> None:
        cost = first_year.cost
        fixed = 0.0 if cost.maintenance_per_year is None else cost.maintenance_per_year
        by_size = not_none(cost.maintenance_share) * np.maximum(self.costs.system, 0)
        self.items["maintenance"] = -with_year_axis(fixed + by_size) * self._price_index

    def _add_replacements_residual(self, first_year: FirstYear) -> None:
        cost, last_year = first_year.cost, self.years == self.years[-1]
        for part in cost.replacements:
            due = (self.years % part.every_years == 0) & ~last_year
            spent = with_year_axis(part.cost) * due * self._price_index
            self.items["replacements"] = self.items.get("replacements", 0.0) - spent
            if part.serves in self.replacement_costs:
                self.replacement_costs[part.serves] = self.replacement_costs[part.serves] + self.present_value(spent)
        if np.any(cost.residual_value):
            self.items["residual_value"] = with_year_axis(cost.residual_value) * last_year * self._price_index

    def _add_battery(self, first_year: FirstYear, battery: BatteryReplacement) -> None:
        self.battery_replaced = (self.years % with_year_axis(battery.every_years) == 0) & (self.years < self.years[-1])
        self.items["battery_replacement"] = -with_year_axis(battery.cost) * self.battery_replaced * self._price_index
        maintenance = not_none(first_year.cost.maintenance_share) * self.present_value(self._price_index)
        bought = self.costs.battery * (1 - first_year.cost.subsidy_share + maintenance)
        replaced = self.replacement_costs["battery"] - self.present_value_of_items("battery_replacement")
        self.battery_ownership = bought + replaced

    def degradation_factors(self, cause: str) -> Values:
        """Give the share of its first year's output that this cause of savings keeps in each year."""
        return self._degradation.get(cause, 1.0)

    def _escalated(self, saving: Saving, purchases: Values, exports: Values) -> Array:
        bought = purchases * growth_factors(saving.escalation, self._age)
        return self._first_inflation * (bought + exports * growth_factors(saving.export_escalation, self._age))

    def escalated_saving(self, saving: Saving) -> Array:
        """Give a saving's money in each year, with escalation but no degradation."""
        worth = saving.first_year
        return self._escalated(saving, with_year_axis(worth.purchases), with_year_axis(worth.exports))

    def discounted_quantity(self, yearly: Values) -> Values:
        """Discount yearly energy or CO₂ at the real rate, so that a cost divided by it is in today's money."""
        return self.present_value(yearly * self._price_index)

    def present_value(self, yearly: Values) -> Values:
        """Give the present value of money in years 1 onward."""
        return (yearly * self.discount).sum(axis=-1)

    def present_value_of_items(self, *keys: str) -> Values:
        """Give the present value of the sum of these `items`. One that is absent counts as 0."""
        return self.present_value(sum(self.items.get(key, 0.0) for key in keys))

    @cached_property
    def before_finance(self) -> Array:
        """The cash flow from year 0, before tax and loan."""
        return prepend_year_0(-self.costs.extra, self.operating)

    @cached_property
    def after_finance(self) -> Array:
        """The owner's cash flow from year 0, after tax and loan."""
        if not self.financing:
            return self.before_finance
        return prepend_year_0(self.loan - self.costs.extra, sum(self.financing.values(), self.operating))

    @cached_property
    def ownership_cost(self) -> Values:
        """The present cost of the system, energy aside: investment, O&M and replacements, less residual value."""
        later = self.present_value_of_items("maintenance", "replacements", "battery_replacement", "residual_value")
        return self.costs.extra - later

    def table_columns(self) -> dict[str, Array]:
        """Give the columns of one variant's cash flow table, from year 0."""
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
        discounted = self.after_finance * np.r_[1.0, self.discount]
        columns |= {
            "net": self.after_finance,
            "cumulative": self.after_finance.cumsum(),
            "cumulative_discounted": discounted.cumsum(),
        }
        return {key: values + 0.0 for key, values in columns.items()}
