"""A case's hourly inputs, laid on the hours of the weather's year."""

from pathlib import Path

import numpy as np
import pandas as pd

from solskin.arrays import Array, Values
from solskin.case.declaration import Declaration
from solskin.case.fields import FileSeries, ScaledSeries, Table, declarations
from solskin.errors import InputError
from solskin.series.annual_series import AnnualSeries, read_annual_series
from solskin.series.timestamps import describe_hour
from solskin.series.weekdays import Calendar, calendar_of, nearest_same_weekdays, weekdays_of

_LEAP_DAY = slice(59 * 24, 60 * 24)
COMMON_YEAR = pd.date_range("2017-01-01", periods=8760, freq="h", name="time")


def scaled_to_mean_one(shape: Array, key: str) -> Array:
    """Scale a series to a mean of 1."""
    if not shape.mean() > 0:
        raise InputError(f"{key}: a study scales this series to each value, but its mean is not above 0.")
    return shape / shape.mean()


def _check_range(values: Array, declared: Declaration, subject: str) -> None:
    valid = declared.range_of_series([values.max()])
    if (wrong := (values < valid.low) | (values > valid.high)).any():
        when = describe_hour(int(wrong.argmax()), len(values) > 8760)
        raise InputError(f"{subject} has {values[wrong][0]:g} at {when}. Give {valid.low + 0.0:g} to {valid.high:g}.")


def _describe_total(values: Array, unit: str) -> str:
    totals = {"kW": (1.0, "kWh"), "kWh": (1.0, "kWh"), "W": (1e-3, "kWh"), "L/h": (1.0, "litres")}
    if unit in totals:
        return f"The year has {values.sum() * totals[unit][0]:,.0f} {totals[unit][1]}."
    return f"The year's mean is {values.mean():.4g} {unit.replace('¤/', 'per ')}".strip() + "."


class HourlyInputs:
    """The reader of a case's hourly inputs for one year, which keeps the warnings that they raise."""

    def __init__(
        self, index: pd.DatetimeIndex = COMMON_YEAR, utc_offset_h: float | None = None, calendar: Calendar | None = None
    ) -> None:
        """Set the year's hours. Without a calendar, the first series that has one sets it."""
        self.index, self.utc_offset_h, self.calendar = index, utc_offset_h, calendar
        self.notes: list[str] = []

    def values_of(self, table: Table, key: str, prefix: str) -> Values:
        """Give a key's value for each hour of the year, or its number if it does not vary."""
        value = getattr(table, key)
        if not isinstance(value, ScaledSeries):
            return self._expand_to_hours(value, table, key, prefix)
        declared, shape = declarations(type(table))[key], self.unscaled_profile(table, key, prefix)
        # The zero of a temperature is arbitrary, so its series is shifted.
        if declared.unit == "°C":
            values = shape + (value.level - shape.mean())
        else:
            values = value.level * scaled_to_mean_one(shape, f"{prefix}.{key}")
        _check_range(values, declared, f"{prefix}.{key}: at a mean of {value.level:g}, the series")
        return values

    def unscaled_profile(self, table: Table, key: str, prefix: str) -> Array:
        """Give the hourly values of a `ScaledSeries` key, before its level is applied."""
        return np.asarray(self._expand_to_hours(getattr(table, key).shape, table, key, prefix))

    def _expand_to_hours(
        self, value: float | tuple[float, ...] | FileSeries, table: Table, key: str, prefix: str
    ) -> Values:
        """Lay a daily, monthly or hourly list, or a file's series, on the year's hours. A number stays as it is."""
        if isinstance(value, tuple):
            if len(value) > 24:
                return self._fit_leap_day(np.array(value), f"{prefix}.{key}")
            return np.array(value)[self.index.hour if len(value) == 24 else self.index.month - 1]
        if not isinstance(value, FileSeries):
            return value
        return self._from_file(value, declarations(type(table))[key], f"{prefix}.{key}")

    def _from_file(self, series: FileSeries, declared: Declaration, key: str) -> Array:
        try:
            year = read_annual_series(series, declared.unit, self.utc_offset_h)
        except InputError as error:
            raise InputError(f"{key}: {error}") from None
        _check_range(year.values, declared, f"{key}: {series.file}")
        values, changes = self._align_weekdays(year, key)
        if changes:
            read = f"{' and '.join(map(repr, series.headers))} of {Path(series.file).name}"
            self.notes.append(f"{key}: read {read} {', '.join(changes)}. {_describe_total(values, declared.unit)}")
        self.notes += year.warnings
        return values

    def _align_weekdays(self, year: AnnualSeries, key: str) -> tuple[Array, list[str]]:
        """Shift a series so that its weekdays meet the case's. Give it, and words for all that was done to it."""
        if year.dates is None:
            return self._fit_leap_day(year.values, key), year.changes
        dated = calendar_of(year.dates)
        self.calendar = calendar = self.calendar or dated
        if dated == calendar or (dated.year == calendar.year and year.dates[-1] - year.dates[0] == len(year.dates) - 1):
            if dated != calendar:
                self.notes.append(
                    f"{key} is of the weather's own year and was not shifted, but the model's weekdays are not "
                    f"those of {dated.year}. Give its RunPeriod that year."
                )
            return self._fit_leap_day(year.values, key), year.changes
        wanted = np.arange(len(self.index) // 24)
        days = nearest_same_weekdays(weekdays_of(year.dates), wanted, (calendar.first_weekday + wanted) % 7)
        shift = int(np.abs(np.median(days - wanted)))
        moved = len(days) != len(year.dates) or np.any(days != wanted)
        span = f"{shift} day{'s' * (shift > 1)}" if shift else "a few days in places"
        words = [f"shifted by {span} to meet the case's weekdays"] if moved else []
        return year.values.reshape(-1, 24)[days].ravel(), year.changes + words

    def _fit_leap_day(self, values: Array, key: str) -> Array:
        if len(values) > len(self.index):
            self.notes.append(f"{key} has a 29 February and the weather has none, so that day was left out.")
            return np.delete(values, _LEAP_DAY)
        if len(values) < len(self.index):
            self.notes.append(f"{key} has no 29 February and the weather has one, so 28 February was repeated.")
            return np.insert(values, _LEAP_DAY.start, values[_LEAP_DAY.start - 24 : _LEAP_DAY.start])
        return values
