"""The air gap behind a skin: ISO 15099:2003's ventilated cavity, with wind added to the stack pressure.

The standard is written for glazing and blinds, and states no range. We use it for depths of about 1 to 30 cm.
"""

import math
from typing import NamedTuple

from solskin.constants import AIR_SPECIFIC_HEAT, GRAVITY, KELVIN
from solskin.physics.air import air_conductivity, air_density, air_viscosity
from solskin.physics.film_coefficients import radiative_coefficient
from solskin.physics.outdoor_face import Outdoors
from solskin.physics.skin.closed_cavity import Cavity, make_cavity, nusselt_iso15099
from solskin.simd.compiling import inlined
from solskin.simd.elementary import mean_of_exp_decay
from solskin.simd.lanes import Lanes, any_of, maximum, sqrt, where
from solskin.simd.records import FilledRecord, Record

# Our own assumptions, none of them fitted
CONTACT_CONDUCTANCE = 1000.0  # W/m²K between a skin and the wall that it is bonded to: about 0.3 mm of adhesive
_WIND_CP_DIFFERENCE = 0.25  # difference of the pressure coefficients at the two openings
_TURBULENT_FRICTION = 0.04  # Darcy's factor for a rough duct

_CONTRACTION = 0.6  # of the jet through an opening, in the standard's pressure loss
_JOINT_RISE = 0.5  # m up the slope from a joint to the level of neutral pressure: half a module
_MIN_DEPTH = 1e-4  # m: stands in for no gap, so that nothing divides by 0

# ASHRAE's *Handbook of Fundamentals* (2009), chapter 16, equations 37 and 38
_WIND_EFFECTIVENESS = 0.3  # of openings that the wind meets at a slant
_DISCHARGE_COEFFICIENT = 0.65


class Openings(NamedTuple):
    """The ways by which outdoor air enters a gap."""

    ends: float  # free share of the gap's section at inlet and outlet; 0 seals it
    joints: float = 0.0  # open share of the face
    side_wind: float = 0.0  # the wind at an open side, over that on the face


class Gap(Record):
    """The air gap's geometry and pressure losses, and its conductances in the present step."""

    depth: Lanes  # m; 0 is direct contact
    length: Lanes  # m, along the flow
    ventilated: Lanes  # 1 or 0
    pressure_loss: Lanes  # velocity heads lost at the openings and to turbulent friction
    side_wind: Lanes
    side_loss: Lanes  # velocity heads lost on the way from side to side
    inlet_joints: Lanes  # m² for each m²: air enters through half of the joints, and leaves through the rest
    edge_view: Lanes  # share of either face's view that is of the outdoors
    emittance: Lanes  # effective, between the two faces
    cavity: Cavity
    # The present step
    fan_flow: Lanes  # m³/s of outdoor air for each m². Where it is 0, the gap vents freely
    outward_h: Lanes  # W/m²K from the skin's back, through the skin, to the outdoors. Only a fan needs it
    across: Lanes  # W/m²K from the skin's back to the wall
    vent: Lanes  # W/m²K from either face to the outdoor air
    outdoor_share: Lanes  # weight of the outdoor air in the gap's mean temperature
    temp: Lanes


def _view_factor_hottel(distance: float) -> float:
    """Give the view factor between two long, parallel strips of unit width, by crossed strings.

    That between two squares is about its square.
    """
    return math.hypot(1.0, distance) - distance


def make_gap(
    depth: float, length: float, tilt_deg: float, openings: Openings, emittance: float, temp: float
) -> FilledRecord:
    """Make a gap's record. The gap is taken to be as wide as it is long."""
    nonzero_depth = max(depth, _MIN_DEPTH)
    opening_loss = (1.0 / (_CONTRACTION * max(openings.ends, 1e-3)) - 1.0) ** 2
    friction = _TURBULENT_FRICTION * length / (2.0 * nonzero_depth)
    return Gap.new(
        depth=depth,
        length=length,
        ventilated=openings.ends > 0,
        pressure_loss=1.0 + 2.0 * opening_loss + friction,
        side_wind=openings.side_wind,
        side_loss=1.0 + friction,
        inlet_joints=openings.joints / 2,
        edge_view=1.0 - _view_factor_hottel(depth / length) ** 2 if openings.side_wind else 0.0,
        emittance=emittance,
        cavity=make_cavity(tilt_deg, length / nonzero_depth),
        temp=temp,
    )


