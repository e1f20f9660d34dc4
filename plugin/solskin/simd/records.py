"""Named records of numbers, filled in Python one variant at a time and read by kernels as lanes."""

import inspect
from typing import Annotated, Any, ClassVar, get_args, get_origin

import numpy as np
from numba import types
from numba.extending import intrinsic, models, register_model

from solskin.simd.lanes import LANES, WIDTH


class Record:
    """Annotate fields as `Lanes`, as another record, or as `Annotated[either, length]`."""

    dtype: ClassVar[np.dtype[np.void]]

    def __init_subclass__(cls) -> None:
        cls.dtype = np.dtype([(name, *_format(kind)) for name, kind in inspect.get_annotations(cls).items()])

    @classmethod
    def new(cls, **values: Any) -> Any:
        """One variant's record, read by `record["name"]`. What is not given is 0."""
        record = np.zeros(1, cls.dtype)[0]
        for name, value in values.items():
            record[name] = value
        return record


def _format(kind: Any) -> tuple[Any, ...]:
    if get_origin(kind) is Annotated:
        element, length = get_args(kind)
        return *_format(element), (length,)
    return (getattr(kind, "dtype", np.float64),)


class _WideRecord(types.Record):
    @property
    def dtype(self) -> Any:
        """numba asks numpy for a record's size, and numpy knows no lanes."""
        return np.dtype((np.void, self.size))


register_model(_WideRecord)(models.RecordModel)


def _widen(scalar: Any) -> Any:
    if isinstance(scalar, types.NestedArray):
        return types.NestedArray(_widen(scalar.dtype), scalar.shape)
    if isinstance(scalar, types.Record):
        fields = [
            (name, {"type": _widen(field.type), "offset": field.offset * WIDTH})
            for name, field in scalar.fields.items()
        ]
        return _WideRecord(fields, scalar.size * WIDTH, aligned=True)
    return LANES


@intrinsic
def as_records(context: Any, numbers: Any, dtype: Any) -> Any:
    """View floats of shape (records, fields, WIDTH) as records whose fields are lanes."""
    record = _widen(dtype.dtype)
    result = types.Array(record, 1, "C")

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        source = context.make_array(numbers)(context, builder, values[0])
        view = context.make_array(result)(context, builder)
        size = context.get_constant(types.intp, record.size)
        context.populate_array(
            view,
            data=builder.bitcast(source.data, view.data.type),
            shape=[builder.extract_value(source.shape, 0)],
            strides=[size],
            itemsize=size,
            meminfo=None,
        )
        return view._getvalue()

    return result(numbers, dtype), build
