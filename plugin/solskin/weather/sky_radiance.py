"""The distribution of diffuse radiance over the sky, by Perez's all-weather model.

Perez, Seals and Michalsky, *All-weather model for sky luminance distribution: preliminary configuration and
validation*. It was fitted to luminance in Berkeley, for all skies, and is taken to hold for radiance too.
"""

import numpy as np
import pvlib

from solskin.arrays import Array
from solskin.weather.sun import SolarPosition

_CLEARNESS_BOUNDS = (1.065, 1.23, 1.5, 1.95, 2.8, 4.5, 6.2)  # between the classes of sky, from overcast to clear
# Table 1: for each class, the four coefficients of each of a, b, c, d and e
_PEREZ_TABLE = """
    1.3525 -0.2576 -0.2690 -1.4366   -0.7670 0.0007 1.2734 -0.1233   2.8000 0.6004 1.2375 1.0000
        1.8734 0.6297 0.9738 0.2809   0.0356 -0.1246 -0.5718 0.9938
    -1.2219 -0.7730 1.4148 1.1016   -0.2054 0.0367 -3.9128 0.9156   6.9750 0.1774 6.4477 -0.1239
        -1.5798 -0.5081 -1.7812 0.1080   0.2624 0.0672 -0.2190 -0.4285
    -1.1000 -0.2515 0.8952 0.0156   0.2782 -0.1812 -4.5000 1.1766   24.7219 -13.0812 -37.7000 34.8438
        -5.0000 1.5218 3.9229 -2.6204   -0.0156 0.1597 0.4199 -0.5562
    -0.5484 -0.6654 -0.2672 0.7117   0.7234 -0.6219 -5.6812 2.6297   33.3389 -18.3000 -62.2500 52.0781
        -3.5000 0.0016 1.1477 0.1062   0.4659 -0.3296 -0.0876 -0.0329
    -0.6000 -0.3566 -2.5000 2.3250   0.2937 0.0496 -5.6812 1.8415   21.0000 -4.7656 -21.5906 7.2492
        -3.5000 -0.1554 1.4062 0.3988   0.0032 0.0766 -0.0656 -0.1294
    -1.0156 -0.3670 1.0078 1.4051   0.2875 -0.5328 -3.8500 3.3750   14.0000 -0.9999 -7.1406 7.5469
        -3.4000 -0.1078 -1.0750 1.5702   -0.0672 0.4016 0.3017 -0.4844
    -1.0000 0.0211 0.5025 -0.5119   -0.3000 0.1922 0.7023 -1.6317   19.0000 -5.0000 1.2438 -1.9094
        -4.0000 0.0250 0.3844 0.2656   1.0468 -0.3788 -2.4517 1.4656
    -1.0500 0.0289 0.4260 0.3590   -0.3250 0.1156 0.7781 0.0025   31.0625 -14.5000 -46.1148 55.3750
        -7.2312 0.4050 13.3500 0.6234   1.5000 -0.6426 1.8564 0.5636
"""
_COEFFICIENTS = np.array(_PEREZ_TABLE.split(), dtype=float).reshape(8, 5, 4)
_LEAST_RADIANCE = 1e-3  # the fit can fall below zero


def _perez_parameters(sun: SolarPosition, dni: Array, dhi: Array) -> Array:
    """Give Perez's parameters a to e for each hour. The sky's brightness is clipped to the range of the fit."""
    zenith_deg = np.minimum(sun.zenith, 89.0)
    zenith = np.radians(zenith_deg)
    clearness = 1 + dni / np.maximum(dhi, 1e-3) / (1 + 1.041 * zenith**3)
    sky_class = np.digitize(clearness, _CLEARNESS_BOUNDS)
    airmass = pvlib.atmosphere.get_relative_airmass(zenith_deg)
    brightness = airmass * dhi / pvlib.irradiance.get_extra_radiation(sun.day_of_year)
    brightness = np.clip(brightness, np.where((sky_class >= 1) & (sky_class <= 4), 0.2, 0.01), 0.6)

    first, second, third, fourth = _COEFFICIENTS[sky_class].T
    parameters = first + second * zenith + brightness * (third + fourth * zenith)
    overcast = sky_class == 0
    c, d = _COEFFICIENTS[0, 2:4]
    parameters[2, overcast] = (np.exp((brightness * (c[0] + c[1] * zenith)) ** c[2]) - c[3])[overcast]
    parameters[3, overcast] = (d[2] + brightness * d[3] - np.exp(brightness * (d[0] + d[1] * zenith)))[overcast]
    return np.asarray(parameters)


def relative_radiance(sun: SolarPosition, dni: Array, dhi: Array, directions: Array) -> Array:
    """Give the sky's relative radiance by direction and hour, from equation 1. Each hour's scale is arbitrary."""
    a, b, c, d, e = _perez_parameters(sun, dni, dhi).astype(np.float32)
    cos_to_sun = np.clip(directions @ np.array(sun.unit_vector()), -1, 1).astype(np.float32)
    gradation = 1 + a * np.exp(np.minimum(b / directions[:, 2:].astype(np.float32), 0))
    indicatrix = 1 + c * np.exp(np.minimum(d, 0) * np.arccos(cos_to_sun)) + e * cos_to_sun**2
    return np.asarray(np.maximum(gradation * indicatrix, _LEAST_RADIANCE))
