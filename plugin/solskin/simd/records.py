"""Named records of numbers, filled in Python one variant at a time and read by kernels as lanes."""

import inspect
from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, TypeAlias, get_args, get_origin

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import intrinsic, models, register_model
from numpy.typing import NDArray

from solskin.simd.lanes import WIDTH
from solskin.simd.lowering import LANES, Build

FilledRecord: TypeAlias = np.void  # one variant's record as Python holds it, read by `record["name"]`
Records: TypeAlias = NDArray[np.void]  # an array of them


class Record:
    """The base of all records. Annotate fields as `Lanes`, as a record, or as `Annotated[list[either], length]`."""

    dtype: ClassVar[np.dtype[np.void]]

    def __init_subclass__(cls) -> None:
        cls.dtype = np.dtype([(name, *_field_format(kind)) for name, kind in inspect.get_annotations(cls).items()])

    @classmethod
    def new(cls, **values: object) -> FilledRecord:
        """Make one variant's record from the values of its fields. What is not given is 0."""
        record = np.frombuffer(bytearray(cls.dtype.itemsize), cls.dtype)[0]
        for name, value in values.items():
            record[name] = value
        return record


def copy_record(record: FilledRecord) -> FilledRecord:
    """Copy a record as bytes. numpy's own copy goes field by field, which takes twenty times as long."""
    return np.frombuffer(bytearray(record.tobytes()), record.dtype)[0]


def with_attributes(record: FilledRecord) -> Any:
    """View a record's memory with its fields as attributes, for inlined functions that are called from Python."""
    return record.view((np.record, record.dtype))


def _field_format(kind: object) -> tuple[object, ...]:
    if get_origin(kind) is Annotated:
        sequence, length = get_args(kind)
        return *_field_format(get_args(sequence)[0]), (length,)
    return (getattr(kind, "dtype", np.float64),)


class _LanesRecordType(types.Record):
    """numba's type for a record whose numbers are lanes."""

    @property
    def dtype(self) -> np.dtype[np.void]:
        """A stand-in of the right size: numba asks numpy for a record's size, and numpy knows no lanes."""
        return np.dtype((np.void, self.size))


register_model(_LanesRecordType)(models.RecordModel)


def _type_with_lanes(scalar: types.Type) -> types.Type:
    """Give the numba type that has lanes in place of each of this type's numbers."""
    if isinstance(scalar, types.NestedArray):
        return types.NestedArray(_type_with_lanes(scalar.dtype), scalar.shape)
    if isinstance(scalar, types.Record):
        named = scalar.fields.items()
        fields = [
            (name, {"type": _type_with_lanes(field.type), "offset": field.offset * WIDTH}) for name, field in named
        ]
        return _LanesRecordType(fields, scalar.size * WIDTH, aligned=True)
    return LANES


def _view_builder(numbers: types.Array, result: types.Array, size: int) -> Build:
    """Give the builder of a view of the same memory, with one item of `size` bytes for each entry of the first axis."""

    def build(context: BaseContext, builder: ir.IRBuilder, _: Signature, values: Sequence[ir.Value]) -> ir.Value:
        source = context.make_array(numbers)(context, builder, values[0])
        view = context.make_array(result)(context, builder)
        stride = context.get_constant(types.intp, size)
        context.populate_array(
            view,
            data=builder.bitcast(source.data, view.data.type),
            shape=[builder.extract_value(source.shape, 0)],
            strides=[stride],
            itemsize=stride,
            meminfo=None,
        )
        return view._getvalue()

    return build


@intrinsic
def as_records(context: BaseContext, numbers: types.Array, dtype: types.DType) -> tuple[Signature, Build]:
    """View floats of shape (records, fields, WIDTH) as records whose fields are lanes."""
    record = _type_with_lanes(dtype.dtype)
    result = types.Array(record, 1, "C")
    return result(numbers, dtype), _view_builder(numbers, result, record.size)


@intrinsic
def as_lanes(context: BaseContext, numbers: types.Array) -> tuple[Signature, Build]:
    """View floats of shape (entries, WIDTH) as lanes."""
    result = types.Array(LANES, 1, "C")
    return result(numbers), _view_builder(numbers, result, 8 * WIDTH)
