"""A series from a file, as the hours of one year."""

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from solskin.arrays import Array
from solskin.case.fields import FileSeries
from solskin.constants import HOUR
from solskin.errors import InputError
from solskin.files.text import fingerprint
from solskin.files.text_table import TextTable
from solskin.series.daylight_saving import refuse_repeats, rows_of_year
from solskin.series.table_reader import TimeSeriesTable, WantedColumn, read_time_series, stated_zone
from solskin.series.timestamps import DAY, Timestamps, describe_hour


class AnnualSeries(NamedTuple):
    values: Array  # for each hour from New Year, in the site's standard time
    dates: Array | None  # of each day, since 1970. None unless they are those of twelve real months
    done: list[str]  # what was converted or moved
    warnings: list[str]


def read_annual_series(series: FileSeries, unit: str, utc_offset_h: float | None) -> AnnualSeries:
    return _read_once(fingerprint(Path(series.file)), series, unit, utc_offset_h)


@lru_cache(maxsize=32)
def _read_once(_: object, series: FileSeries, unit: str, utc_offset_h: float | None) -> AnnualSeries:
    grid, wanted = TextTable(Path(series.file)), {"": WantedColumn(series, unit)}
    zone = stated_zone({"": series}, "timezone")
    sheet = read_time_series(grid, grid.find_header(series.headers), wanted, None, zone, "the series's `timezone`")
    done = list(sheet.read_as.values())
    if sheet.interval != HOUR:
        done.append(f"with a row every {sheet.interval / 60:g} min")
    if sheet.stamps is not None:
        return _by_stamps(grid, sheet, sheet.stamps, series, utc_offset_h, done + sheet.clock)
    values, per_hour = _whole(grid, sheet, series), round(HOUR / sheet.interval)
    if len(values) / per_hour not in (8760, 8784) or HOUR % per_hour:
        raise InputError(
            f"{grid.path} has {len(values):,} rows and no time stamps. Give 8760, 8784 or a multiple, or add stamps."
        )
    for key in filter(series.states, ("timezone", "year")):
        raise InputError(f"{grid.path} has no time stamps, so the series cannot have a `{key}`.")
    return AnnualSeries(values.reshape(-1, per_hour).mean(axis=1), None, done, [])


def _whole(grid: TextTable, sheet: TimeSeriesTable, series: FileSeries) -> Array:
    values = sheet.columns[""]
    if (blank := np.isnan(values)).any():
        raise grid.error(int(sheet.rows[blank.argmax()]), f"{series.headers[0]} has no value. Fill the gap.")
    return values


def _marks_ends(stamps: Timestamps, series: FileSeries, interval: float, warnings: list[str]) -> bool:
    """A year of end stamps opens one interval after midnight. Rows may run backwards, or in no order."""
    if series.stamps and stamps.mark and series.stamps != stamps.mark:
        warnings.append(
            f"The stamps that were read from {Path(series.file).name} are called the {stamps.mark}s of their "
            f"intervals there, but `stamps` made them the {series.stamps}s. Check this key."
        )
    if mark := series.stamps or stamps.mark:
        return mark == "end"
    rising = np.mean(np.diff(stamps.in_year()) > 0)
    earliest = int(np.argmin(np.nan_to_num(stamps.year) * 400 * DAY + stamps.in_year()))
    opening = stamps.clock()[0 if rising > 0.99 else -1 if rising < 0.01 else earliest]
    if opening not in (0, interval / 2, interval) or 0.01 <= rising <= 0.99:
        warnings.append(
            f"The stamps in {Path(series.file).name} were taken as the {'ends' if opening == interval else 'starts'} "
            "of their intervals. The series's `stamps` sets this."
        )
    return bool(opening == interval)


def _by_stamps(
    grid: TextTable,
    sheet: TimeSeriesTable,
    stamps: Timestamps,
    series: FileSeries,
    utc_offset_h: float | None,
    done: list[str],
) -> AnnualSeries:
    interval, warnings = sheet.interval, list[str]()
    if stamps.utc_offset is not None and utc_offset_h is None:
        utc_offset_h = float(stamps.utc_offset.min()) / HOUR  # with no site, the file's own standard time
        if not stamps.utc_offset.any():
            warnings.append(
                f"{grid.path.name} is in UTC and the case has no weather, so all other hours count as UTC too."
            )
    if stamps.utc_offset is not None and np.any(stamps.utc_offset != HOUR * (utc_offset_h or 0)):
        done.append(f"moved to UTC{utc_offset_h:+g}")
    to_start = -interval * _marks_ends(stamps, series, interval, warnings)
    if series.year:
        sheet.take(rows := rows_of_year(stamps, series.year, to_start + interval / 2, utc_offset_h, "`year`"))
        stamps = stamps.take(rows)
        done.append(f"for {series.year}")
    starts = stamps.in_site_time(utc_offset_h, to_start)
    refuse_repeats(starts, starts.in_year(), "the series's `year`")
    count = starts.year_length // int(HOUR)
    hours = (starts.in_year() // HOUR).astype(int) % count
    values, rows = _whole(grid, sheet, series), np.bincount(hours, minlength=count)
    if (short := rows < HOUR / interval).any():
        raise InputError(
            f"{series.file} lacks {short.sum():,} hours, from {describe_hour(int(short.argmax()), starts.leap)}. "
            "Give the whole year."
        )
    return AnnualSeries(np.bincount(hours, values, count) / rows, _real_dates(starts, hours, count), done, warnings)


def _real_dates(starts: Timestamps, hours: Array, count: int) -> Array | None:
    """A typical year, which takes its months from several, has none."""
    days = starts.days()
    if days is None or np.ptp(days) > 367:
        return None
    by_hour = np.empty(count, np.int64)
    by_hour[hours] = days
    return by_hour[12::24]
