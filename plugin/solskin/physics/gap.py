"""The air gap behind a skin, after ISO 15099, with wind added to the stack pressure."""

import math
from typing import Any

from solskin.constants import AIR_GAS_CONSTANT, AIR_SPECIFIC_HEAT, GRAVITY, KELVIN
from solskin.physics.face import Outdoors
from solskin.physics.films import black_radiation
from solskin.simd.compiling import inlined
from solskin.simd.elementary import cbrt, clamp, exp, log, mean_decay
from solskin.simd.lanes import Lanes, any_of, maximum, minimum, sqrt, where
from solskin.simd.records import Record

CONTACT = 1000.0  # W/m²K between a skin and the wall that it is bonded to
_WIND_PRESSURE = 0.25  # difference of the pressure coefficients at the two openings
_TURBULENT_FRICTION = 0.04  # Darcy's factor for a rough duct


class Cavity(Record):
    """What the Nusselt number needs of a cavity's shape."""

    cos_tilt: Lanes  # of the skin: 1 on a flat roof
    sin_tilt: Lanes
    sin_term: Lanes  # sin(1.8 · lean) ^ 1.6
    weight_hollands: Lanes  # of the correlations for a cavity that is heated from below
    weight_60: Lanes
    aspect: Lanes  # length over depth
    log_aspect: Lanes


class Gap(Record):
    depth: Lanes  # m; 0 is direct contact
    length: Lanes  # m, along the flow
    ventilated: Lanes  # 1 or 0
    pressure_loss: Lanes  # velocity heads lost at the openings and to turbulent friction
    emittance: Lanes  # effective, between the two faces
    cavity: Cavity
    # The present step
    across: Lanes  # W/m²K from the skin's back to the wall
    vent: Lanes  # W/m²K from either face to the outdoor air
    freshness: Lanes  # weight of the outdoor air in the gap's mean temperature
    temp: Lanes


def make_cavity(tilt_deg: float, aspect: float) -> Any:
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


def make_gap(depth: float, length: float, tilt_deg: float, opening: float, emittance: float, temp: float) -> Any:
    """`opening` is the free share of the gap's section at inlet and outlet; 0 seals it."""
    some_depth = max(depth, 1e-4)
    at_opening = (1.0 / (0.6 * max(opening, 1e-3)) - 1.0) ** 2
    return Gap.new(
        depth=depth,
        length=length,
        ventilated=opening > 0,
        pressure_loss=1.0 + 2.0 * at_opening + _TURBULENT_FRICTION * length / (2.0 * some_depth),
        emittance=emittance,
        cavity=make_cavity(tilt_deg, length / some_depth),
        temp=temp,
    )


@inlined
def air_conductivity(temp: Lanes) -> Lanes:
    return 2.873e-3 + 7.76e-5 * (temp + KELVIN)


@inlined
def nusselt_wright(cavity: Cavity, log_rayleigh: Lanes) -> Lanes:
    """A vertical cavity. The regimes blend within 10 % of Ra = 10⁴, and cross near 5 · 10⁴."""
    conduction = 1.0 + 1.7596678e-10 * exp(2.2984755 * minimum(log_rayleigh, 10.0))
    boundary_layer = exp(minimum(-3.5700658 + 0.4134 * log_rayleigh, -2.6973506 + log_rayleigh * (1 / 3)))
    blend = clamp((log_rayleigh - 9.11) * 5.0, 0.0, 1.0)
    short = 0.242 * exp(0.272 * (log_rayleigh - cavity.log_aspect))
    return maximum(conduction + blend * (boundary_layer - conduction), short)


@inlined
def nusselt_elsherbiny(cavity: Cavity, log_rayleigh: Lanes) -> Lanes:
    """A cavity at 60°, heated from below."""
    onset = 20.6 * (log_rayleigh - 8.0583273)
    damping = 0.5 * exp(-0.1 * (maximum(onset, 0.0) + log(1.0 + exp(-abs(onset)))))
    turbulent = 0.314 * log_rayleigh + log(0.0936 / (1.0 + damping))
    tall = exp(log(1.0 + exp(7.0 * turbulent)) * (1 / 7))
    return maximum(tall, (0.104 + 0.175 / cavity.aspect) * exp(0.283 * log_rayleigh))


