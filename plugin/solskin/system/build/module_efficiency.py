"""A module's efficiency by light and temperature: from its keys, or fitted to the library's single-diode model."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pvlib

from solskin.case.cec_modules import cec_module
from solskin.case.tables.pv_keys import LOW_LIGHT_EFFICIENCY, PvKeys
from solskin.physics.outdoor_face import Outdoors, outer_film, set_wind
from solskin.physics.skin.pv_cells import STC_IRRADIANCE, STC_TEMP
from solskin.simd.records import FilledRecord, copied, with_attributes

_WEAK_SUNS = 0.2
_SUNS = np.array([0.025, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 0.8, 1.0, 1.1])
_COOL_AND_WARM_C = (10.0, 50.0)  # between which most of a year's electricity is made
NOCT_TILT_DEG, _NOCT_SUN, _NOCT_AIR_C = 45.0, 800.0, 20.0  # of the test, in a wind of 1 m/s
_NOCT_SKY_C = 3.9  # Swinbank's clear sky over that air
_PLAUSIBLE_EXTRA = (-0.3, 1.0)  # our own bounds: the library has some impossible NOCTs


class EfficiencyCurve(NamedTuple):
    """As the kernel's `LightCurve`."""

    at_rated: float
    by_log: float = 0.0
    by_sun: float = 0.0

    def at(self, suns: float) -> float:
        return self.at_rated + self.by_log * math.log(suns) + self.by_sun * (suns - 1)


class ModuleCurves(NamedTuple):
    relative: EfficiencyCurve
    temp_coefficient: EfficiencyCurve


def _through(at_100: float, at_200: float) -> EfficiencyCurve:
    terms = [[math.log(suns), suns - 1] for suns in (0.1, _WEAK_SUNS)]
    return EfficiencyCurve(1.0, *np.linalg.solve(terms, [at_100 - 1, at_200 - 1]).tolist())


_SANDIA = _through(0.927, LOW_LIGHT_EFFICIENCY)  # the means of Sandia's nine modules


def _fitted(at_rated: float, values: np.ndarray) -> EfficiencyCurve:
    """Least squares, weighted by the root of the light, so that a north wall counts as well as a roof."""
    weights = np.sqrt(_SUNS)
    terms = np.column_stack([np.log(_SUNS), _SUNS - 1]) * weights[:, None]
    return EfficiencyCurve(at_rated, *np.linalg.lstsq(terms, (values - at_rated) * weights, rcond=None)[0].tolist())


@lru_cache(maxsize=256)
def _of_library(name: str) -> ModuleCurves:
    module = cec_module(name)

    def relative(temp: float) -> np.ndarray:
        diode = pvlib.pvsystem.calcparams_cec(STC_IRRADIANCE * _SUNS, temp, *module.diode)
        return np.asarray(pvlib.pvsystem.singlediode(*diode)["p_mp"]) / (module.power_w * _SUNS)

    rated, cool, warm = map(relative, (STC_TEMP, *_COOL_AND_WARM_C))
    coefficients = (warm - cool) / rated / np.ptp(_COOL_AND_WARM_C)
    return ModuleCurves(_fitted(1.0, rated), _fitted(float(coefficients[_SUNS == 1][0]), coefficients))


def module_curves(skin: PvKeys) -> ModuleCurves:
    """A stated `weak_light` bends the curve by a multiple of Sandia's, until it meets that value."""
    relative, temp_coefficient = (
        _of_library(skin.module) if isinstance(skin.module, str) else (EfficiencyCurve(1.0), EfficiencyCurve(0.0))
    )
    if skin.weak_light is not None:
        bend = (skin.weak_light - relative.at(_WEAK_SUNS)) / (LOW_LIGHT_EFFICIENCY - 1)
        relative = EfficiencyCurve(
            1.0, relative.by_log + bend * _SANDIA.by_log, relative.by_sun + bend * _SANDIA.by_sun
        )
    if skin.temp_coefficient is not None:
        temp_coefficient = EfficiencyCurve(skin.temp_coefficient)
    return ModuleCurves(relative, temp_coefficient)


def extra_convection_fuentes(noct_c: float, front: FilledRecord, rear: FilledRecord, absorptance: float) -> float:
    """By how much the walls' correlations must rise for a module on an open rack to have its NOCT.

    The method is that of Fuentes, *A simplified thermal model for flat-plate photovoltaic arrays*, and of PVWatts.
    The faces are as in the test, where no electricity is drawn.
    """
    outdoors = Outdoors.new(temp_air=_NOCT_AIR_C, temp_sky=_NOCT_SKY_C, wind_speed=1.0, wind_north=-1.0)

    def loss(extra: float) -> float:
        films = []
        for face in (copied(front), copied(rear)):
            face["extra_convection"] = extra
            set_wind(with_attributes(face), with_attributes(outdoors))
            films.append(outer_film(with_attributes(face), with_attributes(outdoors), noct_c))
        return sum(h * noct_c - source for h, source in films)

    extra = (absorptance * _NOCT_SUN - loss(0.0)) / (loss(1.0) - loss(0.0))
    return float(np.clip(extra, *_PLAUSIBLE_EXTRA))
