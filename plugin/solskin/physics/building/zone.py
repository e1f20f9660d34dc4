"""One thermal zone: its surfaces, an air node, a radiant node, and ideal heating and cooling."""

from collections.abc import Sequence
from functools import lru_cache

from solskin.constants import AIR_SPECIFIC_HEAT, HOUR
from solskin.physics.air import air_density
from solskin.physics.building.wall import INNER_FILM, OUTER_FILM, Wall, advance_wall, steady_response
from solskin.physics.building.window import Window, window_resistance
from solskin.physics.energy_balance import EnergyBalance, add_heat_flow
from solskin.physics.film_coefficients import BuoyancyFactors, natural_on_glazing, natural_walton, radiative_coefficient
from solskin.physics.optics import effective_irradiance
from solskin.physics.outdoor_face import Face, Outdoors, linearise_outer_film, poa_global, set_poa_irradiance, set_wind
from solskin.physics.skin.heat_balance import Skin
from solskin.simd.compiling import inlined
from solskin.simd.elementary import clamp
from solskin.simd.lanes import Lanes, common, maximum, minimum, where
from solskin.simd.records import Record

# A surface's outside boundary condition
OPAQUE, WINDOW, SKIN, GROUND, MIRROR = range(5)


class SurfaceSums(Record):
    """A surface's results, summed over the steps."""

    temp_outer: Lanes
    room_heat: Lanes  # W/m² conducted to the inner face


class Surface(Record):
    """A wall, roof, floor or window of the zone: its boundary condition, its two faces and their heat balances."""

    boundary: Lanes  # common to a batch, like the next three
    poa_is_given: Lanes
    is_watched: Lanes  # only then are its sums kept
    skin: Lanes  # index of the skin in front
    area: Lanes
    absorptance: Lanes
    ground_swing: Lanes  # share of the annual temperature wave that reaches a floor slab
    radiant_link: Lanes  # to the radiant node, as a share of a black body's exchange
    beam_share: Lanes  # 1/m²: what the inner face absorbs of the beam that enters the zone
    diffuse_share: Lanes  # the same for diffuse solar radiation
    gain_share: Lanes  # the same for radiant gains
    buoyancy: BuoyancyFactors  # of the inner face
    face: Face
    # State
    temp_outer: Lanes
    temp_inner: Lanes
    # The present interval, W/m²
    solar_outer: Lanes  # solar radiation absorbed at the outer face
    solar_inner: Lanes  # the same at a window's inner face, on its way in
    absorbed_inner: Lanes  # that, and the solar radiation and radiant gains from the room
    temp_room: Lanes  # °C, where no zone is solved
    # The present step
    convection: Lanes  # W/m²K at the inner face
    outer_h: Lanes
    outer_source: Lanes
    drive_offset: Lanes  # the outer drive is offset + slope · the inner drive
    drive_slope: Lanes
    inner_h: Lanes  # the inner drive is inner_h · temp_inner - inner_source
    inner_source: Lanes
    temp_offset: Lanes  # temp_inner is offset + weights · the air's and the radiant temperature
    air_weight: Lanes
    radiant_weight: Lanes
    sums: SurfaceSums
    wall: Wall
    window: Window


class ZoneSums(Record):
    """The zone's loads and air temperature, summed over the steps."""

    heating: Lanes  # W
    cooling: Lanes
    temp_air: Lanes


class Zone(Record):
    """The zone's air and radiant nodes, with its internal gains, infiltration and set points."""

    volume: Lanes
    capacity: Lanes  # J/K of the air
    radiant_share: Lanes  # of the gains
    # Inputs that may change by the hour
    gains: Lanes  # W
    air_changes: Lanes  # 1/h
    heating_setpoint: Lanes
    cooling_setpoint: Lanes
    # State
    temp_air: Lanes
    temp_radiant: Lanes
    heating: Lanes  # W in the last step
    infiltration: Lanes  # W/K in the present interval
    sums: ZoneSums
    balance: EnergyBalance


