"""Warnings about weather that has been read."""

from collections.abc import Iterator

import numpy as np

from solskin.arrays import Array
from solskin.series.gaps import run_bounds
from solskin.weather import clock_check
from solskin.weather.records import Weather
from solskin.weather.repair import IRRADIANCE_COLUMNS
from solskin.weather.sun import WALL_AZIMUTHS, SolarPosition, poa_irradiation

_SOLAR_CONSTANT = 1361.0  # W/m²
_DAYLIGHT_W_M2 = 30.0  # as a mean above the atmosphere: with less, near the polar night, ratios say nothing
_MOST_NAMED = 5


def clock_warning(before: Weather, after: Weather, fitted: float, applied: bool, has_components: bool) -> list[str]:
    """Word the warning about a time shift of `fitted` minutes, which `after` has, with its effect on two walls.

    `has_components` says that the file has all of GHI, DNI and DHI.
    """
    azimuths = {wall: WALL_AZIMUTHS[wall] for wall in ("east", "west")}
    walls = {wall: [poa_irradiation(sky, 90, azimuth) for sky in (before, after)] for wall, azimuth in azimuths.items()}
    effect = " and ".join(f"the {wall} wall from {old:,.0f} to {new:,.0f}" for wall, (old, new) in walls.items())
    if applied:
        return [f"The sun was shifted by {fitted:+g} min to fit the irradiance, which takes {effect} kWh/m²."]
    evidence = "GHI = DNI cos z + DHI fits clearly better" if has_components else "the daylight is centred on noon"
    return [
        f"The weather's clock looks wrong: {evidence} with the sun shifted by {fitted:+g} min. That would take "
        f'{effect} kWh/m². To apply it, set weather.time_shift_min to {fitted:g} or "auto".'
    ]


def weather_warnings(weather: Weather, sun: SolarPosition) -> list[str]:
    """List warnings about irradiance at night, components that disagree, and implausible annual figures."""
    notes = []
    ghi, dni, dhi = (weather.data[name].to_numpy() for name in IRRADIANCE_COLUMNS)
    ghi_kwh_m2 = ghi.sum() / 1000
    if (share := clock_check.night_irradiation_share(sun, ghi)) > 0.002:
        notes.append(
            f"{share:.1%} of the irradiation falls at night. Check the time zone, the position and the stamps."
        )
    if weather.is_year and not 450 < ghi_kwh_m2 < 2900:
        notes.append(f"A GHI of {ghi_kwh_m2:,.0f} kWh/m² a year is implausible. Irradiance must be in W/m².")
    summed = np.sum(dni * np.maximum(np.cos(np.radians(sun.zenith)), 0) + dhi)
    if abs(summed - ghi.sum()) > 0.1 * ghi.sum():
        notes.append(f"DNI and DHI add up to {summed / 1000:,.0f} kWh/m², but GHI to {ghi_kwh_m2:,.0f}. Check them.")
    if weather.is_year and (mean := weather.data["temp_air"].mean()) > 35:
        notes.append(f"A mean air temperature of {mean:.0f} °C is implausible. It must be in °C.")
    if weather.is_year and not 0.2 < (wind := weather.data["wind_speed"].mean()) < 12:
        notes.append(f"A mean wind speed of {wind:.1f} m/s is implausible. It must be in m/s.")
    return notes or list(_warnings_by_day_and_month(weather, sun))


def _named_days(weather: Weather, faulty: Array, is_by_month: bool = False) -> str:
    """Name the months, or the runs of days, that hold the faulty hours."""
    if is_by_month:
        return f"in {', '.join(dict.fromkeys(weather.index[faulty].month_name()))}"
    runs = [weather.index[[start, stop - 1]].strftime("%d %B") for start, stop in run_bounds(faulty)]
    names = [" to ".join(day.lstrip("0") for day in dict.fromkeys(ends)) for ends in runs]
    more = f" and {len(names) - _MOST_NAMED} more times" if len(names) > _MOST_NAMED else ""
    return f"on {-(-faulty.sum() // 24):,} of its days ({', '.join(names[:_MOST_NAMED])}{more})"


def _warnings_by_day_and_month(weather: Weather, sun: SolarPosition) -> Iterator[str]:
    """Warn of faults in a part of the year, which its totals hide."""
    data, cos_zenith = weather.data, np.maximum(np.cos(np.radians(sun.zenith)), 0)
    hourly = data[["ghi", "temp_air", "wind_speed"]].assign(
        summed=data["dni"] * cos_zenith + data["dhi"],
        beam=data["dni"] * cos_zenith,
        above_air=_SOLAR_CONSTANT * cos_zenith,
        at_night=data["ghi"] * (sun.zenith > 99),
    )
    by_day, by_month = hourly.groupby(weather.index.day_of_year), hourly.groupby(weather.index.month)
    day, month = by_day.transform("mean"), by_month.transform("mean")
    has_sun = day["above_air"] > _DAYLIGHT_W_M2
    is_whole = (by_month["ghi"].transform("size") >= 20 * 24) & (month["above_air"] > _DAYLIGHT_W_M2)
    clearness = month["ghi"] / month["above_air"]
    disagree = "DNI and DHI do not add up to GHI"
    monthly = {
        disagree: (month["summed"] - month["ghi"]).abs() > 0.15 * month["ghi"],
        "There is no direct irradiance": (month["beam"] < 0.01 * month["ghi"]) & (clearness > 0.35),
        "GHI is implausible for the latitude": (clearness < 0.08) | (clearness > 0.85),
        "Over 1 % of the irradiation falls at night": month["at_night"] > 0.01 * month["ghi"],
        "The mean air temperature is above any on record": month["temp_air"] > 43,
        "There is no wind": month["wind_speed"] < 0.05,
    }
    daily = {
        disagree: has_sun & ((day["summed"] - day["ghi"]).abs() > np.maximum(0.35 * day["ghi"], 20)),
        "GHI is 0 all day": has_sun & (day["ghi"] == 0),
        "GHI exceeds the sun's above the atmosphere": has_sun & (day["ghi"] > day["above_air"]),
        "The air temperature does not change": _is_stuck(hourly["temp_air"].to_numpy()),
    }
    told = np.zeros(len(hourly), bool)
    for faults, is_by_month in ((monthly, True), (daily, False)):
        for fault, holds in faults.items():
            if (faulty := np.asarray(holds & (is_whole | (not is_by_month))) & ~told).any():
                yield f"{fault} {_named_days(weather, faulty, is_by_month)}. Check the weather there."
                told |= faulty


def _is_stuck(values: Array) -> Array:
    """Mark the hours of each spell of over two days in which a value stays the same, unless it always does."""
    stuck = np.zeros(len(values), bool)
    for start, stop in run_bounds(np.diff(values) == 0):
        stuck[start : stop + 1] = 48 < stop - start < len(values) - 1
    return stuck
