"""Glazing: a massless wall that absorbs some sun on each side and lets the rest through."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from solskin.physics.films import black_radiation
from solskin.physics.gap import air_conductivity
from solskin.physics.optics import COSINES, Curve, Optics
from solskin.simd.compiling import inlined
from solskin.simd.lanes import Lanes
from solskin.simd.records import Record

EMISSIVITY = 0.84
_PANE_RESISTANCE = 0.003048  # m²K/W: 3.048 mm at 1 W/mK
_INDEX = 1.526
_PANE_TRANSMITTANCE = 0.834  # at normal incidence, from ASHRAE 140


class Window(Record):
    resistance: Lanes  # m²K/W, without the air space
    air_space: Lanes  # m between two clear panes, or 0
    inner_convection: Lanes  # ISO 15099's coefficient; 0 for a skylight, which counts as any ceiling
    transmitted: Optics
    absorbed_outside: Optics
    absorbed_inside: Optics


@inlined
def window_resistance(window: Window, temp_outer: Lanes, temp_inner: Lanes) -> Lanes:
    """From face to face. The air in so thin a space stays all but still."""
    radiation = black_radiation(temp_outer, temp_inner) / (2 / EMISSIVITY - 1)
    conduction = air_conductivity(0.5 * (temp_outer + temp_inner))
    return window.resistance + window.air_space / (radiation * window.air_space + conduction)


@dataclass(frozen=True, eq=False)
class Glazing:
    """Shares of the incident sun over COSINES, and what `Window` needs for the resistance."""

    transmitted: Curve
    absorbed_outside: Curve
    absorbed_inside: Curve
    resistance: float
    air_space: float = 0.0


def _clear_panes(count: int) -> tuple[Curve, Curve, Curve]:
    """Transmittance, and absorptance of the outer and the inner pane, by Fresnel and Bouguer."""
    cos_in = np.maximum(COSINES, 1e-6)
    cos_out = np.sqrt(1.0 - (1.0 - cos_in**2) / _INDEX**2)
    perpendicular = ((cos_in - _INDEX * cos_out) / (cos_in + _INDEX * cos_out)) ** 2
    parallel = ((_INDEX * cos_in - cos_out) / (_INDEX * cos_in + cos_out)) ** 2
    face = (perpendicular + parallel) / 2
    r, t = face[-1], _PANE_TRANSMITTANCE
    through = ((np.sqrt((1 - r) ** 4 + 4 * (t * r) ** 2) - (1 - r) ** 2) / (2 * t * r**2)) ** (1 / cos_out)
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


@lru_cache(maxsize=256)
def rated_glazing(u_value: float, shgc: float) -> Glazing:
    """Glazing from its ratings, after Arasteh, Kohler and Griffith's simple window model."""
    outer_film = 1 / (0.025342 * u_value + 29.163853)
    inner_film = 1 / (0.359073 * np.log(u_value) + 6.949915 if u_value < 5.85 else 1.788041 * u_value - 2.886625)
    resistance = max(1 / u_value - outer_film - inner_film, 0.001)
    single = 0.939998 * shgc**2 + 0.20332 * shgc if shgc < 0.7206 else 1.30415 * shgc - 0.30515
    multiple = 0.41040 * shgc if shgc <= 0.15 else 0.085775 * shgc**2 + 0.963954 * shgc - 0.084958
    share_single = float(np.interp(u_value, [3.4, 4.5], [0.0, 1.0]))
    transmittance = min(share_single * single + (1 - share_single) * multiple, shgc)

    # What is absorbed makes up the rest of the rating. Half is put on each face.
    summer_outer, summer_inner = 0.05, 0.13
    inward = (summer_outer + resistance / 2) / (summer_outer + resistance + summer_inner)
    absorptance = min((shgc - transmittance) / inward, 1 - transmittance)
    one, two = _clear_panes(1), _clear_panes(2)
    passed, outer, inner = (share_single * a + (1 - share_single) * b for a, b in zip(one, two, strict=True))
    half = (outer + inner) * (absorptance / 2 / (outer + inner)[-1])
    passed = passed * (transmittance / passed[-1])
    half = np.minimum(half, (1 - passed) / 2)
    return Glazing(passed, half, half, float(resistance))
