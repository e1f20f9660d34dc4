"""A series from a file, as the hours of one year."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from solskin.arrays import Array
from solskin.case.fields import LONGEST_FILL_H, FileSeries, not_none
from solskin.constants import HOUR
from solskin.errors import InputError
from solskin.files.fingerprint import cached, fingerprint
from solskin.files.text_table import TextTable
from solskin.series.gaps import run_bounds, with_gaps_filled
from solskin.series.one_year import refuse_repeated_times, rows_of_year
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
    year = AnnualSeries(np.zeros(0), None, list(parsed.read_as.values()), parsed.warnings)
    if parsed.interval != HOUR:
        year.changes.append(f"with a row every {parsed.interval / 60:g} min")
    if parsed.stamps is not None:
        starts = _starts_in_one_year(table, parsed, series, utc_offset_h, year)
        seconds, hours = starts.seconds_of_year() % starts.year_length_s, starts.year_length_s // int(HOUR)
        year = year._replace(dates=_real_dates(starts, seconds, hours))
    else:
        seconds, hours = _unstamped_starts(table, parsed, series)
    return year._replace(values=_hourly_means(table, parsed, series, seconds, hours, year.changes))


def _unstamped_starts(table: TextTable, parsed: TimeSeriesTable, series: FileSeries) -> tuple[Array, int]:
    """Give the seconds from New Year to each row of a file without stamps, and the year's hours."""
    if series.cumulative and len(parsed.rows) % 24 == 1:  # the first reading opens the year
        parsed.keep_rows(np.arange(1, len(parsed.rows)))
    count, per_hour = len(parsed.rows), round(HOUR / parsed.interval)
    if count / per_hour not in (8760, 8784) or HOUR % per_hour:
        raise InputError(
            f"{table.path} has {count:,} rows and no time stamps. Give 8760, 8784 or a multiple, or add stamps."
        )
    for key in filter(series.states, ("timezone", "year")):
        raise InputError(f"{table.path} has no time stamps, so the series cannot have a `{key}`.")
    return np.arange(count) * parsed.interval, count // per_hour


def _hourly_means(
    table: TextTable, parsed: TimeSeriesTable, series: FileSeries, seconds: Array, hours: int, changes: list[str]
) -> Array:
    """Average the rows that start at these seconds into the hours of a year. Fill its gaps, or refuse them."""
    per_hour, known = round(HOUR / parsed.interval), np.isfinite(parsed.columns[""])
    slots = (seconds // parsed.interval).astype(int)
    rows = np.bincount(slots[known], minlength=hours * per_hour)
    with np.errstate(invalid="ignore"):
        values = np.bincount(slots[known], parsed.columns[""][known], len(rows)) / rows
    gaps = (rows == 0) & (rows.reshape(-1, per_hour).sum(axis=1) < per_hour).repeat(per_hour)  # stamps may jitter
    if series.cumulative:
        values = _spread_back(values, parsed, slots)
        gaps &= values != 0  # where a counter has stood still, nothing is unknown
    if gaps.any():
        opening = int(gaps.argmin())  # so that a gap across New Year stays whole
        bounds = run_bounds(np.roll(gaps, -opening)) + opening
        start, stop = bounds[np.ptp(bounds, axis=1).argmax()]
        longest, when = (stop - start) / per_hour, describe_hour(start // per_hour, hours > 8760)
        if longest > (series.fill_gaps_h or 0):
            blank = parsed.rows[~known & (slots == start % len(gaps))]
            raise _gap_error(table, series, blank, longest, when, len(bounds))
        where = f"in one gap from {when}" if len(bounds) == 1 else f"in {len(bounds):,} gaps, the longest from {when}"
        changes.append(f"with {_in_hours(gaps.sum() / per_hour)} filled {where}")
        values = np.where(gaps, with_gaps_filled(values, per_hour), values)
    return np.asarray(np.nanmean(values.reshape(-1, per_hour), axis=1))


def _spread_back(values: Array, parsed: TimeSeriesTable, slots: Array) -> Array:
    """Give the slots before each reading of a counter its mean since the last. Before the first, nothing is known."""
    times = parsed.stamps.seconds_since_1970(0.0) if parsed.stamps else None
    opening = int(slots[0 if times is None else times.argmin()])
    return np.roll(pd.Series(np.roll(values, -opening)).bfill().to_numpy(), opening)


def _in_hours(hours: float) -> str:
    return f"{hours:,g} hour{'s' * int(hours != 1)}"


def _gap_error(table: TextTable, series: FileSeries, blank: Array, hours: float, when: str, count: int) -> InputError:
    """Word the refusal of a series's longest gap. `blank` holds the row at which it starts, if the file has that."""
    span = f"{_in_hours(hours)}, from {when}" + (f", which is the longest of {count:,} gaps" if count > 1 else "")
    advice = "Give the whole year."
    if hours <= LONGEST_FILL_H:
        advice = f"Complete the file, or give the series `fill_gaps_h = {np.ceil(hours):g}`."
    if len(blank):
        return table.row_error(int(blank[0]), f"{series.headers[0]} has no value for {span}. {advice}")
    return InputError(f"{series.file} lacks {span}. {advice}")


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


def _starts_in_one_year(
    table: TextTable, parsed: TimeSeriesTable, series: FileSeries, utc_offset_h: float | None, year: AnnualSeries
) -> Timestamps:
    """Keep the rows of one year, and give the starts of their intervals in the site's standard time."""
    stamps, interval = not_none(parsed.stamps), parsed.interval
    year.changes.extend(parsed.clock)
    if stamps.utc_offset is not None and utc_offset_h is None:
        utc_offset_h = float(stamps.utc_offset.min()) / HOUR  # with no site, the file's own standard time
        if not stamps.utc_offset.any():
            name = table.path.name
            year.warnings.append(f"{name} is in UTC and the case has no weather, so all other hours count as UTC too.")
    if stamps.utc_offset is not None and np.any(stamps.utc_offset != HOUR * (utc_offset_h or 0)):
        year.changes.append(f"moved to UTC{utc_offset_h:+g}")
    if series.cumulative and not series.stamps:  # whatever the header says, a counter is read at an instant
        is_end = not (parsed.counter_includes_row or stamps.mark == "start")
        year.changes.append(f"each reading closing the interval that {'ends' if is_end else 'starts'} at its stamp")
    else:
        is_end = _has_end_stamps(stamps, series, interval, year.warnings)
    rows, which = rows_of_year(stamps, series.year, interval * (0.5 - is_end), interval, utc_offset_h, "`year`")
    if which:
        parsed.keep_rows(rows)
        year.changes.append(f"for {which}")
    starts = not_none(parsed.stamps).in_site_time(utc_offset_h, -interval * is_end)
    refuse_repeated_times(starts, starts.seconds_of_year(), "the series's `year`")
    return starts


def _real_dates(starts: Timestamps, seconds: Array, hours: int) -> Array | None:
    """Give each day's date in days since 1970, or None for a typical year, which takes its months from several."""
    days = starts.days_since_1970()
    if days is None or np.ptp(days) > 367:
        return None
    order = np.argsort(seconds)
    day_of_year = np.arange(hours // 24)
    nearest = order[np.searchsorted(seconds[order], (day_of_year + 0.5) * DAY).clip(max=len(order) - 1)]
    return np.asarray(days[nearest] + day_of_year - (seconds[nearest] // DAY).astype(int))
