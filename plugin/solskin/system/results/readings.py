"""What a kernel leaves behind for one variant, and the energy balance of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solskin.arrays import Array
from solskin.constants import HOUR
from solskin.physics.building.wall import stored_heat
from solskin.system.batch import FieldAddress, State

_LEAST_FLOW = HOUR  # J, or 1 Wh: a part that is all but idle is judged against this


class BalanceError(NamedTuple):
    """Each is the worst share of any part's flow: of the zone, a skin or the heat system."""

    error: float  # energy unaccounted for
    drift: float  # the year's change in stored heat


@dataclass
class Readings:
    traces: dict[FieldAddress, Array]  # hourly means
    before: State  # the records at the start of the year, and at its end
    after: State
    steps_per_hour: int
    balance: BalanceError

    @classmethod
    def of_batch(
        cls, traced: Sequence[FieldAddress], trace: Array, before: State, after: State, steps_per_hour: int
    ) -> list["Readings"]:
        """One for each variant."""
        found = []
        for lane, balance in enumerate(_balances(before, after, HOUR / steps_per_hour)):
            first = {part: records[lane] for part, records in before.items()}
            last = {part: records[lane] for part, records in after.items()}
            found.append(cls(dict(zip(traced, trace[lane], strict=True)), first, last, steps_per_hour, balance))
        return found

    def hourly(self, part: str, index: int, name: str) -> Array:
        return self.traces[part, index, f"sums.{name}"]

    def mean_by_area(self, part: str, areas: Mapping[int, float], name: str) -> Array:
        """Over some of a part's records, given by their index."""
        if len(areas) == 1:
            return self.hourly(part, next(iter(areas)), name)
        return np.asarray(sum(area * self.hourly(part, index, name) for index, area in areas.items())) / sum(
            areas.values()
        )

    def total(self, part: str, index: int, name: str) -> float:
        """The sum of the hourly means, whether or not they were traced."""
        if (part, index, f"sums.{name}") in self.traces:
            return float(self.hourly(part, index, name).sum())
        return (
            float(self.after[part][index]["sums"][name] - self.before[part][index]["sums"][name]) / self.steps_per_hour
        )

    def stored_kwh(self, part: str, index: int) -> float:
        """The year's rise in a record's heat."""
        before, after = ({part: state[part][None]} for state in (self.before, self.after))
        return float((_stored(part, after) - _stored(part, before))[0, index]) / (1000 * HOUR)


def _balances(before: State, after: State, step: float) -> list[BalanceError]:
    parts = [part for part in ("zones", "skins", "systems") if part in after]

    def booked(column: str) -> Array:
        return np.hstack([after[part]["balance"][column] - before[part]["balance"][column] for part in parts]) * step

    throughput = np.maximum(booked("gross") / 2, _LEAST_FLOW)
    stored = np.hstack([_stored(part, after) - _stored(part, before) for part in parts])
    errors = np.max(np.abs(booked("net") - stored) / throughput, axis=1)
    drifts = np.max(np.abs(stored) / throughput, axis=1)
    return list(map(BalanceError, errors.tolist(), drifts.tolist()))


def _stored(part: str, state: State) -> Array:
    """J above 0 °C in each record of a part, with shape (variants, records). A skin's is per m²."""
    records = state[part]
    if part == "zones":
        surfaces = state["surfaces"]
        in_walls = np.sum(surfaces["area"] * stored_heat(surfaces["wall"]), axis=1, keepdims=True)
        return records["capacity"] * records["temp_air"] + in_walls
    if part == "skins":
        return records["capacity"] * records["temp"]
    store, soil = records["store"], records["boreholes"]
    return store["capacity"] * store["temps"].sum(axis=-1) + soil["capacity"] * soil["temp"]
