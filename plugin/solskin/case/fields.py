"""What every table of a case shares: strict keys, bounded numbers, paths and hourly inputs."""

import math
import os
import re
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    WithJsonSchema,
    model_validator,
)

from solskin.bundled import is_sample, weather_path
from solskin.errors import InputError, suggest
from solskin.files.text import locate

FOLDER: ContextVar[Path] = ContextVar("folder", default=Path())


class KeyFaultError(InputError):
    """A fault that a table's own check finds in one of its keys."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(f"{key}: {message}")
        self.key, self.message = key, message


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if isinstance(given, dict):
            known = cls.__pydantic_fields__
            for key in given:
                if key not in known:
                    raise KeyFaultError(str(key), f"there is no such key here. {suggest(str(key), known, 40)}")
        return given

    def states(self, key: str) -> bool:
        return key in self.model_fields_set and getattr(self, key) is not None

    def fill(self, **defaults: Any) -> None:
        """Supply defaults that depend on other keys. They still count as not given."""
        for key, value in defaults.items():
            if self.__dict__[key] is None:
                self.__dict__[key] = value

    def refuse(self, keys: str, reason: str) -> None:
        for key in keys.split():
            if self.states(key):
                raise KeyFaultError(key, f"{reason} Remove this key.")

    def require(self, keys: str, reason: str) -> None:
        for key in keys.split():
            if getattr(self, key) is None:
                raise KeyFaultError(key, f"this key is missing. {reason}")


def check_number(value: Any, low: float, high: float, above: bool = False) -> float:
    if hasattr(value, "item") and getattr(value, "ndim", 1) == 0:
        value = value.item()
    span = f"{'above' if above else 'from'} {low:g} {'and up ' if above else ''}to {high:g}"
    if high >= 1e15 and not above:
        span = f"of {low:g} or more" if low > -1e15 else "of any size"
    if isinstance(value, bool) or not isinstance(value, int | float) or not -1e300 < value < 1e300:
        raise ValueError(f"{value!r} is not a number. Give one {span}, with a decimal point and no quotes or unit.")
    if not low <= value <= high or (above and value == low):
        percent = high <= 1.2 and abs(value) > min(0.5, 5 * max(-low, high)) and low <= value / 100 <= high
        hint = f" Rates and shares are fractions: for {value:g} %, write {value / 100:g}." if percent else ""
        raise ValueError(f"{value:g} is out of range. Give a number {span}.{hint}")
    return float(value)


class Range:
    """Marks a field with its valid range, which studies and the reference page read."""

    def __init__(self, low: float, high: float, above: bool = False, whole: bool = False) -> None:
        self.low, self.high, self.above, self.whole = low, high, above, whole

    def check(self, value: Any) -> float:
        number = check_number(value, self.low, self.high, self.above)
        if self.whole and number != math.floor(number):
            raise ValueError(f"{value:g} is not a whole number.")
        return int(number) if self.whole else number

    def schema(self) -> dict[str, Any]:
        bounds = {"exclusiveMinimum" if self.above else "minimum": self.low, "maximum": self.high}
        return {"type": "integer" if self.whole else "number", **bounds}


def _field(default: Any, description: str, valid: Range, check: Any, schema: dict[str, Any]) -> Any:
    field = Field(default, description=description)
    optional = default is None
    field.metadata += [
        valid,
        PlainValidator(lambda value: None if optional and value is None else check(value)),
        PlainSerializer(lambda value: value.model_dump(exclude_none=True) if isinstance(value, Table) else value),
        WithJsonSchema(schema),
    ]
    return field


def number(default: Any, low: float, high: float, description: str, *, above: bool = False, whole: bool = False) -> Any:
    valid = Range(low, high, above, whole)
    return _field(default, description, valid, valid.check, valid.schema())


def find_file(name: Any) -> str:
    if not isinstance(name, str | os.PathLike):
        raise ValueError(f"{name!r} is not a path. Give it in quotes.")
    name = os.fspath(name)
    if is_sample(name):
        try:
            weather_path(name.lower())
        except InputError as error:
            raise ValueError(str(error)) from None
        return str(name.lower())
    if any(char < " " for char in name):
        raise ValueError(f"in {name!r} a backslash became a control character. Use single quotes or forward slashes.")
    path = locate(name, FOLDER.get())
    if not os.path.exists(path) or os.path.isdir(path):
        raise ValueError(f"there is no file {path}. Paths in a case are relative to the case file.")
    return str(path)


def _plain_word(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _one_or_many(value: Any) -> Any:
    return (value,) if isinstance(value, str) else value


def _not_blank(value: str) -> str:
    if not value.strip():
        raise ValueError("the name is empty.")
    return value


Word = BeforeValidator(_plain_word)  # for choices, whose letter case does not matter
File = Annotated[str, BeforeValidator(find_file)]
Name = Annotated[str, AfterValidator(_not_blank)]
Names = Annotated[tuple[Name, ...], BeforeValidator(_one_or_many, json_schema_input_type=str | list[str])]


class Series(Table):
    """A column of a file, with a row for each hour of the year."""

    file: File = Field(description="A CSV or .xlsx file.")
    column: Name = Field(description="The column's header.")
    stamps: Annotated[Literal["start", "end"] | None, Word] = Field(
        None, description="Which end of its hour a stamp marks. Default: told from the first and last stamps."
    )


if TYPE_CHECKING:
    Hourly = float | tuple[float, ...] | Series
else:
    Hourly = Any
OFF = "off"


def _check_order(index: Any) -> None:
    """Values count from New Year in the site's standard time, so a pandas Series must not be stamped otherwise."""
    if not hasattr(index, "is_monotonic_increasing") or not hasattr(index, "tz") or len(index) < 8760:
        return
    from_new_year = index[0].day_of_year == 1 and index[0].hour <= 1 and index.is_monotonic_increasing
    if not from_new_year or str(index.tz) == "UTC" or (index[-1] - index[0]).total_seconds() != 3600 * (len(index) - 1):
        raise ValueError(
            "the Series does not run by the hour from 1 January in local standard time. "
            "Put it in that order, or save it as a CSV file, which is aligned by its stamps."
        )


def hourly(default: Any, low: float, high: float, description: str, *, above: bool = False, off: bool = False) -> Any:
    """A number, a list for the hours of a day, the months or the hours of a year, or a file's column."""
    valid = Range(low, high, above)

    def check(value: Any) -> Any:
        if off and (value is False or (isinstance(value, str) and _plain_word(value) == OFF)):
            return OFF
        if isinstance(value, dict | Series):
            return Series.model_validate(value)
        if isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1:
            if len(value) not in (12, 24, 8760, 8784):
                raise ValueError(f"the list has {len(value)} values. Give 24 for a day, 12 for the months, or 8760.")
            _check_order(getattr(value, "index", None))
            return tuple(valid.check(item) for item in value)
        if isinstance(value, str) and re.search(r"\.(csv|xlsx|txt)$", value, re.IGNORECASE):
            raise ValueError(f'for a file, give a table: {{ file = "{value}", column = "ITS HEADER" }}.')
        return valid.check(value)

    forms = [valid.schema(), {"type": "array", "items": valid.schema()}, {"type": "object", "title": "series"}]
    return _field(default, description, valid, check, {"anyOf": forms + [{"const": OFF}] * off})


def range_of(table: BaseModel, key: str) -> Range | None:
    field = type(table).model_fields.get(key)
    return next((item for item in field.metadata if isinstance(item, Range)), None) if field else None
