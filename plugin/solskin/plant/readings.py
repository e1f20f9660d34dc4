"""What a kernel leaves behind for one variant, and the energy balance of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from solskin.arrays import Numbers
from solskin.physics.wall import wall_heat
from solskin.plant.batch import Address


@dataclass
class Readings:
    traces: dict[Address, Numbers]  # hourly means
    before: Mapping[str, Any]  # the records at the start of the year, and at its end
    after: Mapping[str, Any]
    steps_per_hour: int

    @classmethod
    def of_lane(
        cls, lane: int, traced: Sequence[Address], trace: Numbers, before: Any, after: Any, steps_per_hour: int
    ) -> "Readings":
        first, last = ({part: records[lane] for part, records in state.items()} for state in (before, after))
        return cls(dict(zip(traced, trace[lane], strict=True)), first, last, steps_per_hour)

    def hourly(self, part: str, index: int, name: str) -> Numbers:
        return self.traces[part, index, f"sums.{name}"]

    def total(self, part: str, index: int, name: str) -> float:
        """The sum of the hourly means, whether or not they were traced."""
        if (part, index, f"sums.{name}") in self.traces:
            return float(self.hourly(part, index, name).sum())
        return (
            float(self.after[part][index]["sums"][name] - self.before[part][index]["sums"][name]) / self.steps_per_hour
        )

    def _ledgers(self) -> list[tuple[float, float, float]]:
        """For the zone, each skin and the heat system: net inflow, throughput and rise in stored heat, in J."""
        step = 3600 / self.steps_per_hour
        found: list[Any] = []
        for part in ("zones", "skins", "systems"):
            if part in self.after:
                first, last = self.before[part]["ledger"], self.after[part]["ledger"]
                net, gross = (last["net"] - first["net"]) * step, (last["gross"] - first["gross"]) * step / 2
                found += zip(net, gross, _stored(part, self.after) - _stored(part, self.before), strict=True)
        return found

    @cached_property
    def balance(self) -> tuple[float, float]:
        """Energy unaccounted for, and the year's change in stored heat: each the worst share of any part's flow."""
        ledgers = np.array(self._ledgers())
        net, throughput, stored = ledgers[:, 0], np.maximum(ledgers[:, 1], 3.6e3), ledgers[:, 2]
        return float(np.max(np.abs(net - stored) / throughput)), float(np.max(np.abs(stored) / throughput))


def _stored(part: str, state: Mapping[str, Any]) -> Any:
    records = state[part]
    if part == "zones":
        surfaces = state["surfaces"]
        return records["capacity"] * records["temp_air"] + surfaces["area"] @ wall_heat(surfaces["wall"])
    if part == "skins":
        return records["capacity"] * records["temp"]
    store, soil = records["store"], records["boreholes"]
    return store["capacity"] * store["temps"].sum(axis=-1) + soil["capacity"] * soil["temp"]
