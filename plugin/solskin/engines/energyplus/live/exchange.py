"""The compiled halves of the coupling: before and after each of EnergyPlus's zone steps."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solskin.arrays import Array
from solskin.constants import HOUR
from solskin.engines.energyplus.live.c_api import (
    WEATHER_RUN,
    Handles,
    call_for_int,
    read_meter,
    read_variable,
    set_actuator,
)
from solskin.engines.energyplus.live.irradiance import (
    apply_outer_shade,
    forecast_irradiance,
    read_outdoors,
    read_true_irradiance,
)
from solskin.physics.air import air_density
from solskin.physics.heat.heat_system import Demand, HeatSystem
from solskin.physics.skin.heat_balance import Skin, apply_weather_to_skin
from solskin.physics.time_step import couple_skins, finish_step
from solskin.simd.compiling import inlined, kernel
from solskin.simd.hourly_transfer import HourlyTransfer, collect_traces, feed_inputs
from solskin.simd.lanes import common, first
from solskin.simd.records import Records, as_records
from solskin.system.batch import BatchViews

_SKIN, _HEAT = Skin.dtype, HeatSystem.dtype
_ROUNDING_W = 1e-3  # that is left where one meter is taken from another

WALL_VARIABLES = {
    "temp": "Surface Outside Face Temperature",
    "conduction": "Surface Outside Face Conduction Heat Transfer Rate per Area",
}
ACTUATORS = {
    "air_temp": "Convection Bulk Air Temperature",
    "air_h": "Convection Heat Transfer Coefficient",
    "radiant_temp": "Radiation Effective Temperature",
    "radiant_h": "Radiation Linear Heat Transfer Coefficient",
}
# `hour` is that of the weather's year, and `counts` is off in sizing and warm-up. `step` is that of the day.
CLOCK = np.dtype([(name, np.int64) for name in ("steps_per_hour", "sensing", "counts", "hour", "step", "recorded")])
# For each skin: handles; m²K/W of movable insulation, at most and now; two sums that set its heat beside EnergyPlus's
LINK = np.dtype(
    [(name, np.int64) for name in ("hosted", "in_scene", "is_bare", "schedule", *WALL_VARIABLES, *ACTUATORS)]
    + [(name, np.float64) for name in ("air_drop", "insulation", "resistance", "mismatch", "conducted")]
    + [("finishes", np.float64, (2, 3))]
)
DRAW = np.dtype([(name, np.int64) for name in ("heat", "cold", "hot")])  # handles of one of the model's water uses


class EngineHandles(NamedTuple):
    api: Records  # one record, like the next three
    site: Records
    clock: Records
    now: Records
    skies: Records  # for each hour
    links: Records  # for each skin, like the next three
    suns: Records
    outer_shades: Records
    shades: Records  # by the step of the day
    draws: Records
    heat_meters: Array  # handles, like the next two
    reheat_meters: Array
    air_meters: Array
    air_multipliers: Array
    month_starts: Array  # in days


@inlined
def _read_clock(wiring: EngineHandles) -> bool:
    """In standard time, whatever daylight saving does to the schedules. False if the time fits none of our arrays."""
    api, clock = wiring.api[0], wiring.clock[0]
    month, hour, within = (
        call_for_int(api.month, api.state),
        call_for_int(api.hour, api.state),
        call_for_int(api.zoneTimeStepNum, api.state),
    )
    if call_for_int(api.numTimeStepsInHour, api.state) != clock.steps_per_hour:
        return False
    if not (1 <= month <= 12 and 0 <= hour < 24 and 1 <= within <= clock.steps_per_hour):
        return False
    clock.step = hour * clock.steps_per_hour + within - 1
    in_year = call_for_int(api.kindOfSim, api.state) == WEATHER_RUN
    clock.counts = in_year and not call_for_int(api.warmupFlag, api.state)
    day = wiring.month_starts[month - 1] + call_for_int(api.dayOfMonth, api.state) - 1
    clock.hour = day * 24 + hour if in_year else hour
    return bool(0 <= clock.hour < len(wiring.skies))


@inlined
def _has_engines_sun(link: Handles, clock: Handles) -> bool:
    """A scene gives the sun of the year, but knows nothing of design days."""
    return bool(link.hosted and clock.sensing and not (link.in_scene and clock.counts))


@inlined
def _move_insulation(skin: Skin, link: Handles, api: Handles) -> None:
    link.resistance = link.insulation * max(read_variable(api, link.schedule), 0.0)
    if link.is_bare:
        finish = link.finishes[1 if link.resistance > 0.0 else 0]
        skin.cells.absorptance, skin.face.emissivity, skin.face.roughness = finish[0], finish[1], finish[2]


@inlined
def _set_boundary(skin: Skin, link: Handles, api: Handles) -> None:
    temp, h = first(skin.host_source / skin.host_h) - link.air_drop, first(skin.host_h)
    set_actuator(api, link.air_temp, temp)
    set_actuator(api, link.air_h, h / (1.0 + h * link.resistance))
    set_actuator(api, link.radiant_temp, temp)
    set_actuator(api, link.radiant_h, 0.0)


@kernel
def before_step(parts: BatchViews, hourly: HourlyTransfer, wiring: EngineHandles) -> bool:
    """Set each host's boundary for the coming zone step. False if the engine's clock is out of bounds."""
    if not _read_clock(wiring):
        return False
    skins, systems = as_records(parts.skins, _SKIN), as_records(parts.systems, _HEAT)
    api, clock, now = wiring.api[0], wiring.clock[0], wiring.now[0]
    if clock.sensing:
        read_outdoors(now, api, wiring.site[0], wiring.skies[clock.hour])
    if clock.counts and clock.step % clock.steps_per_hour == 0:
        feed_inputs(parts.memory, hourly, clock.hour)
    for index in range(len(skins)):
        skin, link, sun = skins[index], wiring.links[index], wiring.suns[index]
        skin.poa_is_given = 1.0 if link.hosted or link.in_scene else 0.0
        if _has_engines_sun(link, clock):
            forecast_irradiance(skin, now, api, sun, wiring.shades[index, clock.step])
        elif not wiring.outer_shades[index].exists:
            sun.owed = 0.0
        if link.insulation and clock.sensing:
            _move_insulation(skin, link, api)
        apply_weather_to_skin(skin, now)
        skin.gain += sun.owed
    # In sizing and warm-up the pump stands still, so that the store starts the year as it was given.
    couple_skins(skins, systems[: len(systems) if clock.counts else 0], now, HOUR / clock.steps_per_hour)
    for index in range(len(skins)):
        if wiring.links[index].hosted and not common(skins[index].is_pane):
            _set_boundary(skins[index], wiring.links[index], api)
    return True


@inlined
def _read_wall(skin: Skin, link: Handles, api: Handles, counts: bool) -> None:
    """The gap faces the outside of any movable insulation."""
    temp, h = read_variable(api, link.temp) + link.air_drop, first(skin.host_h)
    given = (first(skin.host_source) - h * temp) / (1.0 + h * link.resistance)
    skin.temp_wall = temp + given * link.resistance
    if counts:
        conducted = -read_variable(api, link.conduction)  # EnergyPlus counts it outwards
        link.mismatch += given - conducted
        link.conducted += abs(conducted)


@inlined
def _read_hot_water(demand: Demand, draws: Records, api: Handles) -> None:
    """All of the model's draws as one flow, which the store warms on its way to the model's heaters."""
    heat = flow = cold_flow = 0.0
    for draw in draws:
        own, cold = abs(read_variable(api, draw.heat)), read_variable(api, draw.cold)
        rise = read_variable(api, draw.hot) - cold
        if own > 0.0 and rise > 0.0:
            heat += own
            flow += own / rise
            cold_flow += own / rise * cold
    demand.heat = heat
    if flow > 0.0:
        demand.temp_return, demand.temp_supply = cold_flow / flow, (cold_flow + heat) / flow


@inlined
def _metered(api: Handles, handles: Array) -> float:
    total = 0.0
    for handle in handles:
        total += read_meter(api, handle)
    return total


@inlined
def _call_for_air(skins: Sequence[Skin], wiring: EngineHandles, heating: float, step: float) -> None:
    """For the next step."""
    api, now = wiring.api[0], wiring.now[0]
    kg = 0.0
    for index in range(len(wiring.air_meters)):
        kg += wiring.air_multipliers[index] * read_meter(api, wiring.air_meters[index])
    flow = kg / step / air_density(now.temp_air, now.pressure)
    saveable = heating - _metered(api, wiring.reheat_meters) / step
    for skin in skins:
        skin.fan.ventilation, skin.fan.heating = flow, saveable - _ROUNDING_W


@kernel
def after_step(parts: BatchViews, hourly: HourlyTransfer, wiring: EngineHandles) -> None:
    """Settle the skins and the heat system on what EnergyPlus found. The clock is the one that was checked before."""
    skins, systems = as_records(parts.skins, _SKIN), as_records(parts.systems, _HEAT)
    api, clock, now = wiring.api[0], wiring.clock[0], wiring.now[0]
    step = HOUR / clock.steps_per_hour
    for index in range(len(skins)):
        skin, link = skins[index], wiring.links[index]
        if common(skin.is_pane) and clock.sensing:
            skin.temp_wall = read_variable(api, link.temp)
        elif link.hosted and clock.sensing:
            _read_wall(skin, link, api, clock.counts)
    heating = _metered(api, wiring.heat_meters) / step
    if len(wiring.air_meters):
        _call_for_air(skins, wiring, heating, step)
    running = systems[: len(systems) if clock.counts else 0]
    if len(running) and len(wiring.draws):
        _read_hot_water(running[0].hot_water, wiring.draws, api)
    finish_step(skins, running, now, heating, step)
    for index in range(len(skins)):
        if _has_engines_sun(wiring.links[index], clock):
            shade = wiring.shades[index, clock.step]
            read_true_irradiance(skins[index], now, api, wiring.suns[index], shade, wiring.skies[clock.hour])
        if wiring.outer_shades[index].exists and clock.sensing:
            apply_outer_shade(skins[index], now, api, wiring.suns[index], wiring.outer_shades[index])
    clock.recorded += clock.counts
    if clock.counts and (clock.step + 1) % clock.steps_per_hour == 0:
        collect_traces(parts.memory, hourly, clock.hour, clock.steps_per_hour)
