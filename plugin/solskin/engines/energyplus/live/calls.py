"""EnergyPlus's C API, as compiled code calls it.

A call from Python costs a microsecond for each value, which on a clad building would be a large
share of EnergyPlus's own step.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import intrinsic

from solskin.simd.compiling import inlined

Handles = Any  # a record of one of the dtypes in this folder, as numba sees it

FUNCTIONS = (
    *("getVariableValue", "getMeterValue", "setActuatorValue", "kindOfSim", "warmupFlag"),
    *("month", "dayOfMonth", "hour", "zoneTimeStepNum", "numTimeStepsInHour"),
)
API = np.dtype([(name, np.int64) for name in (*FUNCTIONS, "state")])  # their addresses, and that of the engine's state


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


ask = _c_call(types.int32)
_get = _c_call(types.float64, types.int32)
_set = _c_call(types.none, types.int32, types.float64)


@inlined
def read(api: Handles, handle: int) -> float:
    return _get(api.getVariableValue, api.state, handle)


@inlined
def read_meter(api: Handles, handle: int) -> float:
    """Joules in the present zone step."""
    return _get(api.getMeterValue, api.state, handle)


@inlined
def actuate(api: Handles, handle: int, value: float) -> None:
    _set(api.setActuatorValue, api.state, handle, value)