@inlined
def _closed_gap_convection(gap: Gap, depth: Lanes, density: Lanes, wall_excess: Lanes) -> Lanes:
    """Give the convection coefficient in W/m²K from face to face, were the gap closed: equations 39 to 41."""
    conductivity, expansion = air_conductivity(gap.temp), 1.0 / (gap.temp + KELVIN)
    buoyancy = density * density * depth * depth * depth * expansion * (GRAVITY * AIR_SPECIFIC_HEAT)
    rayleigh = buoyancy * (abs(wall_excess) / (air_viscosity(gap.temp) * conductivity))
    return nusselt_iso15099(gap.cavity, rayleigh, wall_excess) * (conductivity / depth)


@inlined
def _driving_pressure(gap: Gap, outdoors: Outdoors, density: Lanes, wind_speed: Lanes) -> Lanes:
    """Give the pressure in Pa that drives the air. Stack and wind may help or hinder, so they add in quadrature."""
    rise = gap.length * gap.cavity.sin_tilt
    stack = density * rise * (gap.temp - outdoors.temp_air) * (GRAVITY / (outdoors.temp_air + KELVIN))
    wind = (0.5 * _WIND_CP_DIFFERENCE) * density * wind_speed * wind_speed
    return gap.ventilated * sqrt(stack * stack + wind * wind)


@inlined
def _laminar_friction(gap: Gap, depth: Lanes) -> Lanes:
    """Give the laminar pressure loss in Pa for each m/s, by Hagen and Poiseuille."""
    return 12.0 * air_viscosity(gap.temp) * gap.length / (depth * depth)


@inlined
def fan_pressure_drop(gap: Gap, density: Lanes) -> Lanes:
    """Give the pressure in Pa that the fan's flow loses in the gap."""
    speed = gap.fan_flow * gap.length / gap.depth
    return speed * (_laminar_friction(gap, gap.depth) + 0.5 * density * gap.pressure_loss * speed)


@inlined
def _air_speed(gap: Gap, depth: Lanes, density: Lanes, drive: Lanes, heads: Lanes) -> Lanes:
    """Give the speed in m/s at which laminar friction and the lost velocity heads use up the driving pressure."""
    laminar = _laminar_friction(gap, depth)
    return 2.0 * drive / (laminar + sqrt(laminar * laminar + 2.0 * density * heads * drive))


@inlined
def _cross_flow_speed(gap: Gap, depth: Lanes, density: Lanes, wind_speed: Lanes) -> Lanes:
    """Give the speed in m/s from side to side. Wind that meets an open side drives it with its whole velocity head."""
    at_side = gap.side_wind * wind_speed
    return _air_speed(gap, depth, density, 0.5 * density * at_side * at_side, gap.side_loss)


@inlined
def _joint_flow_ashrae(gap: Gap, outdoors: Outdoors, wind_speed: Lanes) -> Lanes:
    """Give the flow through open joints in m³/s m². Wind and buoyancy are added, as in EnergyPlus's vented cavity."""
    density_deficit = abs(gap.temp - outdoors.temp_air) / (gap.temp + KELVIN)
    stack_speed = sqrt((2.0 * GRAVITY * _JOINT_RISE) * gap.cavity.sin_tilt * density_deficit)
    return gap.inlet_joints * (_WIND_EFFECTIVENESS * wind_speed + _DISCHARGE_COEFFICIENT * stack_speed)


