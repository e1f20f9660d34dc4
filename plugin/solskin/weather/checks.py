"""Warnings about weather that has been read."""

import numpy as np

from solskin.weather import clock_check
from solskin.weather.records import Weather
from solskin.weather.repair import IRRADIANCE_COLUMNS
from solskin.weather.sun import WALL_AZIMUTHS, SolarPosition, poa_irradiation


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
    return notes
