"""EnergyPlus's C API, as compiled code calls it.

A call from Python costs a microsecond for each value, which on a clad building would be a large
share of EnergyPlus's own step.
"""

import ctypes
import re
from collections.abc import Callable, Iterable, Sequence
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

_FUNCTIONS = (
    *("getVariableValue", "getMeterValue", "setActuatorValue", "kindOfSim", "warmupFlag"),
    *("month", "dayOfMonth", "hour", "zoneTimeStepNum", "numTimeStepsInHour"),
)
WEATHER_RUN = 3  # what kindOfSim gives in a weather-file run period


def record_dtype(integers: Iterable[str], floats: Iterable[str] = ()) -> np.dtype:
    """Give the dtype of a record with these integer fields, such as handles and flags, and then these floats."""
    return np.dtype([(name, np.int64) for name in integers] + [(name, np.float64) for name in floats])


class Variable(NamedTuple):
    """One of EnergyPlus's output variables, by its key and name."""

    key: str
    name: str

    def request(self, api: ctypes.CDLL, state: ctypes.c_void_p) -> None:
        """Ask EnergyPlus to provide this variable. The key is escaped, since it is read as a regular expression."""
        api.requestVariable(state, self.name.encode(), re.sub(r"([\\^$.|?*+()\[\]{}])", r"\\\1", self.key).encode())

    def handle(self, api: ctypes.CDLL, state: ctypes.c_void_p) -> int:
        """Give this variable's handle, which is negative while EnergyPlus has none."""
        return int(api.getVariableHandle(state, self.name.encode(), self.key.encode()))


def api_addresses(api: ctypes.CDLL, state: int) -> Records:
    """Give one record with the addresses of the C functions and of EnergyPlus's state."""
    addresses = [ctypes.cast(getattr(api, name), ctypes.c_void_p).value for name in _FUNCTIONS]
    return np.array([(*addresses, state)], record_dtype([*_FUNCTIONS, "state"]))


def is_in_weather_run(api: ctypes.CDLL, state: ctypes.c_void_p) -> bool:
    """Tell whether sizing and warm-up are over."""
    return bool(api.kindOfSim(state) == WEATHER_RUN and not api.warmupFlag(state))


def _c_call_intrinsic(result: types.Type, *parameters: types.Type) -> Callable[..., Any]:
    """Make a numba intrinsic that calls the C function at an address, with EnergyPlus's state as first argument."""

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


call_for_int = _c_call_intrinsic(types.int32)
_call_getter = _c_call_intrinsic(types.float64, types.int32)
_call_setter = _c_call_intrinsic(types.none, types.int32, types.float64)


@inlined
def read_variable(api: Handles, handle: int) -> float:
    return _call_getter(api.getVariableValue, api.state, handle)


@inlined
def read_meter(api: Handles, handle: int) -> float:
    """Give a meter's value in the present zone step: J, or kg for a mass."""
    return _call_getter(api.getMeterValue, api.state, handle)


@inlined
def set_actuator(api: Handles, handle: int, value: float) -> None:
    _call_setter(api.setActuatorValue, api.state, handle, value)