@inlined
def _air_speed_and_flow(
    gap: Gap, outdoors: Outdoors, depth: Lanes, density: Lanes, wind_speed: Lanes
) -> tuple[Lanes, Lanes]:
    """Give the air's speed along the faces in m/s, and the m³/s that pass through each metre of the gap's width."""
    speed = _air_speed(gap, depth, density, _driving_pressure(gap, outdoors, density, wind_speed), gap.pressure_loss)
    if any_of(gap.side_wind > 0.0):
        across = _cross_flow_speed(gap, depth, density, wind_speed)
        speed = where(gap.side_wind > 0.0, sqrt(speed * speed + across * across), speed)
    flow = speed * depth
    if any_of(gap.inlet_joints > 0.0):
        flow += _joint_flow_ashrae(gap, outdoors, wind_speed) * gap.length
    return speed, flow


@inlined
def _temp_air_weight_with_fan(gap: Gap, outdoors: Outdoors, to_air: Lanes, radiation: Lanes) -> Lanes:
    """Give the outdoor air's weight in the gap's mean temperature while the fan runs.

    Both faces warm along the path with the air, which thus nears the temperature that it would have at rest. This is
    Hottel and Whillier's heat removal factor, for a duct with an insulated back: Duffie and Beckman, *Solar Engineering
    of Thermal Processes*, chapter 6.
    """
    to_skin = to_air + to_air * radiation / (to_air + radiation)
    to_outdoors = to_skin * gap.outward_h / (to_skin + gap.outward_h)
    capacity_rate = air_density(outdoors.temp_air, outdoors.pressure) * gap.fan_flow * AIR_SPECIFIC_HEAT
    flow_factor = mean_of_exp_decay(to_outdoors / maximum(capacity_rate, 1e-12))
    return to_outdoors * flow_factor / (to_outdoors * flow_factor + 2.0 * to_air * (1.0 - flow_factor))


@inlined
def linearise_gap(gap: Gap, outdoors: Outdoors, wind_speed: Lanes, temp_back: Lanes, temp_wall: Lanes) -> None:
    """Reduce the gap to conductances between the skin's back, the wall and the outdoor air."""
    if not any_of(gap.depth > 0.0):
        gap.across = CONTACT_CONDUCTANCE
        return
    depth = maximum(gap.depth, _MIN_DEPTH)
    density = air_density(gap.temp, outdoors.pressure)
    still_h = _closed_gap_convection(gap, depth, density, temp_wall - temp_back)
    speed, flow = _air_speed_and_flow(gap, outdoors, depth, density, wind_speed)
    fan_on = gap.fan_flow > 0.0
    if any_of(fan_on):
        speed = where(fan_on, gap.fan_flow * gap.length / depth, speed)
    to_air = 2.0 * still_h + 4.0 * speed  # equation 111

    # Along its path, the air nears the faces' mean temperature exponentially.
    capacity_rate = maximum(density * flow * AIR_SPECIFIC_HEAT, 1e-12)
    gap.outdoor_share = mean_of_exp_decay(to_air * (2.0 * gap.length / capacity_rate))
    radiation = gap.emittance * radiative_coefficient(temp_back, temp_wall)
    if any_of(fan_on):
        gap.outdoor_share = where(
            fan_on, _temp_air_weight_with_fan(gap, outdoors, to_air, radiation), gap.outdoor_share
        )
    convection = 0.5 * to_air * (1.0 - gap.outdoor_share)
    escaping = radiation * gap.edge_view
    gap.across = where(gap.depth > 0.0, radiation - escaping + convection, CONTACT_CONDUCTANCE)
    gap.vent = where(gap.depth > 0.0, to_air * gap.outdoor_share + escaping, 0.0)


@inlined
def update_gap_temp(gap: Gap, outdoors: Outdoors, temp_back: Lanes, temp_wall: Lanes) -> None:
    """Set the mean temperature of the gap's air from those of its two faces and of the outdoor air."""
    temp_faces = 0.5 * (temp_back + temp_wall)
    gap.temp = temp_faces + gap.outdoor_share * (outdoors.temp_air - temp_faces)
