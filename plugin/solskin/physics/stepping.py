"""The time step, and the entry points through which both engines reach the physics.

A step has three parts: `couple` gives each host one temperature and one conductance, the host
solves its walls and zone, and `settle` finishes the skins and the heat system.
"""

from typing import Any

from solskin.physics.compiling import inlined, kernel
from solskin.physics.face import Outdoors
from solskin.physics.heat_system import HeatSystem, couple_heat, settle_heat
from solskin.physics.lanes import WIDTH, Lanes, common
from solskin.physics.records import as_records
from solskin.physics.skin import Skin, couple_skin, expose_skin, linearise_skin, settle_skin
from solskin.physics.zone import SKIN, Surface, Zone, expose_zone, step_zone

_ZONE, _SURFACE, _SKIN, _HEAT = Zone.dtype, Surface.dtype, Skin.dtype, HeatSystem.dtype


@inlined
def couple(skins: Any, systems: Any, outdoors: Outdoors, step: float) -> None:
    for skin in skins:
        linearise_skin(skin, outdoors, step)
    for system in systems:
        couple_heat(system, skins, outdoors, step)
    for skin in skins:
        couple_skin(skin, outdoors, step)


@inlined
def settle(skins: Any, systems: Any, outdoors: Outdoors, zone_heating: Lanes, step: float) -> None:
    """Each hosted skin's `temp_wall` must hold the temperature that its host has just taken."""
    for skin in skins:
        settle_skin(skin, outdoors, skin.temp_wall)
    for system in systems:
        settle_heat(system, skins, outdoors, zone_heating, step)


@inlined
def feed(memory: Any, rows: Any, series: Any, interval: int) -> None:
    """Copy one interval of `series` (intervals, rows, lanes) into those rows of the records."""
    for index in range(len(rows)):
        for lane in range(WIDTH):
            memory[rows[index], lane] = series[interval, index, lane]


@inlined
def collect(memory: Any, rows: Any, trace: Any, interval: int, scale: float) -> None:
    """Move sums out of those rows into `trace` (lanes, rows, intervals)."""
    for index in range(len(rows)):
        for lane in range(len(trace)):
            trace[lane, index, interval] = memory[rows[index], lane] * scale
        for lane in range(WIDTH):
            memory[rows[index], lane] = 0.0


@kernel
def run_native(parts: Any, hourly: Any, climate: Any, first: int, steps: int, step: float) -> None:
    """Step a batch from interval `first` to the end of `climate`, with our own zone as the host."""
    zones, surfaces = as_records(parts.zones, _ZONE), as_records(parts.surfaces, _SURFACE)
    skins, systems = as_records(parts.skins, _SKIN), as_records(parts.systems, _HEAT)
    for interval in range(first, len(climate)):
        outdoors = climate[interval]
        feed(parts.memory, hourly.fed_rows, hourly.series, interval)
        for skin in skins:
            expose_skin(skin, outdoors)
        for zone in zones:
            expose_zone(zone, surfaces, outdoors)
        for _ in range(steps):
            couple(skins, systems, outdoors, step)
            heating = 0.0
            for zone in zones:
                step_zone(zone, surfaces, skins, outdoors, step)
                heating = zone.heating
            for surface in surfaces:
                if common(surface.boundary) == SKIN:
                    skins[common(surface.skin)].temp_wall = surface.temp_outer
            settle(skins, systems, outdoors, heating, step)
        collect(parts.memory, hourly.traced_rows, hourly.trace, interval, 1.0 / steps)
