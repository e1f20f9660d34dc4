"""EnergyPlus's C API, as compiled code calls it.

A call from Python costs a microsecond for each value, which on a clad building would be a large
share of EnergyPlus's own step.
"""

import ctypes
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import intrinsic

from solskin.simd.compiling import inlined
from solskin.simd.records import Records

Handles = Any  # a record of one of the dtypes in this folder, as numba sees it

FUNCTIONS = (
    *("getVariableValue", "getMeterValue", "setActuatorValue", "kindOfSim", "warmupFlag"),
    *("month", "dayOfMonth", "hour", "zoneTimeStepNum", "numTimeStepsInHour"),
)
API = np.dtype([(name, np.int64) for name in (*FUNCTIONS, "state")])  # their addresses, and that of the engine's state
WEATHER_RUN = 3  # a kind of simulation


class Variable(NamedTuple):
    """One of EnergyPlus's outputs."""

    key: str
    name: str

    def request(self, api: ctypes.CDLL, state: ctypes.c_void_p) -> None:
        """EnergyPlus reads the key of a requested variable as a regular expression."""
        api.requestVariable(state, self.name.encode(), re.sub(r"([\\^$.|?*+()\[\]{}])", r"\\\1", self.key).encode())

    def handle(self, api: ctypes.CDLL, state: ctypes.c_void_p) -> int:
        """Negative where there is none yet."""
        return int(api.getVariableHandle(state, self.name.encode(), self.key.encode()))


def api_addresses(api: ctypes.CDLL, state: int) -> Records:
    """One record of `API`."""
    addresses = [ctypes.cast(getattr(api, name), ctypes.c_void_p).value for name in FUNCTIONS]
    return np.array([(*addresses, state)], API)


def is_in_weather_run(api: ctypes.CDLL, state: ctypes.c_void_p) -> bool:
    """Whether sizing and warm-up are over."""
    return bool(api.kindOfSim(state) == WEATHER_RUN and not api.warmupFlag(state))


def _c_call(result: types.Type, *parameters: types.Type) -> Callable[..., Any]:
    """An intrinsic that calls a C function at an address, with EnergyPlus's state as its first argument."""

    def build(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
    ) -> ir.Value:
        kinds = [context.get_value_type(kind) for kind in (types.voidptr, *parameters)]
        returned = ir.VoidType() if result is types.none else context.get_value_type(result)
        function = builder.inttoptr(values[0], ir.FunctionType(returned, kinds).as_pointer())
        value = builder.call(function, [builder.inttoptr(values[1], kinds[0]), *values[2:]])
        return context.get_dummy_value() if result is types.none else value

    typed = result(types.int64, types.int64, *parameters), build
    forms = (lambda c, f, s: typed, lambda c, f, s, handle: typed, lambda c, f, s, handle, value: typed)
    return intrinsic(forms[len(parameters)])


call_for_int = _c_call(types.int32)
_get = _c_call(types.float64, types.int32)
_set = _c_call(types.none, types.int32, types.float64)


@inlined
def read_variable(api: Handles, handle: int) -> float:
    return _get(api.getVariableValue, api.state, handle)


@inlined
def read_meter(api: Handles, handle: int) -> float:
    """Joules in the present zone step."""
    return _get(api.getMeterValue, api.state, handle)


@inlined
def set_actuator(api: Handles, handle: int, value: float) -> None:
    _set(api.setActuatorValue, api.state, handle, value)
