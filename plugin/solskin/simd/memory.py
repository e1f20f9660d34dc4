"""A hint that keeps a kernel from waiting for memory. It changes no result."""

from collections.abc import Sequence

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import intrinsic

from solskin.simd.lowering import Build

_CACHE_LINE = 64  # bytes that the processor fetches at once
PER_LINE = _CACHE_LINE // 8  # floats
_BYTES, _INT = ir.IntType(8).as_pointer(), ir.IntType(32)
_READ, _NEAREST_CACHE, _DATA = _INT(0), _INT(3), _INT(1)


@intrinsic
def prefetch(context: BaseContext, array: types.Array, index: types.Integer) -> tuple[Signature, Build]:
    """Start to fetch an item of a contiguous array. It may lie beyond the end."""

    def build(context: BaseContext, builder: ir.IRBuilder, _: Signature, values: Sequence[ir.Value]) -> ir.Value:
        item = builder.gep(context.make_array(array)(context, builder, values[0]).data, [values[1]])
        kind = ir.FunctionType(ir.VoidType(), [_BYTES, _INT, _INT, _INT])
        fetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for offset in range(0, context.get_abi_sizeof(context.get_data_type(array.dtype)), _CACHE_LINE):
            line = builder.gep(builder.bitcast(item, _BYTES), [_INT(offset)])
            builder.call(fetch, [line, _READ, _NEAREST_CACHE, _DATA])
        return context.get_dummy_value()

    return types.none(array, types.intp), build