@inlined
def nusselt_hollands(cavity: Cavity, rayleigh: Lanes) -> Lanes:
    """A cavity flatter than 60°, heated from below."""
    upright = maximum(rayleigh * abs(cavity.cos_tilt), 1708.0)
    critical = 1708.0 / upright
    cells = 1.44 * (1.0 - critical) * (1.0 - critical * cavity.sin_term)
    return 1.0 + cells + maximum(cbrt(upright * (1 / 5830)) - 1.0, 0.0)


@inlined
def nusselt_iso15099(cavity: Cavity, rayleigh: Lanes, wall_excess: Lanes) -> Lanes:
    """`wall_excess`, the wall's temperature above the skin's, tells which way the heat flows."""
    log_rayleigh = log(rayleigh)
    vertical = nusselt_wright(cavity, log_rayleigh)
    from_above = 1.0 + (vertical - 1.0) * cavity.sin_tilt
    heated_from_below = wall_excess * cavity.cos_tilt > 1e-12
    if not any_of(heated_from_below):
        return from_above
    from_below = vertical + cavity.weight_hollands * (nusselt_hollands(cavity, rayleigh) - vertical)
    if any_of(cavity.weight_60 > 0.0):
        from_below += cavity.weight_60 * (nusselt_elsherbiny(cavity, log_rayleigh) - vertical)
    return where(heated_from_below, from_below, from_above)


@inlined
def linearise_gap(gap: Gap, outdoors: Outdoors, wind_speed: Lanes, temp_back: Lanes, temp_wall: Lanes) -> None:
    """Reduce the gap to conductances between the skin's back, the wall and the outdoor air."""
    if not any_of(gap.depth > 0.0):
        gap.across = CONTACT
        return
    depth = maximum(gap.depth, 1e-4)
    absolute = gap.temp + KELVIN
    expansion = 1.0 / absolute
    density = expansion * (outdoors.pressure / AIR_GAS_CONSTANT)
    conductivity = air_conductivity(gap.temp)
    viscosity = 3.723e-6 + 4.94e-8 * absolute

    lift = density * density * depth * depth * depth * expansion * (GRAVITY * AIR_SPECIFIC_HEAT)
    rayleigh = lift / (viscosity * conductivity) * abs(temp_back - temp_wall)
    still = nusselt_iso15099(gap.cavity, rayleigh, temp_wall - temp_back) * conductivity / depth

    # Stack and wind may help or hinder each other, so they add in quadrature.
    rise = gap.length * gap.cavity.sin_tilt
    stack = density * rise * (gap.temp - outdoors.temp_air) * (GRAVITY / (outdoors.temp_air + KELVIN))
    wind = (0.5 * _WIND_PRESSURE) * density * wind_speed * wind_speed
    drive = gap.ventilated * sqrt(stack * stack + wind * wind)
    laminar = 12.0 * viscosity * gap.length / (depth * depth)
    speed = 2.0 * drive / (laminar + sqrt(laminar * laminar + 2.0 * density * gap.pressure_loss * drive))

    to_air = 2.0 * still + 4.0 * speed
    carried = maximum(density * speed * depth * AIR_SPECIFIC_HEAT, 1e-12)
    gap.freshness = mean_decay(2.0 * to_air * gap.length / carried)
    across = gap.emittance * black_radiation(temp_back, temp_wall) + 0.5 * to_air * (1.0 - gap.freshness)
    gap.across = where(gap.depth > 0.0, across, CONTACT)
    gap.vent = where(gap.depth > 0.0, to_air * gap.freshness, 0.0)


@inlined
def settle_gap(gap: Gap, outdoors: Outdoors, temp_back: Lanes, temp_wall: Lanes) -> None:
    faces = 0.5 * (temp_back + temp_wall)
    gap.temp = faces + gap.freshness * (outdoors.temp_air - faces)
