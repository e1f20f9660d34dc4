"""Correlations for what a weather file lacks. Temperatures are in °C."""

import numpy as np
import pvlib

from solskin.arrays import Array
from solskin.constants import KELVIN

_MAGNUS, _MAGNUS_C = 17.62, 243.12  # Sonntag's (1990), over water from -45 to 60 °C


def dew_point_magnus(air: Array, humidity_percent: Array) -> Array:
    """Give the dew point in °C from the air temperature and the relative humidity, by Magnus's formula."""
    log_ratio = np.log(np.clip(humidity_percent, 1, 100) / 100) + _MAGNUS * air / (_MAGNUS_C + air)
    return _MAGNUS_C * log_ratio / (_MAGNUS - log_ratio)


def humidity_magnus(air: Array, dew: Array) -> Array:
    """Give the relative humidity in per cent from the air temperature and the dew point, by Magnus's formula."""
    return 100 * np.exp(_MAGNUS * (dew / (_MAGNUS_C + dew) - air / (_MAGNUS_C + air)))


def emissivity_clark_allen(dew: Array, tenths: Array) -> Array:
    """Give the sky's emissivity from the dew point and the opaque sky cover in tenths.

    This is Clark and Allen's clear sky (1978) with Walton's clouds, as in EnergyPlus's "Sky Radiation Modeling".
    It is the model behind the infrared column of TMY files in EPW form, so that both forms of a year agree.
    """
    clear = 0.787 + 0.764 * np.log((dew + KELVIN) / 273)
    clouds = 1 + 0.0224 * tenths - 0.0035 * tenths**2 + 0.00028 * tenths**3
    return np.minimum(clear * clouds, 1)


def emissivity_martin_berdahl(dew: Array, cover: Array) -> Array:
    """Give the sky's emissivity from the dew point and the cloud cover, from 0 to 1.

    This is Berdahl and Martin's clear sky (1984, equation 2), for dew points from -20 to 30 °C, with their clouds.
    It is closer than Clark and Allen's to the clear days of ERA5 and of the DWD's years.
    """
    scaled = np.maximum(dew, -38) / 100  # the parabola turns there
    clear = 0.711 + 0.56 * scaled + 0.73 * scaled**2
    low_cloud = 0.784  # exp(-2 km / 8.2 km)
    return np.minimum(clear + (1 - clear) * low_cloud * cover, 1)


def cloud_cover_kasten_czeplak(diffuse_share: Array) -> Array:
    """Give the cloud cover, from 0 to 1, from the diffuse fraction of GHI.

    Kasten and Czeplak (1980) fitted 0.3 + 0.7 · cover² to that fraction for hours in Hamburg. We use it on days.
    """
    return np.sqrt(np.clip((diffuse_share - 0.3) / 0.7, 0, 1))


def dni_upper_bound(zenith: Array) -> Array:
    """Give an upper bound on DNI in W/m², in Meinel and Meinel's form: at perihelion, and with 0.85 for their 0.7."""
    airmass = np.nan_to_num(pvlib.atmosphere.get_relative_airmass(np.minimum(zenith, 90)), nan=38)
    return 1415 * 0.85 ** (airmass**0.678)
