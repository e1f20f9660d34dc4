"""Shading of a plane by a far horizon of buildings or hills."""

from functools import lru_cache

import numpy as np

from solskin.arrays import Array

_AZIMUTHS = np.radians(np.arange(1.0, 360, 2))
_ELEVATIONS = np.radians(np.arange(0.5, 90))[:, None]
_BAND_DEG = 6.5  # height of Perez's horizon band


def horizon_elevation_at(heights: tuple[float, ...], azimuth_deg: Array) -> Array:
    """Give the horizon's elevation in degrees at each azimuth. `heights` are evenly spaced, clockwise from north."""
    return np.interp(azimuth_deg, np.linspace(0, 360, len(heights), endpoint=False), heights, period=360)


def sun_visible_share(heights: tuple[float, ...], elevation_deg: Array, azimuth_deg: Array) -> Array:
    """Give the share of each interval in which the sun is above the horizon, from its position at the middle.

    The sun crosses the skyline during an interval, not at once.
    """
    clearance = elevation_deg - horizon_elevation_at(heights, azimuth_deg)
    travel = np.maximum(np.abs(np.gradient(clearance)), 1.0)
    return np.where(clearance == elevation_deg, 1.0, np.clip(0.5 + clearance / travel, 0, 1))


@lru_cache(maxsize=1024)
def visible_sky_shares(heights: tuple[float, ...], tilt_deg: float, azimuth_deg: float) -> tuple[float, float]:
    """Give the shares of the sky dome and of the horizon band that a plane still sees above the horizon."""
    tilt = np.radians(tilt_deg)
    across = np.sin(tilt) * np.cos(_AZIMUTHS - np.radians(azimuth_deg))
    weight = np.maximum(across * np.cos(_ELEVATIONS) + np.cos(tilt) * np.sin(_ELEVATIONS), 0) * np.cos(_ELEVATIONS)
    horizon = horizon_elevation_at(heights, np.degrees(_AZIMUTHS))
    clear = np.clip(np.degrees(_ELEVATIONS) + 0.5 - horizon, 0, 1)
    band = np.maximum(across, 0) + 1e-12
    band_clear = np.clip(1 - horizon / _BAND_DEG, 0, 1)
    return float(np.sum(weight * clear) / max(weight.sum(), 1e-12)), float(band @ band_clear / band.sum())
