"""What a saving of one carrier is worth."""

from typing import NamedTuple

from solskin.arrays import Array, Values


class Worth(NamedTuple):
    """The worth of some energy: in purchases, in kWh of primary energy, in kg of CO₂, and in earnings from exports."""

    purchases: Values
    primary: Values
    co2: Values
    exports: Values = 0.0

    @property
    def money(self) -> Values:
        return self.purchases + self.exports


class Saving(NamedTuple):
    """One cause's saving of one carrier, at today's prices."""

    cause: str
    kwh: Values
    first_year: Worth
    escalation: Values
    export_escalation: Values
    co2_change: Values
    by_year: Worth | None = None  # with the years on the last axis, where they are no multiple of the first


class Rate(NamedTuple):
    """A price or a factor: a number, which may be an array of draws, times a weight for each hour."""

    level: Values
    weights: Array | None = None

    def annual_total(self, kwh: Array) -> Values:
        """Give the year's total cost, primary energy or CO₂ of these hourly kWh."""
        return self.level * (kwh.sum() if self.weights is None else self.weights @ kwh)
