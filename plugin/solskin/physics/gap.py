"""The air gap behind a skin: ISO 15099:2003's ventilated cavity, with wind added to the stack pressure.

The standard is written for glazing and blinds, and states no range. We use it for depths of about 1 to 30 cm.
"""

from solskin.constants import AIR_SPECIFIC_HEAT, GRAVITY, KELVIN
from solskin.physics.air import air_conductivity, air_density, air_viscosity
from solskin.physics.cavity import Cavity, make_cavity, nusselt_iso15099
from solskin.physics.face import Outdoors
from solskin.physics.films import black_radiation
from solskin.simd.compiling import inlined
from solskin.simd.elementary import mean_decay
from solskin.simd.lanes import Lanes, any_of, maximum, sqrt, where
from solskin.simd.records import Filled, Record

# Our own assumptions, none of them fitted
CONTACT = 1000.0  # W/m²K between a skin and the wall that it is bonded to: about 0.3 mm of adhesive
_WIND_PRESSURE = 0.25  # difference of the pressure coefficients at the two openings
_TURBULENT_FRICTION = 0.04  # Darcy's factor for a rough duct

_CONTRACTION = 0.6  # of the jet through an opening, in the standard's pressure loss
_THINNEST = 1e-4  # m: stands in for no gap, so that nothing divides by 0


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


def make_gap(depth: float, length: float, tilt_deg: float, opening: float, emittance: float, temp: float) -> Filled:
    """`opening` is the free share of the gap's section at inlet and outlet; 0 seals it."""
    some_depth = max(depth, _THINNEST)
    at_opening = (1.0 / (_CONTRACTION * max(opening, 1e-3)) - 1.0) ** 2
    friction = _TURBULENT_FRICTION * length / (2.0 * some_depth)
    return Gap.new(
        depth=depth,
        length=length,
        ventilated=opening > 0,
        pressure_loss=1.0 + 2.0 * at_opening + friction,
        emittance=emittance,
        cavity=make_cavity(tilt_deg, length / some_depth),
        temp=temp,
    )


@inlined
def _still_convection(gap: Gap, depth: Lanes, density: Lanes, wall_excess: Lanes) -> Lanes:
    """W/m²K from face to face, were the gap closed: equations 39 to 41."""
    conductivity, expansion = air_conductivity(gap.temp), 1.0 / (gap.temp + KELVIN)
    lift = density * density * depth * depth * depth * expansion * (GRAVITY * AIR_SPECIFIC_HEAT)
    rayleigh = lift / (air_viscosity(gap.temp) * conductivity) * abs(wall_excess)
    return nusselt_iso15099(gap.cavity, rayleigh, wall_excess) * conductivity / depth


@inlined
def _driving_pressure(gap: Gap, outdoors: Outdoors, density: Lanes, wind_speed: Lanes) -> Lanes:
    """Pa. Stack and wind may help or hinder each other, so they add in quadrature."""
    rise = gap.length * gap.cavity.sin_tilt
    stack = density * rise * (gap.temp - outdoors.temp_air) * (GRAVITY / (outdoors.temp_air + KELVIN))
    wind = (0.5 * _WIND_PRESSURE) * density * wind_speed * wind_speed
    return gap.ventilated * sqrt(stack * stack + wind * wind)


@inlined
def _air_speed(gap: Gap, depth: Lanes, density: Lanes, drive: Lanes) -> Lanes:
    """m/s at which Hagen and Poiseuille's friction and the lost velocity heads use up the drive."""
    laminar = 12.0 * air_viscosity(gap.temp) * gap.length / (depth * depth)
    return 2.0 * drive / (laminar + sqrt(laminar * laminar + 2.0 * density * gap.pressure_loss * drive))


@inlined
def linearise_gap(gap: Gap, outdoors: Outdoors, wind_speed: Lanes, temp_back: Lanes, temp_wall: Lanes) -> None:
    """Reduce the gap to conductances between the skin's back, the wall and the outdoor air."""
    if not any_of(gap.depth > 0.0):
        gap.across = CONTACT
        return
    depth = maximum(gap.depth, _THINNEST)
    density = air_density(gap.temp, outdoors.pressure)
    still = _still_convection(gap, depth, density, temp_wall - temp_back)
    speed = _air_speed(gap, depth, density, _driving_pressure(gap, outdoors, density, wind_speed))
    to_air = 2.0 * still + 4.0 * speed  # equation 111

    # Along its path, the air nears the faces' mean temperature exponentially.
    carried = maximum(density * speed * depth * AIR_SPECIFIC_HEAT, 1e-12)
    gap.freshness = mean_decay(2.0 * to_air * gap.length / carried)
    radiation = gap.emittance * black_radiation(temp_back, temp_wall)
    convection = 0.5 * to_air * (1.0 - gap.freshness)
    gap.across = where(gap.depth > 0.0, radiation + convection, CONTACT)
    gap.vent = where(gap.depth > 0.0, to_air * gap.freshness, 0.0)


@inlined
def settle_gap(gap: Gap, outdoors: Outdoors, temp_back: Lanes, temp_wall: Lanes) -> None:
    faces = 0.5 * (temp_back + temp_wall)
    gap.temp = faces + gap.freshness * (outdoors.temp_air - faces)
