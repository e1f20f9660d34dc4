"""What a saving of one carrier is worth."""

from typing import NamedTuple

import numpy as np

from solskin.arrays import Numbers, Values


class Worth(NamedTuple):
    money: Values
    primary: Values
    co2: Values


class Stream(NamedTuple):
    """One cause's saving of one carrier, at today's prices."""

    cause: str
    kwh: Values
    first_year: Worth
    escalation: Values
    co2_change: Values
    by_year: Worth | None = None  # with the years on the last axis, where they are no multiple of the first


class Rate(NamedTuple):
    """A price or a factor: a number, which may be an array of draws, times a weight for each hour."""

    level: Values
    weights: Numbers | None = None

    def of(self, kwh: Numbers) -> Values:
        return self.level * (kwh.sum() if self.weights is None else self.weights @ kwh)


def ageing(kwh: Numbers, years: Worth, escalation: Values, co2_change: Values) -> Stream:
    """Of electricity, whose worth has the years on its last axis."""
    first = Worth(*(np.asarray(values)[..., 0][()] for values in years))
    return Stream("electricity", kwh.sum(), first, escalation, co2_change, years)
