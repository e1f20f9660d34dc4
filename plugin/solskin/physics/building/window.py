"""Glazing: a massless wall that absorbs some sun on each side and lets the rest through."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from solskin.physics.air import air_conductivity
from solskin.physics.film_coefficients import radiative_coefficient
from solskin.physics.optics import COSINES, AngleModifiers, IamCurve
from solskin.simd.compiling import inlined
from solskin.simd.lanes import Lanes
from solskin.simd.records import Record

# The clear pane of ASHRAE 140's case 600
EMISSIVITY = 0.84
_PANE_RESISTANCE = 0.003048  # m²K/W: 3.048 mm at 1 W/mK
_PANE_TRANSMITTANCE = 0.834  # at normal incidence
_INDEX = 1.526  # of refraction
_SUMMER_OUTER, _SUMMER_INNER = 0.05, 0.13  # m²K/W: round figures for the films at which an SHGC is rated


class Window(Record):
    resistance: Lanes  # m²K/W, without the air space
    air_space: Lanes  # m between two clear panes, or 0
    inner_convection: Lanes  # ISO 15099's coefficient; 0 for a skylight, which counts as any ceiling
    transmitted: AngleModifiers
    absorbed_outside: AngleModifiers
    absorbed_inside: AngleModifiers


@inlined
def window_resistance(window: Window, temp_outer: Lanes, temp_inner: Lanes) -> Lanes:
    """From face to face. The air in so thin a space stays all but still."""
    radiation = radiative_coefficient(temp_outer, temp_inner) / (2 / EMISSIVITY - 1)
    conduction = air_conductivity(0.5 * (temp_outer + temp_inner))
    return window.resistance + window.air_space / (radiation * window.air_space + conduction)


@dataclass(frozen=True, eq=False)
class Glazing:
    """Shares of the incident sun over COSINES, and what `Window` needs for the resistance."""

    transmitted: IamCurve
    absorbed_outside: IamCurve
    absorbed_inside: IamCurve
    resistance: float
    air_space: float = 0.0


def _refracted(cos_in: IamCurve) -> IamCurve:
    """By Snell's law."""
    return np.sqrt(1.0 - (1.0 - cos_in**2) / _INDEX**2)


def _fresnel(cos_in: IamCurve, cos_out: IamCurve) -> IamCurve:
    """Reflectance of one face of glass, as the mean of the two polarisations."""
    perpendicular = ((cos_in - _INDEX * cos_out) / (cos_in + _INDEX * cos_out)) ** 2
    parallel = ((_INDEX * cos_in - cos_out) / (_INDEX * cos_in + cos_out)) ** 2
    return (perpendicular + parallel) / 2


def _single_pass(face: float) -> float:
    """What survives one way straight through the glass, given the whole pane's transmittance."""
    both_faces = (1 - face) ** 2
    root = np.sqrt((1 - face) ** 4 + 4 * (_PANE_TRANSMITTANCE * face) ** 2)
    return float((root - both_faces) / (2 * _PANE_TRANSMITTANCE * face**2))


def _clear_panes(count: int) -> tuple[IamCurve, IamCurve, IamCurve]:
    """Transmittance, and absorptance of the outer and the inner pane, by Snell, Fresnel and Bouguer."""
    cos_in = np.maximum(COSINES, 1e-6)
    cos_out = _refracted(cos_in)
    face = _fresnel(cos_in, cos_out)
    through = _single_pass(face[-1]) ** (1 / cos_out)
    passed = (1 - face) ** 2 * through / (1 - (face * through) ** 2)
    reflected = face * (1 + passed * through)
    absorbed = 1 - passed - reflected
    if count == 1:
        return passed, absorbed / 2, absorbed / 2
    between = passed / (1 - reflected**2)
    return between * passed, absorbed * (1 + between * reflected), absorbed * between


@lru_cache
def clear_glazing(panes: int) -> Glazing:
    """One clear pane, or two around 12 mm of air."""
    return Glazing(*_clear_panes(panes), resistance=panes * _PANE_RESISTANCE, air_space=0.012 * (panes - 1))


def _resistance_arasteh(u_value: float) -> float:
    """Step 1: m²K/W of the glazing without the winter films that its rating includes."""
    outer_film = 1 / (0.025342 * u_value + 29.163853)
    inner_film = 1 / (0.359073 * np.log(u_value) + 6.949915 if u_value < 5.85 else 1.788041 * u_value - 2.886625)
    return float(max(1 / u_value - outer_film - inner_film, 0.001))


def _transmittance_arasteh(shgc: float, share_single: float) -> float:
    """Step 4, at normal incidence."""
    single = 0.939998 * shgc**2 + 0.20332 * shgc if shgc < 0.7206 else 1.30415 * shgc - 0.30515
    multiple = 0.41040 * shgc if shgc <= 0.15 else 0.085775 * shgc**2 + 0.963954 * shgc - 0.084958
    return min(share_single * single + (1 - share_single) * multiple, shgc)


@lru_cache(maxsize=256)
def rated_glazing(u_value: float, shgc: float) -> Glazing:
    """Arasteh, Kohler and Griffith's simple window model (2009). For specular glazing with a U of up to 7 W/m²K.

    Its steps are those of "Simple Window Model" in EnergyPlus's *Engineering Reference*. Fixed summer films stand in
    for the polynomials of step 5, and clear panes for the angular curves of step 7.
    """
    resistance = _resistance_arasteh(u_value)
    share_single = float(np.interp(u_value, [3.4, 4.5], [0.0, 1.0]))
    transmittance = _transmittance_arasteh(shgc, share_single)

    # What is absorbed makes up the rest of the rating. Half is put on each face.
    inward = (_SUMMER_OUTER + resistance / 2) / (_SUMMER_OUTER + resistance + _SUMMER_INNER)
    absorptance = min((shgc - transmittance) / inward, 1 - transmittance)
    one, two = _clear_panes(1), _clear_panes(2)
    passed, outer, inner = (share_single * a + (1 - share_single) * b for a, b in zip(one, two, strict=True))
    half = (outer + inner) * (absorptance / 2 / (outer + inner)[-1])
    passed = passed * (transmittance / passed[-1])
    half = np.minimum(half, (1 - passed) / 2)
    return Glazing(passed, half, half, resistance)


@lru_cache(maxsize=256)
def with_cells(glazing: Glazing, share: float, kept: float) -> Glazing:
    """Opaque cells on a share of the outer pane. `kept` is the heat that they make of the sun on all the glass."""
    cos_in = np.maximum(COSINES, 1e-6)
    entering = 1 - _fresnel(cos_in, _refracted(cos_in))
    return replace(
        glazing,
        transmitted=(1 - share) * glazing.transmitted,
        absorbed_outside=(1 - share) * glazing.absorbed_outside + kept * entering / entering[-1],
        absorbed_inside=(1 - share) * glazing.absorbed_inside,
    )


def u_value_of_panes(count: int) -> float:
    """W/m²K of uncoated ones, roughly: enough for the temperature of the outer pane, which the outdoors sets."""
    return 5.8 / count
