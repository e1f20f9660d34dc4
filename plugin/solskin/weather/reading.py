"""From any source to a `Weather`: tell the format, place the rows in a year, repair and check."""

import calendar
import os
from dataclasses import replace
from datetime import timedelta, timezone
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from solskin.arrays import Numbers
from solskin.bundled import SAMPLE, weather_path
from solskin.case.schema import Case
from solskin.case.site import SURROUNDINGS, Site
from solskin.errors import InputError
from solskin.files.grid import Grid
from solskin.files.text import fingerprint
from solskin.series.stamps import describe_hour, refuse_repeats, usual_interval
from solskin.weather import clock
from solskin.weather.european_formats import read_pvgis_csv, read_pvgis_json, read_try
from solskin.weather.model import Reading, Weather
from solskin.weather.nrel_formats import read_epw, read_mos, read_sam, read_tmy2, read_tmy3
from solskin.weather.repair import SOLAR, Repairs, without_codes
from solskin.weather.sun import WALLS, Sun, irradiation, sun_at
from solskin.weather.tables import read_frame, read_table

READERS = (read_pvgis_json, read_epw, read_mos, read_tmy3, read_tmy2, read_sam, read_pvgis_csv, read_try)
MARKS = {"start": 0.0, "middle": 0.5, "end": 1.0}


def read_weather(source: str | os.PathLike[str] | pd.DataFrame, **options: object) -> Weather:
    """Read a file, a `sample:` name or a pvlib DataFrame. `options` are keys of a case's weather table."""
    given = {"data" if isinstance(source, pd.DataFrame) else "file": source, **options}
    site = Case(weather=given, given={"pv_kwh": 0}).weather
    assert site is not None
    return _read(site)


class _Keyed:
    """A site as a cache key: equal when the file and the options for reading it are."""

    def __init__(self, site: Site) -> None:
        self.site = site
        source = fingerprint(weather_path(site.file)) if site.file else id(site.data)
        options = [value for key, value in site.__dict__.items() if key not in ("data", *SURROUNDINGS)]
        if isinstance(site.data, pd.DataFrame):  # it can change in place
            source = int(pd.util.hash_pandas_object(site.data).sum())
        self.key = (source, repr(options))

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Keyed) and self.key == other.key


@lru_cache(maxsize=16)
def _read_once(keyed: _Keyed) -> Weather:
    return _read(keyed.site)


def year_of(site: Site) -> Weather:
    """A site's weather, read once. It must be a whole year."""
    weather = _read_once(_Keyed(site))
    if not weather.is_year:
        first, last = weather.index[0], weather.index[-1] + pd.Timedelta(hours=1)
        raise InputError(
            f"{site.file or 'weather'}: the weather runs only from {first.day} {first:%b %H:%M} to "
            f"{last.day} {last:%b %H:%M} ({len(weather.data):,} hours). An annual appraisal needs a whole year."
        )
    return weather


def _read(site: Site) -> Weather:
    if isinstance(site.data, Weather):
        extra = site.model_fields_set - {"data", *SURROUNDINGS}
        if extra:
            raise InputError(f"weather.{min(extra)}: a Weather is already read. Pass this to read_weather instead.")
        return site.data
    if site.file is None:
        return _assemble(read_frame(site.data), site, "weather")
    grid = Grid(weather_path(site.file))
    found = (reader(grid) for reader in READERS if not site.columns)
    reading = next(filter(None, found), None) or read_table(grid, site.columns)
    if reading is None:
        raise InputError(
            f"{grid.path}: this is not EPW, TMY3, TMY2, PVGIS, NSRDB, SAM, DWD TRY or Modelica weather. "
            "For a table of your own, name its columns in weather.columns."
        )
    return _assemble(reading, site, site.file if site.file.startswith(SAMPLE) else str(Path(site.file)))


def _position(reading: Reading, site: Site, label: str) -> tuple[float, float, float, float]:
    def chosen(key: str) -> Any:
        return getattr(reading, key) if getattr(site, key) is None else getattr(site, key)

    latitude, longitude, zone, elevation = map(chosen, ("latitude", "longitude", "utc_offset_h", "elevation_m"))
    if latitude is None or longitude is None:
        raise InputError(f"{label}: the site's position is not stated. Give weather.latitude and weather.longitude.")
    offsets = reading.stamps.utc_offset
    if zone is None and offsets is None:
        raise InputError(f"{label}: the stamps state no time zone. Give weather.utc_offset_h.")
    if zone is None and offsets is not None:
        zone = float(offsets.min()) / 3600  # daylight saving only ever adds
        if not offsets.any() and (zone := float(round(longitude / 15))):
            reading.notes.append(
                f"The stamps are in UTC. Schedules use UTC{zone:+g}, from the longitude; "
                "weather.utc_offset_h sets another."
            )
    elevation = elevation or 0.0
    for key, value, low, high in (
        *(("latitude", latitude, -90, 90), ("longitude", longitude, -180, 180)),
        *(("utc_offset_h", zone, -12, 14), ("elevation_m", elevation, -500, 6000)),
    ):
        if not low <= value <= high:
            raise InputError(
                f"{label}: the header's {key} is {value:g}, which is impossible. Mend it, or give weather.{key}."
            )
    if abs((zone - longitude / 15 + 12) % 24 - 12) > 3.5:
        reading.notes.append(
            f"Time zone {zone:+g} is far from longitude {longitude:g}. Check their signs; west is negative."
        )
    return latitude, longitude, zone, elevation


