"""Reads variables of a running EnergyPlus as hourly means, without a change to the model or to its files."""

import ctypes
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solskin.arrays import Array
from solskin.engines.energyplus.live import c_api
from solskin.engines.energyplus.live.c_api import Variable
from solskin.simd.compiling import kernel
from solskin.simd.records import Records


class WantedVariable(NamedTuple):
    """An output variable to record, alone or as a product with another."""

    variable: Variable
    times: Variable | None = None  # by which it is multiplied in each step


@dataclass
class VariableRequest:
    """The output variables to record in a run of `hours`."""

    wanted: list[WantedVariable]
    hours: int


class HourlyMeans(NamedTuple):
    """The hourly means of the recorded variables, and the number of zone steps behind them."""

    means: dict[WantedVariable, Array]  # of those that the engine offers
    steps_per_hour: int
    steps: int


@kernel
def _add_step_to_sums(apis: Records, handles: Array, sums: Array) -> None:
    """Add each variable's present value, times its factor if it has one, to the hour's sums."""
    for index in range(len(sums)):
        variable, times = handles[index, 0], handles[index, 1]
        if variable >= 0:
            sums[index] += c_api.read_variable(apis[0], variable) * (
                c_api.read_variable(apis[0], times) if times >= 0 else 1.0
            )


class VariableRecorder:
    """The callbacks that sum the requested variables by the hour, through the weather-file run."""

    def __init__(self, request: VariableRequest, api: ctypes.CDLL, state: int) -> None:
        self.wanted, self.api, self.state = request.wanted, api, ctypes.c_void_p(state)
        self.addresses = c_api.api_addresses(api, state)
        self.sums, self.handles = np.zeros((request.hours, len(self.wanted))), np.zeros((0, 2), np.int32)
        self.steps = self.steps_per_hour = 0
        for variable in {variable for item in self.wanted for variable in item if variable}:
            variable.request(api, self.state)

    def before_zone_step(self) -> None:
        if self.steps_per_hour or not c_api.is_in_weather_run(self.api, self.state):
            return
        self.steps_per_hour = self.api.numTimeStepsInHour(self.state)
        handles = [[part.handle(self.api, self.state) if part else -1 for part in item] for item in self.wanted]
        self.handles = np.array(handles, np.int32)

    def after_zone_step(self) -> None:
        if self.steps_per_hour:
            _add_step_to_sums(self.addresses, self.handles, self.sums[self.steps // self.steps_per_hour])
            self.steps += 1

    def results(self) -> HourlyMeans:
        columns = zip(self.wanted, self.handles[:, 0], self.sums.T, strict=False)
        means = {item: sums / self.steps_per_hour for item, handle, sums in columns if handle >= 0}
        return HourlyMeans(means, self.steps_per_hour, self.steps)
