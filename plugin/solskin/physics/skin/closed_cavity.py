"""Natural convection across a closed cavity. Equation numbers are those of ISO 15099:2003, clause 5.3.3.

Powers are taken through the logarithm of the Rayleigh number, which all the correlations share.
"""

import math

from solskin.simd.compiling import inlined
from solskin.simd.elementary import cbrt, clamp, exp, log
from solskin.simd.lanes import Lanes, any_of, maximum, minimum, where
from solskin.simd.records import FilledRecord, Record

# Logarithms of published constants
_LN_TRANSITION = -3.5700658  # ln 0.028154
_LN_BOUNDARY_LAYER = -2.6973506  # ln 0.0673838
_LN_ONSET_AT_60 = 8.0583273  # ln 3160
# Wright's first two regimes meet with a step at Ra = 10⁴. Here they blend from 9,045 to 11,048.
_LN_BLEND_START, _LN_BLEND_WIDTH = 9.11, 0.2
_CRITICAL_RAYLEIGH = 1708.0  # at which a horizontal layer, heated from below, starts to move


class Cavity(Record):
    """What the Nusselt number needs of a cavity's shape."""

    cos_tilt: Lanes  # of the skin: 1 on a flat roof
    sin_tilt: Lanes
    sin_term: Lanes  # sin(1.8 · lean) ^ 1.6
    weight_hollands: Lanes  # of the correlations for a cavity that is heated from below
    weight_60: Lanes
    aspect: Lanes  # length over depth
    log_aspect: Lanes


def make_cavity(tilt_deg: float, aspect: float) -> FilledRecord:
    """Make the record of a cavity with this tilt, and this aspect ratio of length over depth."""
    lean = min(tilt_deg, 180.0 - tilt_deg)
    # The standard jumps from one correlation to the next at 60°. Here they blend from 55°.
    hollands = min(max((60.0 - lean) / 5.0, 0.0), 1.0)
    return Cavity.new(
        cos_tilt=math.cos(math.radians(tilt_deg)),
        sin_tilt=math.sin(math.radians(tilt_deg)),
        sin_term=math.sin(math.radians(1.8 * lean)) ** 1.6,
        weight_hollands=hollands,
        weight_60=min(1.0 - hollands, (90.0 - lean) / 30.0),
        aspect=aspect,
        log_aspect=math.log(aspect),
    )


@inlined
def nusselt_wright(cavity: Cavity, log_rayleigh: Lanes) -> Lanes:
    """Give a vertical cavity's Nusselt number: equations 49 to 53. For Ra up to 10⁶, and aspects from 5 to 110.

    Wright, *A correlation to quantify convective heat transfer between vertical window glazings*.
    The upper two regimes change where they cross, at Ra = 54,170 rather than 50,000.
    """
    conduction = 1.0 + 1.7596678e-10 * exp(2.2984755 * minimum(log_rayleigh, 10.0))  # the cap lies beyond the blend
    log_transition = _LN_TRANSITION + 0.4134 * log_rayleigh
    log_boundary_layer = _LN_BOUNDARY_LAYER + log_rayleigh * (1 / 3)
    convection = exp(minimum(log_transition, log_boundary_layer))
    blend = clamp((log_rayleigh - _LN_BLEND_START) * (1 / _LN_BLEND_WIDTH), 0.0, 1.0)
    tall = conduction + blend * (convection - conduction)
    short = 0.242 * exp(0.272 * (log_rayleigh - cavity.log_aspect))
    return maximum(tall, short)


@inlined
def _log_one_plus_exp(x: Lanes) -> Lanes:
    return maximum(x, 0.0) + log(1.0 + exp(-abs(x)))


@inlined
def nusselt_elsherbiny(cavity: Cavity, log_rayleigh: Lanes) -> Lanes:
    """Give the Nusselt number of a cavity at 60°, heated from below: equations 45 to 48.

    After ElSherbiny, Raithby and Hollands (1982). For Ra from 10² to 2 · 10⁷, and aspects from 5 to 100.
    """
    # G = 0.5 / (1 + (Ra / 3160)^20.6)^0.1
    damping = 0.5 * exp(-0.1 * _log_one_plus_exp(20.6 * (log_rayleigh - _LN_ONSET_AT_60)))
    # Nu₁ = (1 + (0.0936 Ra^0.314 / (1 + G))^7)^(1/7)
    log_turbulent = 0.314 * log_rayleigh + log(0.0936 / (1.0 + damping))
    tall = exp(log(1.0 + exp(7.0 * log_turbulent)) * (1 / 7))
    short = (0.104 + 0.175 / cavity.aspect) * exp(0.283 * log_rayleigh)
    return maximum(tall, short)


@inlined
def nusselt_hollands(cavity: Cavity, rayleigh: Lanes) -> Lanes:
    """Give the Nusselt number of a cavity flatter than 60°, heated from below: equations 43 and 44.

    After Hollands, Unny, Raithby and Konicek (1976). For Ra below 10⁵, and aspects above 20.
    """
    normal_rayleigh = maximum(rayleigh * abs(cavity.cos_tilt), _CRITICAL_RAYLEIGH)
    critical = _CRITICAL_RAYLEIGH / normal_rayleigh
    cells = 1.44 * (1.0 - critical) * (1.0 - critical * cavity.sin_term)
    plumes = maximum(cbrt(normal_rayleigh * (1 / 5830)) - 1.0, 0.0)
    return 1.0 + cells + plumes


@inlined
def nusselt_iso15099(cavity: Cavity, rayleigh: Lanes, wall_excess: Lanes) -> Lanes:
    """Give the Nusselt number at any tilt.

    `wall_excess`, the wall's temperature above the skin's, tells which way the heat flows.
    """
    log_rayleigh = log(rayleigh)
    vertical = nusselt_wright(cavity, log_rayleigh)
    from_above = 1.0 + (vertical - 1.0) * cavity.sin_tilt  # equation 54
    heated_from_below = wall_excess * cavity.cos_tilt > 1e-12
    if not any_of(heated_from_below):
        return from_above
    from_below = vertical + cavity.weight_hollands * (nusselt_hollands(cavity, rayleigh) - vertical)
    if any_of(cavity.weight_60 > 0.0):  # clause 5.3.3.4: a straight line from 60° to 90°
        from_below += cavity.weight_60 * (nusselt_elsherbiny(cavity, log_rayleigh) - vertical)
    return where(heated_from_below, from_below, from_above)
