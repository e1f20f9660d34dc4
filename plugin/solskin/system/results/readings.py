"""What a kernel leaves behind for one variant, and the energy balance of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solskin.arrays import Array
from solskin.constants import HOUR
from solskin.physics.building.wall import stored_heat
from solskin.system.batch import FieldAddress, State

_MIN_THROUGHPUT = HOUR  # J, or 1 Wh: a part that is all but idle is judged against this


class BalanceError(NamedTuple):
    """How well energy is conserved, as the worst share of any part's heat flow: the zone, a skin or the heat system."""

    error: float  # energy unaccounted for
    drift: float  # the year's change in stored heat


@dataclass
class Readings:
    """One variant's hourly traces, and its records before and after the year."""

    traces: dict[FieldAddress, Array]  # hourly means
    before: State  # the records at the start of the year, and at its end
    after: State
    steps_per_hour: int
    balance: BalanceError

    @classmethod
    def split_batch(
        cls, traced: Sequence[FieldAddress], trace: Array, before: State, after: State, steps_per_hour: int
    ) -> list["Readings"]:
        """Split a batch's traces and records into the readings of each variant."""
        readings = []
        for lane, balance in enumerate(_balance_errors(before, after, HOUR / steps_per_hour)):
            first = {part: records[lane] for part, records in before.items()}
            last = {part: records[lane] for part, records in after.items()}
            readings.append(cls(dict(zip(traced, trace[lane], strict=True)), first, last, steps_per_hour, balance))
        return readings

    def hourly(self, part: str, index: int, name: str) -> Array:
        """Give the hourly means of one of a record's traced sums."""
        return self.traces[part, index, f"sums.{name}"]

    def mean_by_area(self, part: str, areas: Mapping[int, float], name: str) -> Array:
        """Give the area-weighted hourly means over some of a part's records, whose areas are given by index."""
        if len(areas) == 1:
            return self.hourly(part, next(iter(areas)), name)
        weighted = sum(area * self.hourly(part, index, name) for index, area in areas.items())
        return np.asarray(weighted) / sum(areas.values())

    def annual_sum(self, part: str, index: int, name: str) -> float:
        """Give the year's sum of the hourly means, whether or not they were traced."""
        if (part, index, f"sums.{name}") in self.traces:
            return float(self.hourly(part, index, name).sum())
        before, after = (state[part][index]["sums"][name] for state in (self.before, self.after))
        return float(after - before) / self.steps_per_hour

    def stored_rise_kwh(self, part: str, index: int) -> float:
        """Give the year's rise in the heat that a record holds, in kWh."""
        before, after = ({part: state[part][None]} for state in (self.before, self.after))
        return float((_stored_joules(part, after) - _stored_joules(part, before))[0, index]) / (1000 * HOUR)


def _balance_errors(before: State, after: State, step: float) -> list[BalanceError]:
    parts = [part for part in ("zones", "skins", "systems") if part in after]

    def energy_flow(column: str) -> Array:
        return np.hstack([after[part]["balance"][column] - before[part]["balance"][column] for part in parts]) * step

    throughput = np.maximum(energy_flow("gross") / 2, _MIN_THROUGHPUT)
    stored = np.hstack([_stored_joules(part, after) - _stored_joules(part, before) for part in parts])
    errors = np.max(np.abs(energy_flow("net") - stored) / throughput, axis=1)
    drifts = np.max(np.abs(stored) / throughput, axis=1)
    return list(map(BalanceError, errors.tolist(), drifts.tolist()))


def _stored_joules(part: str, state: State) -> Array:
    """Give the heat in J above 0 °C in each record of a part, with shape (variants, records). A skin's is per m²."""
    records = state[part]
    if part == "zones":
        surfaces = state["surfaces"]
        in_walls = np.sum(surfaces["area"] * stored_heat(surfaces["wall"]), axis=1, keepdims=True)
        return records["capacity"] * records["temp_air"] + in_walls
    if part == "skins":
        return records["capacity"] * records["temp"]
    store, soil = records["store"], records["boreholes"]
    return store["capacity"] * store["temps"].sum(axis=-1) + soil["capacity"] * soil["temp"]
