"""Reading weather from any source: its format is recognised, and the result is cached."""

import os
from dataclasses import replace
from pathlib import Path

import pandas as pd

from solskin.bundled import SAMPLE_PREFIX, weather_path
from solskin.case.schema import Case
from solskin.case.tables.weather import KEYS_OF_THE_PLACE, WeatherKeys
from solskin.errors import InputError
from solskin.files.fingerprint import cached, fingerprint
from solskin.files.text_table import TextTable
from solskin.weather.assembling import assemble_weather
from solskin.weather.custom_tables import read_frame, read_weather_table
from solskin.weather.european_formats import read_dwd_try, read_pvgis_csv, read_pvgis_json
from solskin.weather.nrel_formats import read_epw, read_mos, read_sam, read_tmy2, read_tmy3
from solskin.weather.records import Weather
from solskin.weather.service_formats import read_nasa_power, read_open_meteo

READERS = (
    *(read_pvgis_json, read_epw, read_mos, read_tmy3, read_tmy2, read_nasa_power, read_open_meteo),
    *(read_sam, read_pvgis_csv, read_dwd_try),
)


def read_weather(source: str | os.PathLike[str] | pd.DataFrame, **options: object) -> Weather:
    """Read a weather file, a sample or a DataFrame as hourly weather without gaps.

    Parameters
    ----------
    source : path, str or pandas.DataFrame
        A file in EPW, TMY3, TMY2, PVGIS, NSRDB, SAM, DWD TRY, NASA POWER, Open-Meteo or Modelica format, or a table of
        your own; a sample such as ``"sample:miami"``; or a DataFrame with pvlib's column names and times as its index.
    **options
        Keys of a case's ``weather`` table, such as ``latitude`` and ``longitude`` in degrees north and east,
        ``utc_offset_h`` in hours, ``elevation_m`` in m, ``stamps`` and ``columns``. A DataFrame needs the first two.

    Returns
    -------
    Weather
        The weather, whose ``warnings`` list what was repaired or looks wrong. It may be a part of a year.

    Raises
    ------
    InputError
        If the source cannot be read, states no position, or has a gap that is too long to fill.

    Examples
    --------
    >>> weather = solskin.read_weather("sample:miami")
    >>> len(weather.data), round(weather.latitude, 1)
    (8760, 25.8)
    """
    given = {"data" if isinstance(source, pd.DataFrame) else "file": source, **options}
    site = Case(weather=given, given={"pv_kwh": 0}).weather
    assert site is not None
    return _read_source(site)


@cached(16, fingerprint)
def _source_fingerprint(site: WeatherKeys) -> str:
    """Fingerprint a `weather` table apart from the keys that describe the place, which reading does not use."""
    stated = {key: value for key, value in site.stated().items() if key not in KEYS_OF_THE_PLACE}
    return fingerprint([stated, site.file and weather_path(site.file)])


@cached(16, _source_fingerprint)
def _read_cached(site: WeatherKeys) -> Weather:
    return _read_source(site)


def annual_weather(site: WeatherKeys) -> Weather:
    """Give the weather that a case's `weather` table names, from the cache. Refuse less than a whole year."""
    weather = _read_cached(site)
    if not weather.is_year:
        first, last = weather.index[0], weather.index[-1] + pd.Timedelta(hours=1)
        raise InputError(
            f"{site.file or 'weather'}: the weather runs only from {first.day} {first:%b %H:%M} to "
            f"{last.day} {last:%b %H:%M} ({len(weather.data):,} hours). An annual appraisal needs a whole year."
        )
    return weather


def _read_source(site: WeatherKeys) -> Weather:
    if isinstance(site.data, Weather):
        extra = site.model_fields_set - {"data", *KEYS_OF_THE_PLACE}
        if extra:
            raise InputError(f"weather.{min(extra)}: a Weather is already read. Pass this to read_weather instead.")
        return replace(site.data, data=site.data.data.copy())  # the user may go on to change theirs
    if site.file is None:
        return assemble_weather(read_frame(site.data), site, "weather")
    table = TextTable(weather_path(site.file))
    attempts = (reader(table) for reader in READERS if not site.columns)
    raw = next(filter(None, attempts), None) or read_weather_table(table, site.columns)
    if raw is None:
        raise InputError(
            f"{table.path}: this is not EPW, TMY3, TMY2, PVGIS, NSRDB, SAM, DWD TRY, NASA POWER, Open-Meteo or "
            "Modelica weather. For a table of your own, name its columns in weather.columns."
        )
    return assemble_weather(raw, site, site.file if site.file.startswith(SAMPLE_PREFIX) else str(Path(site.file)))
