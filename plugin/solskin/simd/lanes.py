"""`Lanes`: one quantity in eight variants at once, as a SIMD vector that numba can compile.

Time steps follow one another, so the only work that can run in parallel is that of different
variants. With this type the physics reads as scalar code and still fills the processor's vector
units. The one rule: variants cannot take different branches, so write `where(test, a, b)` for `if`.

Every function here also works in plain Python, on floats and arrays.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.extending import lower_builtin, lower_cast, models, register_model, type_callable

WIDTH = 8

# To a type checker these are whatever behaves like a number: a float, an array or a vector.
Lanes: TypeAlias = Any
Mask: TypeAlias = Any

_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_INTS = ir.VectorType(ir.IntType(32), WIDTH)
_BITS = ir.VectorType(ir.IntType(1), WIDTH)
_FUSED = ("contract", "arcp")


class LanesType(types.Type):
    bitwidth = 64 * WIDTH

    def __init__(self) -> None:
        super().__init__("Lanes")

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Float | types.Integer) else None

    def unify(self, context: Any, other: Any) -> Any:
        return self if isinstance(other, types.Float | types.Integer) else None


class MaskType(types.Type):
    def __init__(self) -> None:
        super().__init__("Mask")


LANES = LanesType()
_MASK = MaskType()


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    """In memory the vector sits in a packed struct, so that no alignment is assumed."""

    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _DOUBLES)

    def get_data_type(self) -> Any:
        return ir.LiteralStructType([_DOUBLES], packed=True)

    def as_data(self, builder: Any, value: Any) -> Any:
        return builder.insert_value(self.get_data_type()(ir.Undefined), value, 0)

    def from_data(self, builder: Any, value: Any) -> Any:
        return builder.extract_value(value, 0)


@register_model(MaskType)
class _MaskModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _BITS)


def _lane(index: int) -> Any:
    return ir.IntType(32)(index)


def _all(value: float) -> Any:
    return _DOUBLES([float(value)] * WIDTH)


@lower_cast(types.Float, LanesType)
@lower_cast(types.Integer, LanesType)
def _broadcast(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    value = context.cast(builder, value, source, types.float64)
    vector = builder.insert_element(_DOUBLES(ir.Undefined), value, _lane(0))
    return builder.shuffle_vector(vector, vector, _INTS([0] * WIDTH))


def _emit(function: Any, result: Any, *operands: Any, build: Callable[..., Any]) -> None:
    """Teach numba `function`. A plain number among the operands is copied to every lane."""
    is_operator = getattr(function, "__module__", "") in ("_operator", "builtins")

    def result_type(*given: Any) -> Any:
        fits = all(
            have == want or (want == LANES and isinstance(have, types.Float | types.Integer))
            for have, want in zip(given, operands, strict=True)
        )
        ours = not is_operator or any(have in (LANES, _MASK) for have in given)
        return result if fits and ours else None

    typers = (
        lambda a: result_type(a),
        lambda a, b: result_type(a, b),
        lambda a, b, c: result_type(a, b, c),
    )
    type_callable(function)(lambda context: typers[len(operands) - 1])

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        casts = zip(values, signature.args, operands, strict=True)
        return build(builder, *(context.cast(builder, *cast) for cast in casts))

    if not is_operator:
        lower_builtin(function, types.VarArg(types.Any))(lower)
        return
    lower_builtin(function, *operands)(lower)
    if operands == (LANES, LANES):
        lower_builtin(function, LANES, types.Number)(lower)
        lower_builtin(function, types.Number, LANES)(lower)


def _arithmetic(instruction: str) -> Callable[..., Any]:
    return lambda builder, a, b: getattr(builder, instruction)(a, b, flags=_FUSED)


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


def _choice(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(symbol, a, b), a, b)


def _llvm(name: str) -> Callable[..., Any]:
    def build(builder: Any, a: Any) -> Any:
        kind = ir.FunctionType(_DOUBLES, [_DOUBLES])
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
        return builder.call(function, [a])

    return build


def where(test: Mask, then: Lanes, otherwise: Lanes) -> Lanes:
    return np.asarray(np.where(test, then, otherwise))[()]


def minimum(a: Lanes, b: Lanes) -> Lanes:
    return np.minimum(a, b)


def maximum(a: Lanes, b: Lanes) -> Lanes:
    return np.maximum(a, b)


def sqrt(x: Lanes) -> Lanes:
    return np.sqrt(x)


def floor(x: Lanes) -> Lanes:
    return np.floor(x)


def any_of(test: Mask) -> bool:
    """Whether any variant needs a piece of work, so that the rest of the time it is skipped."""
    return bool(np.any(test))


def common(x: Lanes) -> int:
    """A count, index or switch that all variants of a batch share."""
    return int(x)


def first(x: Lanes) -> float:
    """The first variant's value."""
    return float(x)