@inlined
def apply_weather_to_zone(zone: Zone, surfaces: Sequence[Surface], outdoors: Outdoors) -> None:
    """Take in a new interval's irradiance, wind, internal gains and infiltration."""
    beam = diffuse = 0.0 * zone.volume
    for surface in surfaces:
        boundary = common(surface.boundary)
        face = surface.face
        if boundary in (OPAQUE, WINDOW):
            if not common(surface.poa_is_given):
                set_poa_irradiance(face, outdoors)
            set_wind(face, outdoors)
            surface.solar_outer = surface.absorptance * poa_global(face)
        if boundary == WINDOW:
            window, now = surface.window, surface.wall.now
            resistance = window_resistance(window, surface.temp_outer, surface.temp_inner)
            now.outer, now.across, now.inner = steady_response(resistance)
            surface.solar_outer = effective_irradiance(window.absorbed_outside, face)
            surface.solar_inner = effective_irradiance(window.absorbed_inside, face)
            transmittance = window.transmitted
            scattered = face.poa_sky_diffuse * transmittance.sky + face.poa_ground_diffuse * transmittance.ground
            diffuse += surface.area * scattered
            beam += surface.area * (effective_irradiance(transmittance, face) - scattered)
    radiant = zone.gains * zone.radiant_share
    for surface in surfaces:
        from_room = beam * surface.beam_share + diffuse * surface.diffuse_share + radiant * surface.gain_share
        surface.absorbed_inner = surface.solar_inner + from_room
    density = air_density(outdoors.temp_air, outdoors.pressure)
    zone.infiltration = zone.air_changes * zone.volume * (density * AIR_SPECIFIC_HEAT / HOUR)


@inlined
def _apply_outer_boundary(surface: Surface, skins: Sequence[Skin], outdoors: Outdoors) -> None:
    """Apply the outer boundary, which leaves the wall with one unknown: its inner temperature."""
    wall = surface.wall
    boundary = common(surface.boundary)
    if boundary == MIRROR:
        # Both faces have one temperature, as between like rooms. EnergyPlus calls this adiabatic.
        scale = 1.0 / (wall.now.outer - wall.now.across)
        surface.drive_offset = (wall.coast_inner - wall.coast_outer) * scale
        surface.drive_slope = (wall.now.inner - wall.now.across) * scale
    else:
        if boundary == SKIN:
            skin = skins[common(surface.skin)]
            surface.outer_h, surface.outer_source = skin.host_h, skin.host_source
        elif boundary == GROUND:
            surface.outer_h = OUTER_FILM
            surface.outer_source = OUTER_FILM * (outdoors.temp_year + surface.ground_swing * outdoors.temp_season)
        extra_h = surface.outer_h - OUTER_FILM
        scale = 1.0 / (1.0 + extra_h * wall.now.outer)
        surface.drive_offset = (surface.outer_source + surface.solar_outer - extra_h * wall.coast_outer) * scale
        surface.drive_slope = -extra_h * wall.now.across * scale
    surface.inner_h = 1.0 / (wall.now.inner + wall.now.across * surface.drive_slope)
    surface.inner_source = (wall.coast_inner + wall.now.across * surface.drive_offset) * surface.inner_h


@inlined
def _face_drives(surface: Surface) -> tuple[Lanes, Lanes]:
    """Give the drives of the outer and the inner face, in the step that has set `temp_inner`."""
    inner = surface.inner_h * surface.temp_inner - surface.inner_source
    return surface.drive_offset + surface.drive_slope * inner, inner


@inlined
def save_wall_drives(surface: Surface) -> None:
    """Keep the last step's drives in the wall's record, for `stored_heat`."""
    surface.wall.drive_outer, surface.wall.drive_inner = _face_drives(surface)


@inlined
def _finish_surface_step(surface: Surface, temp_air: Lanes, temp_radiant: Lanes) -> Lanes:
    """Set both face temperatures and advance the wall. Returns the W that entered the outer face."""
    wall = surface.wall
    surface.temp_inner = surface.temp_offset + surface.air_weight * temp_air + surface.radiant_weight * temp_radiant
    drive_outer, drive_inner = _face_drives(surface)
    temp_outer = wall.coast_outer + wall.now.outer * drive_outer + wall.now.across * drive_inner
    advance_wall(wall, drive_outer, drive_inner)
    surface.temp_outer = temp_outer
    if common(surface.is_watched):
        surface.sums.temp_outer += temp_outer
        surface.sums.room_heat += INNER_FILM * surface.temp_inner - drive_inner
    if common(surface.boundary) == MIRROR:
        return surface.area * (drive_outer - OUTER_FILM * temp_outer)
    return surface.area * (surface.outer_source + surface.solar_outer - surface.outer_h * temp_outer)


@inlined
def _linearise_surfaces(zone: Zone, surfaces: Sequence[Surface], skins: Sequence[Skin], outdoors: Outdoors) -> None:
    """Set each surface's film coefficients from the last step's temperatures, and apply its outer boundary."""
    # In two loops, so that the processor can work on several surfaces at once.
    for surface in surfaces:
        excess = surface.temp_inner - zone.temp_air
        surface.convection = natural_walton(surface.buoyancy, excess)
        if common(surface.boundary) == WINDOW:
            on_glass = surface.window.inner_convection
            surface.convection = where(on_glass > 0.0, natural_on_glazing(on_glass, excess), surface.convection)
        if common(surface.boundary) <= WINDOW:
            surface.outer_h, surface.outer_source = linearise_outer_film(surface.face, outdoors, surface.temp_outer)
    for surface in surfaces:
        _apply_outer_boundary(surface, skins, outdoors)


