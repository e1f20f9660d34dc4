"""Gives wall-clock stamps their UTC offsets, with daylight saving time."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from solskin.arrays import Array
from solskin.case.fields import not_none
from solskin.constants import HOUR
from solskin.files.time_zones import TimeZone
from solskin.series.timestamps import DAY, Timestamps, repeated_rows

_CHANGE_MONTHS = (3, 4, 9, 10, 11)  # in which clocks change, in either hemisphere
_CHANGE_BEFORE_S = 4 * HOUR


class ZonedStamps(NamedTuple):
    stamps: Timestamps
    rows: Array  # of the file, for each stamp
    remarks: list[str]


def _are_at_clock_change(stamps: Timestamps, rows: Array) -> bool:
    small_hours = (stamps.seconds[rows] + HOUR) % DAY <= _CHANGE_BEFORE_S + HOUR
    return bool(len(rows)) and bool((small_hours & np.isin(stamps.month[rows], _CHANGE_MONTHS)).all())


def _first_dst_row(stamps: Timestamps, blank: Array, interval: float) -> int | None:
    """Give the first row that shows daylight saving time, or None.

    The evidence is an hour that is repeated, or skipped, when and only when clocks change.
    """
    real = stamps.seconds_since_1970()
    seconds = stamps.seconds_of_year() if real is None else real
    per_hour, years = HOUR / interval, np.ceil(np.ptp(seconds) / (366 * DAY) + 1e-9)
    twice = repeated_rows(seconds)
    if per_hour <= len(twice) <= per_hour * years and _are_at_clock_change(stamps, twice):
        return int(twice[0])
    order = np.flatnonzero(~blank)[np.argsort(seconds[~blank])]
    steps = np.diff(seconds[order])
    skips = order[1:][steps == interval + HOUR]
    if real is None or len(twice) or len(skips) != np.sum(steps > interval) or len(skips) > years:
        return None
    on_sunday = ((real[skips] // DAY + 3) % 7 == 6).all()  # 1970 began on a Thursday
    return int(skips[0]) if on_sunday and _are_at_clock_change(stamps, skips) else None


def _utc_offsets(seconds: Array, place: str, summer: bool) -> Array:
    """Give UTC offsets in seconds: NaN where the clock never shows a time; `summer` decides where it does twice."""
    naive = pd.DatetimeIndex(np.round(seconds).astype(np.int64).astype("datetime64[s]"))
    aware = naive.tz_localize(place, ambiguous=np.full(len(naive), summer), nonexistent="NaT")
    return np.asarray((naive - aware.tz_convert(None)).total_seconds())


def _localise_wall_clock(stamps: Timestamps, seconds: Array, place: str) -> ZonedStamps:
    """Give stamps the UTC offsets of a place. A skipped hour is dropped, and a repeated one given once is doubled."""
    early, late = _utc_offsets(seconds, place, True), _utc_offsets(seconds, place, False)
    skipped, doubled = np.isnan(early), np.flatnonzero(np.abs(early - late) > 0)
    in_order = doubled if np.mean(np.diff(seconds) < 0) < 0.5 else doubled[::-1]
    offsets = np.maximum(early, late)
    second = in_order[repeated_rows(seconds[in_order])]
    offsets[second] = np.minimum(early, late)[second]
    lone = doubled[~np.isin(seconds[doubled], seconds[second])]
    rows = np.r_[np.flatnonzero(~skipped), lone]
    offsets = np.r_[offsets[~skipped], np.minimum(early, late)[lone]]
    order = np.argsort(rows, kind="stable")
    remarks = ["the hour that the clock skips was left out"] * bool(skipped.any())
    remarks += ["the hour that it repeats is there once, and was used twice"] * bool(len(lone))
    return ZonedStamps(replace(stamps.select_rows(rows[order]), utc_offset=offsets[order]), rows[order], remarks)


def localise(stamps: Timestamps, zone: TimeZone | None, blank: Array, interval: float, key: str) -> ZonedStamps:
    """Give the stamps their offsets. `blank` marks the rows without values, and `key` is the one that names a zone."""
    all_rows = np.arange(len(blank))
    if stamps.utc_offset is not None:
        return ZonedStamps(stamps, all_rows, [])
    needs_evidence = zone is None or (zone.wall is not None and zone.offset_h is not None)
    evidence = _first_dst_row(stamps, blank, interval) if needs_evidence else None
    if zone is None:
        if evidence is not None:
            raise stamps.row_error(
                evidence,
                "an hour is skipped or repeated here, as on a clock with daylight saving time. "
                f'Name its zone in {key}, such as "Europe/Berlin" or "America/New_York".',
            )
        return ZonedStamps(stamps, all_rows, [])
    if zone.offset_h is not None and evidence is None:
        offsets = np.full(len(all_rows), zone.offset_h * HOUR)
        return ZonedStamps(replace(stamps, utc_offset=offsets), all_rows, [f"in {zone.name}"])
    seconds = stamps.seconds_since_1970()
    if seconds is None or zone.wall is None:
        advice = f"Or give {key} as an offset."
        raise stamps.row_error(0, f"summer time in {zone.name} needs stamps with their true year. {advice}")
    # An end stamp may be the clock's reading at that moment, or its reading at the start plus the interval.
    readings = [_localise_wall_clock(stamps, seconds - back, zone.wall) for back in (0.0, interval)]
    best = min(readings, key=lambda zoned: _zone_misfit_count(zoned, blank))
    return best._replace(remarks=[f"in {zone.name} with its summer time", *best.remarks])


def _zone_misfit_count(zoned: ZonedStamps, blank: Array) -> int:
    """Count the rows with values that were dropped, the rows used twice, blank rows kept and times still repeated."""
    uses = np.bincount(zoned.rows, minlength=len(blank))
    repeats = repeated_rows(not_none(zoned.stamps.seconds_since_1970(0.0)))
    return int(np.sum((uses == 0) & ~blank) + np.sum(uses > 1) + np.sum(blank[zoned.rows]) + len(repeats))
