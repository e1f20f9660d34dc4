"""A module's efficiency by irradiance and temperature: from its keys, or fitted to the CEC single-diode model."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pvlib

from solskin.case.cec_modules import cec_module
from solskin.case.tables.pv_keys import LOW_LIGHT_EFFICIENCY, PvKeys
from solskin.physics.outdoor_face import Outdoors, linearise_outer_film, set_wind
from solskin.physics.skin.pv_cells import STC_IRRADIANCE, STC_TEMP
from solskin.simd.records import FilledRecord, copy_record, with_attributes

_LOW_LIGHT_SUNS = 0.2
_FIT_SUNS = np.array([0.025, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 0.8, 1.0, 1.1])
_COOL_AND_WARM_C = (10.0, 50.0)  # between which most of a year's electricity is made
NOCT_TILT_DEG, _NOCT_IRRADIANCE, _NOCT_AIR_C = 45.0, 800.0, 20.0  # of the test, in a wind of 1 m/s
_NOCT_SKY_C = 3.9  # Swinbank's clear sky over that air
_EXTRA_CONVECTION_RANGE = (-0.3, 1.0)  # our own bounds: the library has some impossible NOCTs


class EfficiencyCurve(NamedTuple):
    """A quantity as a function of the irradiance in suns, with the fields of the kernel's `IrradianceCurve`."""

    at_stc: float
    log_slope: float = 0.0
    linear_slope: float = 0.0

    def at(self, suns: float) -> float:
        return self.at_stc + self.log_slope * math.log(suns) + self.linear_slope * (suns - 1)


class ModuleCurves(NamedTuple):
    """A module's relative efficiency at 25 °C, and its temperature coefficient in 1/K, by irradiance."""

    relative: EfficiencyCurve
    temp_coefficient: EfficiencyCurve


def _curve_from_low_light(at_100: float, at_200: float) -> EfficiencyCurve:
    """Give the curve through these relative efficiencies at 100 and 200 W/m²."""
    terms = [[math.log(suns), suns - 1] for suns in (0.1, _LOW_LIGHT_SUNS)]
    return EfficiencyCurve(1.0, *np.linalg.solve(terms, [at_100 - 1, at_200 - 1]).tolist())


_SANDIA_CURVE = _curve_from_low_light(0.927, LOW_LIGHT_EFFICIENCY)  # the means of Sandia's nine modules


def _fit_curve(at_stc: float, values: np.ndarray) -> EfficiencyCurve:
    """Fit a curve by least squares, weighted by the root of the irradiance, so north walls count as well as roofs."""
    weights = np.sqrt(_FIT_SUNS)
    terms = np.column_stack([np.log(_FIT_SUNS), _FIT_SUNS - 1]) * weights[:, None]
    return EfficiencyCurve(at_stc, *np.linalg.lstsq(terms, (values - at_stc) * weights, rcond=None)[0].tolist())


@lru_cache(maxsize=256)
def _fit_cec_curves(name: str) -> ModuleCurves:
    """Fit both curves to the single-diode model of a module in the CEC library."""
    module = cec_module(name)

    def relative(temp: float) -> np.ndarray:
        diode = pvlib.pvsystem.calcparams_cec(STC_IRRADIANCE * _FIT_SUNS, temp, *module.diode)
        return np.asarray(pvlib.pvsystem.singlediode(*diode)["p_mp"]) / (module.power_w * _FIT_SUNS)

    rated, cool, warm = map(relative, (STC_TEMP, *_COOL_AND_WARM_C))
    coefficients = (warm - cool) / rated / np.ptp(_COOL_AND_WARM_C)
    return ModuleCurves(_fit_curve(1.0, rated), _fit_curve(float(coefficients[_FIT_SUNS == 1][0]), coefficients))


def efficiency_curves(skin: PvKeys) -> ModuleCurves:
    """Give a skin's curves. A stated `weak_light` bends the efficiency by a multiple of Sandia's curve to meet it."""
    flat = ModuleCurves(EfficiencyCurve(1.0), EfficiencyCurve(0.0))
    relative, temp_coefficient = _fit_cec_curves(skin.module) if isinstance(skin.module, str) else flat
    if skin.weak_light is not None:
        bend = (skin.weak_light - relative.at(_LOW_LIGHT_SUNS)) / (LOW_LIGHT_EFFICIENCY - 1)
        log_slope = relative.log_slope + bend * _SANDIA_CURVE.log_slope
        relative = EfficiencyCurve(1.0, log_slope, relative.linear_slope + bend * _SANDIA_CURVE.linear_slope)
    if skin.temp_coefficient is not None:
        temp_coefficient = EfficiencyCurve(skin.temp_coefficient)
    return ModuleCurves(relative, temp_coefficient)


def extra_convection_fuentes(noct_c: float, front: FilledRecord, rear: FilledRecord, absorptance: float) -> float:
    """Give the share by which the walls' convection must rise for a module on an open rack to have its NOCT.

    The method is that of Fuentes, *A simplified thermal model for flat-plate photovoltaic arrays*, and of PVWatts.
    The faces are as in the test, where no electricity is drawn.
    """
    outdoors = Outdoors.new(temp_air=_NOCT_AIR_C, temp_sky=_NOCT_SKY_C, wind_speed=1.0, wind_north=-1.0)

    def heat_loss(extra: float) -> float:
        films = []
        for face in (copy_record(front), copy_record(rear)):
            face["extra_convection"] = extra
            set_wind(with_attributes(face), with_attributes(outdoors))
            films.append(linearise_outer_film(with_attributes(face), with_attributes(outdoors), noct_c))
        return sum(h * noct_c - source for h, source in films)

    extra = (absorptance * _NOCT_IRRADIANCE - heat_loss(0.0)) / (heat_loss(1.0) - heat_loss(0.0))
    return float(np.clip(extra, *_EXTRA_CONVECTION_RANGE))
