"""What a saving of one carrier is worth."""

from typing import NamedTuple

import numpy as np

from solskin.arrays import Array, Values


class MoneyEnergyCo2(NamedTuple):
    """The worth of some energy: in money, in kWh of primary energy and in kg of CO₂."""

    money: Values
    primary: Values
    co2: Values


class Saving(NamedTuple):
    """One cause's saving of one carrier, at today's prices."""

    cause: str
    kwh: Values
    first_year: MoneyEnergyCo2
    escalation: Values
    co2_change: Values
    by_year: MoneyEnergyCo2 | None = None  # with the years on the last axis, where they are no multiple of the first


class Rate(NamedTuple):
    """A price or a factor: a number, which may be an array of draws, times a weight for each hour."""

    level: Values
    weights: Array | None = None

    def annual_total(self, kwh: Array) -> Values:
        """Give the year's total cost, primary energy or CO₂ of these hourly kWh."""
        return self.level * (kwh.sum() if self.weights is None else self.weights @ kwh)


def pv_saving(kwh: Array, years: MoneyEnergyCo2, escalation: Values, co2_change: Values) -> Saving:
    """Make the saving of PV electricity from its hourly kWh and its worth, which has the years on its last axis."""
    first = MoneyEnergyCo2(*(np.asarray(values)[..., 0][()] for values in years))
    return Saving("electricity", kwh.sum(), first, escalation, co2_change, years)
