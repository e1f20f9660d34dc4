"""Glazing: a massless wall that absorbs some solar radiation at each face, and transmits some."""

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
_REFRACTIVE_INDEX = 1.526
_SUMMER_OUTER, _SUMMER_INNER = 0.05, 0.13  # m²K/W: round figures for the films at which an SHGC is rated


class Window(Record):
    """A window's thermal resistance, and its solar transmittance and absorptances by angle of incidence."""

    resistance: Lanes  # m²K/W, without the air space
    air_space: Lanes  # m between two clear panes, or 0
    inner_convection: Lanes  # ISO 15099's coefficient; 0 for a skylight, which counts as any ceiling
    transmitted: AngleModifiers
    absorbed_outside: AngleModifiers
    absorbed_inside: AngleModifiers


@inlined
def window_resistance(window: Window, temp_outer: Lanes, temp_inner: Lanes) -> Lanes:
    """Give the resistance in m²K/W from face to face. The air in so thin a space stays all but still."""
    radiation = radiative_coefficient(temp_outer, temp_inner) / (2 / EMISSIVITY - 1)
    conduction = air_conductivity(0.5 * (temp_outer + temp_inner))
    return window.resistance + window.air_space / (radiation * window.air_space + conduction)


@dataclass(frozen=True, eq=False)
class Glazing:
    """Solar transmittance and absorptances over COSINES, and what `Window` needs for the resistance."""

    transmitted: IamCurve
    absorbed_outside: IamCurve
    absorbed_inside: IamCurve
    resistance: float
    air_space: float = 0.0


def _cos_refracted(cos_in: IamCurve) -> IamCurve:
    """Give the cosine of the angle of refraction in glass, by Snell's law."""
    return np.sqrt(1.0 - (1.0 - cos_in**2) / _REFRACTIVE_INDEX**2)


def _reflectance_fresnel(cos_in: IamCurve, cos_out: IamCurve) -> IamCurve:
    """Give the reflectance of one face of glass, as the mean of the two polarisations."""
    perpendicular = ((cos_in - _REFRACTIVE_INDEX * cos_out) / (cos_in + _REFRACTIVE_INDEX * cos_out)) ** 2
    parallel = ((_REFRACTIVE_INDEX * cos_in - cos_out) / (_REFRACTIVE_INDEX * cos_in + cos_out)) ** 2
    return (perpendicular + parallel) / 2


def _internal_transmittance(reflectance: float) -> float:
    """Give the share that survives one pass through the glass at normal incidence, from one face's reflectance."""
    both_faces = (1 - reflectance) ** 2
    root = np.sqrt((1 - reflectance) ** 4 + 4 * (_PANE_TRANSMITTANCE * reflectance) ** 2)
    return float((root - both_faces) / (2 * _PANE_TRANSMITTANCE * reflectance**2))


def _clear_pane_optics(count: int) -> tuple[IamCurve, IamCurve, IamCurve]:
    """Give the transmittance, and the outer and the inner pane's absorptance, by Snell, Fresnel and Bouguer."""
    cos_in = np.maximum(COSINES, 1e-6)
    cos_out = _cos_refracted(cos_in)
    face_reflectance = _reflectance_fresnel(cos_in, cos_out)
    internal = _internal_transmittance(face_reflectance[-1]) ** (1 / cos_out)
    transmitted = (1 - face_reflectance) ** 2 * internal / (1 - (face_reflectance * internal) ** 2)
    reflected = face_reflectance * (1 + transmitted * internal)
    absorbed = 1 - transmitted - reflected
    if count == 1:
        return transmitted, absorbed / 2, absorbed / 2
    between = transmitted / (1 - reflected**2)
    return between * transmitted, absorbed * (1 + between * reflected), absorbed * between


@lru_cache
def clear_glazing(panes: int) -> Glazing:
    """Make the glazing of one clear pane, or of two around 12 mm of air."""
    return Glazing(*_clear_pane_optics(panes), resistance=panes * _PANE_RESISTANCE, air_space=0.012 * (panes - 1))


def _resistance_arasteh(u_value: float) -> float:
    """Give the glazing's resistance in m²K/W without the winter films that its rating includes: step 1."""
    outer_film = 1 / (0.025342 * u_value + 29.163853)
    inner_film = 1 / (0.359073 * np.log(u_value) + 6.949915 if u_value < 5.85 else 1.788041 * u_value - 2.886625)
    return float(max(1 / u_value - outer_film - inner_film, 0.001))


def _transmittance_arasteh(shgc: float, share_single: float) -> float:
    """Give the solar transmittance at normal incidence: step 4."""
    single = 0.939998 * shgc**2 + 0.20332 * shgc if shgc < 0.7206 else 1.30415 * shgc - 0.30515
    multiple = 0.41040 * shgc if shgc <= 0.15 else 0.085775 * shgc**2 + 0.963954 * shgc - 0.084958
    return min(share_single * single + (1 - share_single) * multiple, shgc)


@lru_cache(maxsize=256)
def rated_glazing(u_value: float, shgc: float) -> Glazing:
    """Make a glazing from its U-value and SHGC, by Arasteh, Kohler and Griffith's simple window model (2009).

    It holds for specular glazing with a U of up to 7 W/m²K. Its steps are those of "Simple Window Model" in
    EnergyPlus's *Engineering Reference*. Fixed summer films stand in for the polynomials of step 5, and clear panes for
    the angular curves of step 7.
    """
    resistance = _resistance_arasteh(u_value)
    share_single = float(np.interp(u_value, [3.4, 4.5], [0.0, 1.0]))
    transmittance = _transmittance_arasteh(shgc, share_single)

    # What is absorbed makes up the rest of the rating. Half is put on each face.
    inward_fraction = (_SUMMER_OUTER + resistance / 2) / (_SUMMER_OUTER + resistance + _SUMMER_INNER)
    absorptance = min((shgc - transmittance) / inward_fraction, 1 - transmittance)
    pairs = zip(_clear_pane_optics(1), _clear_pane_optics(2), strict=True)
    transmitted, outer, inner = (share_single * a + (1 - share_single) * b for a, b in pairs)
    absorbed_per_face = (outer + inner) * (absorptance / 2 / (outer + inner)[-1])
    transmitted = transmitted * (transmittance / transmitted[-1])
    absorbed_per_face = np.minimum(absorbed_per_face, (1 - transmitted) / 2)
    return Glazing(transmitted, absorbed_per_face, absorbed_per_face, resistance)


@lru_cache(maxsize=256)
def with_pv_cells(glazing: Glazing, share: float, cell_heat: float) -> Glazing:
    """Put opaque PV cells on a share of the outer pane.

    `cell_heat` is the share of the irradiance on the whole glazing that they turn into heat, at normal incidence.
    """
    cos_in = np.maximum(COSINES, 1e-6)
    entering = 1 - _reflectance_fresnel(cos_in, _cos_refracted(cos_in))
    clear = 1 - share
    outside = clear * glazing.absorbed_outside + cell_heat * entering / entering[-1]
    inside = clear * glazing.absorbed_inside
    return replace(glazing, transmitted=clear * glazing.transmitted, absorbed_outside=outside, absorbed_inside=inside)


def u_value_by_pane_count(count: int) -> float:
    """Give a rough U-value of uncoated panes in W/m²K: enough for the outer pane's temperature, set by the outdoors."""
    return 5.8 / count
