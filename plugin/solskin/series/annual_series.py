"""A series from a file, as the hours of one year."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from solskin.arrays import Array
from solskin.case.fields import FileSeries, not_none
from solskin.constants import HOUR
from solskin.errors import InputError
from solskin.files.fingerprint import cached, fingerprint
from solskin.files.text_table import TextTable
from solskin.series.daylight_saving import refuse_repeated_times, rows_of_year
from solskin.series.table_reader import TimeSeriesTable, WantedColumn, read_time_series, stated_zone
from solskin.series.timestamps import DAY, Timestamps, describe_hour


class AnnualSeries(NamedTuple):
    """One year of hourly values from a file, and how they were read."""

    values: Array  # for each hour from New Year, in the site's standard time
    dates: Array | None  # of each day, since 1970. None unless they are those of twelve real months
    changes: list[str]  # what was converted or moved
    warnings: list[str]


@cached(32, lambda series, *rest: (fingerprint(series), *rest))
def read_annual_series(series: FileSeries, unit: str, utc_offset_h: float | None) -> AnnualSeries:
    """Read a file's series as hourly means in `unit`. An unchanged file is read only once."""
    table, wanted = TextTable(Path(series.file)), {"": WantedColumn(series, unit)}
    zone = stated_zone({"": series}, "timezone")
    parsed = read_time_series(table, table.find_header(series.headers), wanted, None, zone, "the series's `timezone`")
    changes = list(parsed.read_as.values())
    if parsed.interval != HOUR:
        changes.append(f"with a row every {parsed.interval / 60:g} min")
    if parsed.stamps is not None:
        return _average_to_hourly_year(table, parsed, series, utc_offset_h, changes + parsed.clock)
    values, per_hour = _values_refusing_gaps(table, parsed, series), round(HOUR / parsed.interval)
    if len(values) / per_hour not in (8760, 8784) or HOUR % per_hour:
        advice = "Give 8760, 8784 or a multiple, or add stamps."
        raise InputError(f"{table.path} has {len(values):,} rows and no time stamps. {advice}")
    for key in filter(series.states, ("timezone", "year")):
        raise InputError(f"{table.path} has no time stamps, so the series cannot have a `{key}`.")
    return AnnualSeries(values.reshape(-1, per_hour).mean(axis=1), None, changes, [])


def _values_refusing_gaps(table: TextTable, parsed: TimeSeriesTable, series: FileSeries) -> Array:
    values = parsed.columns[""]
    if (blank := np.isnan(values)).any():
        raise table.row_error(int(parsed.rows[blank.argmax()]), f"{series.headers[0]} has no value. Fill the gap.")
    return values


def _has_end_stamps(stamps: Timestamps, series: FileSeries, interval: float, warnings: list[str]) -> bool:
    """Tell whether the stamps mark the ends of their intervals.

    A year of end stamps opens one interval after midnight. Rows may run backwards, or in no order.
    """
    if series.stamps and stamps.mark and series.stamps != stamps.mark:
        warnings.append(
            f"The stamps that were read from {Path(series.file).name} are called the {stamps.mark}s of their "
            f"intervals there, but `stamps` made them the {series.stamps}s. Check this key."
        )
    if mark := series.stamps or stamps.mark:
        return mark == "end"
    rising = np.mean(np.diff(stamps.seconds_of_year()) > 0)
    earliest = int(np.argmin(np.nan_to_num(stamps.year) * 400 * DAY + stamps.seconds_of_year()))
    opening = stamps.seconds_of_day()[0 if rising > 0.99 else -1 if rising < 0.01 else earliest]
    if opening not in (0, interval / 2, interval) or 0.01 <= rising <= 0.99:
        name, taken = Path(series.file).name, "ends" if opening == interval else "starts"
        advice = "The series's `stamps` sets this."
        warnings.append(f"The stamps in {name} were taken as the {taken} of their intervals. {advice}")
    return bool(opening == interval)


def _average_to_hourly_year(
    table: TextTable, parsed: TimeSeriesTable, series: FileSeries, utc_offset_h: float | None, changes: list[str]
) -> AnnualSeries:
    """Average stamped rows into the hours of one year, in the site's standard time."""
    stamps, interval, warnings = not_none(parsed.stamps), parsed.interval, list[str]()
    if stamps.utc_offset is not None and utc_offset_h is None:
        utc_offset_h = float(stamps.utc_offset.min()) / HOUR  # with no site, the file's own standard time
        if not stamps.utc_offset.any():
            name = table.path.name
            warnings.append(f"{name} is in UTC and the case has no weather, so all other hours count as UTC too.")
    if stamps.utc_offset is not None and np.any(stamps.utc_offset != HOUR * (utc_offset_h or 0)):
        changes.append(f"moved to UTC{utc_offset_h:+g}")
    to_start = -interval * _has_end_stamps(stamps, series, interval, warnings)
    if series.year:
        parsed.keep_rows(rows := rows_of_year(stamps, series.year, to_start + interval / 2, utc_offset_h, "`year`"))
        stamps = stamps.select_rows(rows)
        changes.append(f"for {series.year}")
    starts = stamps.in_site_time(utc_offset_h, to_start)
    refuse_repeated_times(starts, starts.seconds_of_year(), "the series's `year`")
    count = starts.year_length_s // int(HOUR)
    hours = (starts.seconds_of_year() // HOUR).astype(int) % count
    values, rows = _values_refusing_gaps(table, parsed, series), np.bincount(hours, minlength=count)
    if (short := rows < HOUR / interval).any():
        first = describe_hour(int(short.argmax()), starts.has_leap_day)
        raise InputError(f"{series.file} lacks {short.sum():,} hours, from {first}. Give the whole year.")
    return AnnualSeries(np.bincount(hours, values, count) / rows, _real_dates(starts, hours, count), changes, warnings)


def _real_dates(starts: Timestamps, hours: Array, count: int) -> Array | None:
    """Give each day's date in days since 1970, or None for a typical year, which takes its months from several."""
    days = starts.days_since_1970()
    if days is None or np.ptp(days) > 367:
        return None
    by_hour = np.empty(count, np.int64)
    by_hour[hours] = days
    return by_hour[12::24]