def _by_hour(reading: Reading, centres: Numbers) -> tuple[int, dict[str, Numbers]]:
    """Average the rows in each hour. Returns the first hour of the year that has any, and the columns."""
    in_year = reading.stamps.year_length // 3600
    hours = (centres // 3600).astype(int) % in_year
    present = np.unique(hours)
    # What is missing across New Year is no gap: a part of a year starts after its longest hole.
    holes = np.diff(np.r_[present[-1] - in_year, present]) - 1
    partial = holes.max() > 24 * 28 or (holes.argmax() == 0 and holes[0] > 6)
    first, count = (int(present[holes.argmax()]), in_year - int(holes.max())) if partial else (0, in_year)
    slots = (hours - first) % in_year

    def mean(values: Numbers) -> Numbers:
        known = np.isfinite(values)
        with np.errstate(invalid="ignore"):
            return np.bincount(slots[known], values[known], count) / np.bincount(slots[known], minlength=count)

    clean = without_codes(reading.columns)
    columns = {name: mean(values) for name, values in clean.items()}
    if len(hours) > len(present):
        if "wind_direction" in clean:
            angle = np.radians(clean["wind_direction"])
            columns["wind_direction"] = np.degrees(np.arctan2(mean(np.sin(angle)), mean(np.cos(angle)))) % 360
        per_hour = round(len(hours) / len(present))
        known = np.isfinite(sum(values for values in clean.values() if np.isfinite(values).mean() > 0.9))
        thin = int(np.sum(np.bincount(slots, known * np.ones(len(slots)), count) < per_hour))
        reading.notes.append(
            f"The file has {per_hour} rows an hour, which were averaged"
            + (f"; {thin} hours lack some." if thin else ".")
        )
    return first, columns


def _calendar_year(reading: Reading) -> int:
    """The file's own year if it has just one, else a year that starts on a Sunday, as EnergyPlus's does."""
    years, leap = reading.stamps.year, reading.stamps.leap
    year = np.median(years)
    actual = 1700 < year < 2250 and np.mean(years == year) > 0.99 and calendar.isleap(int(year)) == leap
    return int(year) if actual else 2012 if leap else 2017


def _assemble(reading: Reading, site: Site, label: str) -> Weather:
    latitude, longitude, zone, elevation = _position(reading, site, label)
    stamps = reading.stamps
    seconds = stamps.in_year(zone)
    interval = usual_interval(seconds, stamps.blame)
    if len(seconds) > 24 and (seconds[-1] - seconds[0]) % stamps.year_length == 0:
        seconds, reading.columns = seconds[:-1], {name: values[:-1] for name, values in reading.columns.items()}
        reading.notes.append("The last row begins the next year, and was left out.")
    refuse_repeats(seconds % stamps.year_length, stamps.blame)
    start = pd.Timestamp(_calendar_year(reading), 1, 1, tzinfo=timezone(timedelta(hours=zone)))

    def sun_for(moments: Numbers) -> Sun:
        return sun_at(start + pd.to_timedelta(np.round(moments).astype(int), unit="s"), latitude, longitude)

    if site.stamps and reading.marks is not None:
        raise InputError(f"weather.stamps: {reading.format} defines its own stamps. Use weather.time_shift_min.")
    marks = MARKS[site.stamps] if site.stamps else reading.marks
    if marks is None:
        marks = _tell_marks(reading, sun_for(seconds), latitude, interval)
    to_centre = (0.5 - marks) * interval if reading.stated_offset_s is None else reading.stated_offset_s
    if abs(to_centre) > 7200:
        raise InputError(f"{label}: the stated irradiance time offset is over two hours. Mend the header.")
    first, columns = _by_hour(reading, seconds + to_centre)
    count = len(next(iter(columns.values()), ()))
    if not count:
        raise InputError(f"{label}: no column has one of pvlib's names, such as ghi and temp_air.")
    offset_min = round(float(np.mean((seconds + to_centre) % 3600)) / 60 - 30, 1) + 0.0
    middles = (first + np.arange(count) + 0.5) * 3600
    sun = sun_for(middles + offset_min * 60)

    ghi, dni, dhi = (columns.get(name, np.full(count, np.nan)) for name in SOLAR)
    fitted = clock.fit_shift(sun, latitude, ghi, dni, dhi)
    closes = np.isfinite(ghi + dni + dhi).mean() > 0.5
    if not closes and count > 24 * 300:
        rough = clock.fit_shift_by_daylight(sun, latitude, ghi if np.isfinite(ghi).any() else dhi)
        fitted = 15.0 * round(rough / 15) if abs(rough) > 40 else 0.0
    shift = fitted if site.time_shift_min == "auto" else site.time_shift_min
    if shift:
        sun = sun_for(middles + (offset_min + shift) * 60)
    repairs = Repairs(columns, sun, lambda hour: describe_hour(first + hour, stamps.leap))
    try:
        data = repairs.run(elevation)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None

    index = pd.date_range(start + pd.Timedelta(hours=first), periods=count, freq="h", name="time")
    moved = interval != 3600 or stamps.utc_offset is not None or bool(np.any(np.diff(seconds) != 3600))
    stated = (reading.latitude, reading.longitude, reading.utc_offset_h, reading.elevation_m)
    weather = Weather(
        *(pd.DataFrame(data, index=index), latitude, longitude, zone, elevation, reading.name, reading.format),
        sun_offset_min=offset_min + shift,
        warnings=(),
        repaired=moved
        or seconds[0] != 3600
        or bool(repairs.notes + reading.notes)
        or stated != (latitude, longitude, zone, elevation),
    )
    notes = reading.notes + repairs.notes + _clock_notes(weather, fitted, shift, site.time_shift_min == "auto", closes)
    return replace(weather, warnings=(*notes, *_doubts(weather, sun)))


def _tell_marks(reading: Reading, sun: Sun, latitude: float, interval: float) -> float:
    """Where in their intervals a plain table's stamps lie. pvlib's own readers differ in this."""
    clean = without_codes(reading.columns)
    ghi, dni, dhi = (clean.get(name, np.full(len(sun.zenith), np.nan)) for name in SOLAR)
    clock_times = reading.stamps.clock()
    if np.isfinite(ghi + dni + dhi).mean() > 0.5 and np.nansum(dni > 50) >= 24 and interval >= 1800:
        later, basis = clock.fit_shift(sun, latitude, ghi, dni, dhi) * 60, "the irradiance fits best so"
        word = min(MARKS, key=lambda word: abs((0.5 - MARKS[word]) * interval - later))
    else:
        basis = "the first stamp suggests it"
        word = "middle" if clock_times[0] % interval else "end" if clock_times[0] == interval else "start"
    reading.notes.append(
        f"Each stamp was taken as the {word} of its interval, since {basis}. weather.stamps sets this."
    )
    return MARKS[word]


def _clock_notes(weather: Weather, fitted: float, shift: float, automatic: bool, closes: bool) -> list[str]:
    if not fitted or (abs(fitted - shift) < 15 and not automatic):
        return []
    other = replace(weather, sun_offset_min=weather.sun_offset_min + (-shift if automatic else fitted - shift))
    before, after = (other, weather) if automatic else (weather, other)
    walls = {wall: [irradiation(sky, 90, WALLS[wall]) for sky in (before, after)] for wall in ("east", "west")}
    effect = " and ".join(f"the {wall} wall from {old:,.0f} to {new:,.0f}" for wall, (old, new) in walls.items())
    if automatic:
        return [f"The sun was shifted by {fitted:+g} min to fit the irradiance, which takes {effect} kWh/m²."]
    evidence = "GHI = DNI cos z + DHI fits clearly better" if closes else "the daylight is centred on noon"
    return [
        f"The weather's clock looks wrong: {evidence} with the sun shifted by {fitted:+g} min. That would take "
        f'{effect} kWh/m². To apply it, set weather.time_shift_min to {fitted:g} or "auto".'
    ]


def _doubts(weather: Weather, sun: Sun) -> list[str]:
    notes = []
    ghi, dni, dhi = (weather.data[name].to_numpy() for name in SOLAR)
    if (share := clock.night_share(sun, ghi)) > 0.002:
        notes.append(f"{share:.1%} of the sun falls at night. Check the time zone, the position and the stamps.")
    if weather.is_year and not 450 < ghi.sum() / 1000 < 2900:
        notes.append(f"A GHI of {ghi.sum() / 1000:,.0f} kWh/m² a year is implausible. Irradiance must be in W/m².")
    parts = np.sum(dni * np.maximum(np.cos(np.radians(sun.zenith)), 0) + dhi)
    if abs(parts - ghi.sum()) > 0.1 * ghi.sum():
        notes.append(
            f"DNI and DHI add up to {parts / 1000:,.0f} kWh/m², but GHI to {ghi.sum() / 1000:,.0f}. Check them."
        )
    if weather.is_year and (mean := weather.data["temp_air"].mean()) > 35:
        notes.append(f"A mean air temperature of {mean:.0f} °C is implausible. It must be in °C.")
    if weather.is_year and not 0.2 < (wind := weather.data["wind_speed"].mean()) < 12:
        notes.append(f"A mean wind speed of {wind:.1f} m/s is implausible. It must be in m/s.")
    return notes