def rough_log2(x: Lanes) -> Lanes:
    """log₂ x to within 0.09, read off the bits of a float."""
    return np.log2(x)


def rough_exp2(x: Lanes) -> Lanes:
    """2ˣ to within 6 %, and exact for whole x from -126 to 127."""
    return np.exp2(x)


def rough_inverse_cbrt(x: Lanes) -> Lanes:
    """x^(-1/3) to within 4 %, by dividing a float's exponent."""
    return 1 / np.cbrt(x)


def pick(table: Any, index: Lanes) -> Lanes:
    """Each variant's own entry of its own table."""
    return table[int(index)]


def _any_of(builder: Any, test: Any) -> Any:
    return builder.icmp_unsigned("!=", builder.bitcast(test, ir.IntType(WIDTH)), ir.IntType(WIDTH)(0))


def _common(builder: Any, x: Any) -> Any:
    return builder.fptosi(builder.extract_element(x, _lane(0)), ir.IntType(64))


def _rough_log2(builder: Any, x: Any) -> Any:
    bits = builder.sitofp(builder.bitcast(builder.fptrunc(x, _FLOATS), _INTS), _DOUBLES)
    return builder.fsub(builder.fmul(bits, _all(2.0**-23)), _all(127))


def _rough_exp2(builder: Any, x: Any) -> Any:
    bits = builder.fptosi(builder.fmul(builder.fadd(x, _all(127)), _all(2.0**23)), _INTS)
    return builder.fpext(builder.bitcast(bits, _FLOATS), _DOUBLES)


def _rough_inverse_cbrt(builder: Any, x: Any) -> Any:
    longs = ir.VectorType(ir.IntType(64), WIDTH)
    high = builder.lshr(builder.bitcast(x, longs), longs([32] * WIDTH))
    third = builder.mul(high, longs([0x55555555] * WIDTH))
    return builder.bitcast(builder.sub(longs([0x553EF0FF289DD796] * WIDTH), third), _DOUBLES)


@type_callable(pick)
def _type_pick(context: Any) -> Any:
    return lambda table, index: LANES


@lower_builtin(pick, types.Array, LanesType)
def _pick(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    table = context.make_array(signature.args[0])(context, builder, values[0])
    numbers = builder.bitcast(table.data, ir.DoubleType().as_pointer())
    rows = builder.fptosi(values[1], _INTS)
    picked = _DOUBLES(ir.Undefined)
    for lane in map(_lane, range(WIDTH)):
        offset = builder.add(builder.mul(builder.extract_element(rows, lane), _lane(WIDTH)), lane)
        picked = builder.insert_element(picked, builder.load(builder.gep(numbers, [offset])), lane)
    return picked


for _name, _code in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    for _spelling in (_name, "i" + _name):
        _emit(getattr(operator, _spelling), LANES, LANES, LANES, build=_arithmetic(_code))
for _name, _code in (("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">=")):
    _emit(getattr(operator, _name), _MASK, LANES, LANES, build=_comparison(_code))
_emit(operator.neg, LANES, LANES, build=lambda builder, a: builder.fneg(a))
_emit(operator.and_, _MASK, _MASK, _MASK, build=lambda builder, a, b: builder.and_(a, b))
_emit(operator.or_, _MASK, _MASK, _MASK, build=lambda builder, a, b: builder.or_(a, b))
_emit(abs, LANES, LANES, build=_llvm("fabs"))
_emit(sqrt, LANES, LANES, build=_llvm("sqrt"))
_emit(floor, LANES, LANES, build=_llvm("floor"))
_emit(minimum, LANES, LANES, LANES, build=_choice("<"))
_emit(maximum, LANES, LANES, LANES, build=_choice(">"))
_emit(where, LANES, _MASK, LANES, LANES, build=lambda builder, *parts: builder.select(*parts))
_emit(any_of, types.boolean, _MASK, build=_any_of)
_emit(first, types.float64, LANES, build=lambda builder, x: builder.extract_element(x, _lane(0)))
_emit(common, types.int64, LANES, build=_common)
_emit(rough_log2, LANES, LANES, build=_rough_log2)
_emit(rough_inverse_cbrt, LANES, LANES, build=_rough_inverse_cbrt)
_emit(rough_exp2, LANES, LANES, build=_rough_exp2)