@inlined
def _solve_air_and_radiant(zone: Zone, surfaces: Sequence[Surface], outdoors: Outdoors, step: float) -> Lanes:
    """Set the air's and the radiant temperature. Returns the W that hold the set points; cooling is negative."""
    # The air gains air_source - air_h · T_air + mutual · T_radiant, and the radiant node likewise.
    inertia = zone.capacity * (1.0 / step)
    convective_gains = zone.gains * (1.0 - zone.radiant_share)
    air_h = inertia + zone.infiltration
    air_source = inertia * zone.temp_air + zone.infiltration * outdoors.temp_air + convective_gains
    radiant_h = radiant_source = mutual = 0.0 * inertia
    black_body_h = radiative_coefficient(zone.temp_radiant, zone.temp_radiant)
    for surface in surfaces:
        convection = surface.convection
        radiation = surface.radiant_link * black_body_h
        scale = 1.0 / (convection + radiation + surface.inner_h - INNER_FILM)
        surface.temp_offset = (surface.inner_source + surface.absorbed_inner) * scale
        surface.air_weight = convection * scale
        surface.radiant_weight = radiation * scale
        convection *= surface.area
        radiation *= surface.area
        air_h += convection * (1.0 - surface.air_weight)
        air_source += convection * surface.temp_offset
        radiant_h += radiation * (1.0 - surface.radiant_weight)
        radiant_source += radiation * surface.temp_offset
        mutual += convection * surface.radiant_weight

    per_radiant_h = 1.0 / radiant_h
    air_h -= mutual * mutual * per_radiant_h
    air_source += mutual * radiant_source * per_radiant_h
    temp_floating = air_source / air_h
    zone.temp_air = clamp(temp_floating, zone.heating_setpoint, zone.cooling_setpoint)
    zone.temp_radiant = (radiant_source + mutual * zone.temp_air) * per_radiant_h
    return air_h * (zone.temp_air - temp_floating)


@inlined
def step_zone(zone: Zone, surfaces: Sequence[Surface], skins: Sequence[Skin], outdoors: Outdoors, step: float) -> None:
    """Solve every surface, the radiant node and the air together, and hold the set points."""
    _linearise_surfaces(zone, surfaces, skins, outdoors)
    load = _solve_air_and_radiant(zone, surfaces, outdoors, step)
    zone.heating = maximum(load, 0.0)

    temp_air, temp_radiant = zone.temp_air, zone.temp_radiant
    entering = leaving = 0.0 * load
    for surface in surfaces:
        inflow = _finish_surface_step(surface, temp_air, temp_radiant)
        entering += maximum(inflow, 0.0) + surface.area * surface.absorbed_inner
        leaving += minimum(inflow, 0.0)
    add_heat_flow(zone.balance, entering)
    add_heat_flow(zone.balance, leaving)
    add_heat_flow(zone.balance, load)
    add_heat_flow(zone.balance, zone.gains * (1.0 - zone.radiant_share))
    add_heat_flow(zone.balance, zone.infiltration * (outdoors.temp_air - zone.temp_air))
    zone.sums.heating += zone.heating
    zone.sums.cooling += zone.heating - load
    zone.sums.temp_air += zone.temp_air


@inlined
def step_wall_without_zone(surface: Surface, skins: Sequence[Skin], outdoors: Outdoors) -> None:
    """Step a wall without a zone: its inner face meets the given `temp_room` across the nominal film."""
    _apply_outer_boundary(surface, skins, outdoors)
    surface.temp_offset = surface.inner_source / surface.inner_h
    surface.air_weight = INNER_FILM / surface.inner_h
    _finish_surface_step(surface, surface.temp_room, surface.temp_room)


@lru_cache(maxsize=16)
def view_factors_carroll(areas: tuple[float, ...]) -> tuple[float, ...]:
    """Give each plane's view factor to the radiant node. It exceeds 1, since the node includes the plane itself.

    Carroll, *An "MRT method" of computing radiant energy exchange in rooms*. No plane may have half of all the area.
    """
    factors = [1.0] * len(areas)
    for _ in range(200):
        total = sum(area * factor for area, factor in zip(areas, factors, strict=True))
        previous = factors
        factors = [1 / max(1 - area * factor / total, 0.05) for area, factor in zip(areas, previous, strict=True)]
        if abs(sum(factors) - sum(previous)) < 1e-4:
            break
    return tuple(factors)
