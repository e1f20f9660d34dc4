"""A case's hourly inputs, laid on the hours of the weather's year."""

from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from solskin.arrays import Numbers, Values
from solskin.case.declaration import Declaration
from solskin.case.fields import Scaled, Series, Table, declarations, filled
from solskin.errors import InputError
from solskin.files.grid import Grid, fold_header
from solskin.files.text import fingerprint
from solskin.series.stamps import DAY, Stamps, describe_hour, find_stamps, refuse_repeats, usual_interval

_LEAP_DAY = slice(59 * 24, 60 * 24)
COMMON_YEAR = pd.date_range("2017-01-01", periods=8760, freq="h", name="time")


def relative(shape: Numbers, key: str) -> Numbers:
    """The same shape, with a mean of 1."""
    if not shape.mean() > 0:
        raise InputError(f"{key}: a study scales this series to each value, but its mean is not above 0.")
    return shape / shape.mean()


def _check_range(values: Numbers, about: Declaration, subject: str) -> None:
    valid = filled(about.valid)
    if (wrong := (values < valid.low) | (values > valid.high)).any():
        when = describe_hour(int(wrong.argmax()), len(values) > 8760)
        raise InputError(f"{subject} has {values[wrong][0]:g} at {when}. Give {valid.low:g} to {valid.high:g}.")


class Hours:
    """Resolves hourly inputs for one year, and keeps the warnings that this raises."""

    def __init__(self, index: pd.DatetimeIndex = COMMON_YEAR, utc_offset_h: float | None = None) -> None:
        self.index, self.utc_offset_h = index, utc_offset_h
        self.notes: list[str] = []

    def of(self, table: Table, key: str, prefix: str) -> Values:
        """An array for the year if the key varies by the hour; else its number."""
        value = getattr(table, key)
        if not isinstance(value, Scaled):
            return self._laid_out(value, table, key, prefix)
        about, shape = declarations(type(table))[key], self.shape_of(table, key, prefix)
        # The zero of a temperature is arbitrary, so its series is shifted.
        values = (
            shape + (value.level - shape.mean())
            if about.unit == "°C"
            else value.level * relative(shape, f"{prefix}.{key}")
        )
        _check_range(values, about, f"{prefix}.{key}: at a mean of {value.level:g}, the series")
        return values

    def shape_of(self, table: Table, key: str, prefix: str) -> Numbers:
        """The hours of a `Scaled` key, before its level is applied."""
        return np.asarray(self._laid_out(getattr(table, key).shape, table, key, prefix))

    def _laid_out(self, value: float | tuple[float, ...] | Series, table: Table, key: str, prefix: str) -> Values:
        if isinstance(value, tuple):
            if len(value) > 24:
                return self._fit(np.array(value), f"{prefix}.{key}")
            return np.array(value)[self.index.hour if len(value) == 24 else self.index.month - 1]
        if not isinstance(value, Series):
            return value
        is_energy = prefix == "given"  # every other series is a rate, a price or a temperature
        try:
            values, notes = _read(fingerprint(Path(value.file)), value, self.utc_offset_h, is_energy)
        except InputError as error:
            raise InputError(f"{prefix}.{key}: {error}") from None
        self.notes += notes
        _check_range(values, declarations(type(table))[key], f"{prefix}.{key}: {value.file}")
        return self._fit(values, f"{prefix}.{key}")

    def _fit(self, values: Numbers, key: str) -> Numbers:
        if len(values) > len(self.index):
            self.notes.append(f"{key} has a 29 February and the weather has none, so that day was left out.")
            return np.delete(values, _LEAP_DAY)
        if len(values) < len(self.index):
            self.notes.append(f"{key} has no 29 February and the weather has one, so 28 February was repeated.")
            return np.insert(values, _LEAP_DAY.start, values[_LEAP_DAY.start - 24 : _LEAP_DAY.start])
        return values


@lru_cache(maxsize=32)
def _read(_: object, series: Series, utc_offset_h: float | None, is_energy: bool) -> tuple[Numbers, list[str]]:
    grid = Grid(Path(series.file))
    header = grid.find_header([series.column])
    rows = grid.rows_below(header)
    names = grid.head[header]
    values = grid.numbers(rows, {series.column: names.index(fold_header(series.column))}, len(names))[series.column]
    if (blank := np.isnan(values)).any():
        raise grid.error(rows.start + int(blank.argmax()), f"{series.column} has no value. Fill the gap.")
    stamps = find_stamps(grid, header, rows)
    if stamps is not None:
        return _align(values, stamps, series, utc_offset_h, is_energy)
    if len(values) not in (8760, 8784):
        raise InputError(f"{grid.path} has {len(values):,} rows and no time stamps. Give 8760 or 8784, or add stamps.")
    return values, []


def _align(
    values: Numbers, stamps: Stamps, series: Series, utc_offset_h: float | None, is_energy: bool
) -> tuple[Numbers, list[str]]:
    name, notes = Path(series.file).name, []
    if stamps.utc_offset is not None and utc_offset_h is None:
        utc_offset_h = float(stamps.utc_offset.min()) / 3600  # with no site, the file's own standard time
        if not utc_offset_h:
            notes.append(f"{name} is in UTC and the case has no weather, so all other hours count as UTC too.")
    seconds = stamps.in_year(utc_offset_h)
    interval = usual_interval(seconds, stamps.blame)
    refuse_repeats(seconds % stamps.year_length, stamps.blame)
    # A year of end stamps opens one interval after midnight. Rows may run backwards, or in no order.
    rising = np.mean(np.diff(seconds) > 0)
    earliest = int(np.argmin(np.nan_to_num(stamps.year) * 400 * DAY + stamps.in_year()))
    opening = stamps.clock()[0 if rising > 0.99 else -1 if rising < 0.01 else earliest]
    ends = series.stamps == "end" if series.stamps else opening == interval
    if not series.stamps and (opening not in (0, interval / 2, interval) or 0.01 <= rising <= 0.99):
        end = "ends" if ends else "starts"
        notes.append(f"The stamps in {name} were taken as the {end} of their hours. The series's `stamps` sets this.")
    count = stamps.year_length // 3600
    hours = ((seconds - ends * interval) // 3600).astype(int) % count
    rows = np.bincount(hours, minlength=count)
    if (short := rows < 3600 / interval).any():
        raise InputError(
            f"{series.file} lacks {short.sum():,} hours, from {describe_hour(int(short.argmax()), stamps.leap)}. "
            "Give the whole year, in standard time or with UTC offsets."
        )
    if interval < 3600:
        how = "kWh in its interval, and summed" if is_energy else "a rate or a level, and averaged"
        notes.append(f"{name} has a row every {interval / 60:g} min. Each was read as {how}.")
    return np.bincount(hours, values, count) / (1 if is_energy else rows), notes
