"""The compiled halves of the coupling: before and after each of EnergyPlus's zone steps."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solskin.arrays import Array
from solskin.constants import HOUR
from solskin.engines.energyplus.live import c_api, irradiance
from solskin.engines.energyplus.live.c_api import Handles, read_variable, record_dtype
from solskin.physics.air import air_density
from solskin.physics.heat.heat_system import Demand, HeatSystem
from solskin.physics.skin.heat_balance import Skin, apply_weather_to_skin
from solskin.physics.time_step import couple_skins, finish_step
from solskin.simd.compiling import inlined, kernel
from solskin.simd.hourly_transfer import HourlyTransfer, feed_inputs, store_interval_means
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
# `hour` is that of the weather's year, and `step` that of the day. `in_year` is off in sizing and warm-up.
CLOCK = record_dtype(("steps_per_hour", "has_handles", "in_year", "hour", "step", "recorded"))
# For each skin: flags and handles; m²K/W of movable insulation, in full and now; sums of its heat less EnergyPlus's
# conduction, and of that conduction's magnitude
LINK = np.dtype(
    [(name, np.int64) for name in ("hosted", "in_scene", "is_bare", "schedule", *WALL_VARIABLES, *ACTUATORS)]
    + [(name, np.float64) for name in ("air_temp_drop", "insulation", "resistance", "mismatch", "conducted")]
    + [("finishes", np.float64, (2, 3))]
)
DRAW = record_dtype(("heat", "cold", "hot"))  # handles of one of the model's water uses


class EngineHandles(NamedTuple):
    """The handles into a running EnergyPlus, and the state that the compiled steps keep between calls."""

    api: Records  # one record, like the next three
    site: Records
    clock: Records
    now: Records  # the outdoor conditions of this step
    skies: Records  # for each hour
    links: Records  # for each skin, like the next three
    poas: Records
    outer_shades: Records
    beam_shading: Records  # by skin and step of the day
    draws: Records
    heat_meters: Array  # handles, like the next two
    reheat_meters: Array
    air_meters: Array
    air_multipliers: Array
    month_starts: Array  # days of the year, from 0


@inlined
def _read_clock(engine: EngineHandles) -> bool:
    """Read EnergyPlus's clock, in standard time whatever the daylight saving. Give False if it is out of bounds."""
    api, clock = engine.api[0], engine.clock[0]
    month, hour, substep = (
        c_api.call_for_int(api.month, api.state),
        c_api.call_for_int(api.hour, api.state),
        c_api.call_for_int(api.zoneTimeStepNum, api.state),
    )
    if c_api.call_for_int(api.numTimeStepsInHour, api.state) != clock.steps_per_hour:
        return False
    if not (1 <= month <= 12 and 0 <= hour < 24 and 1 <= substep <= clock.steps_per_hour):
        return False
    clock.step = hour * clock.steps_per_hour + substep - 1
    weather_run = c_api.call_for_int(api.kindOfSim, api.state) == c_api.WEATHER_RUN
    clock.in_year = weather_run and not c_api.call_for_int(api.warmupFlag, api.state)
    day = engine.month_starts[month - 1] + c_api.call_for_int(api.dayOfMonth, api.state) - 1
    clock.hour = day * 24 + hour if weather_run else hour
    return bool(0 <= clock.hour < len(engine.skies))


@inlined
def _uses_engine_poa(link: Handles, clock: Handles) -> bool:
    """Tell whether a skin's POA irradiance is EnergyPlus's. A traced scene gives the year's, but no design day's."""
    return bool(link.hosted and clock.has_handles and not (link.in_scene and clock.in_year))


@inlined
def _update_insulation(skin: Skin, link: Handles, api: Handles) -> None:
    link.resistance = link.insulation * max(read_variable(api, link.schedule), 0.0)
    if link.is_bare:
        finish = link.finishes[1 if link.resistance > 0.0 else 0]
        skin.cells.absorptance, skin.face.emissivity, skin.face.roughness = finish[0], finish[1], finish[2]


@inlined
def _set_boundary(skin: Skin, link: Handles, api: Handles) -> None:
    """Give the host's other-side conditions the skin's equivalent temperature and coefficient, as convection."""
    temp, h = first(skin.host_source / skin.host_h) - link.air_temp_drop, first(skin.host_h)
    c_api.set_actuator(api, link.air_temp, temp)
    c_api.set_actuator(api, link.air_h, h / (1.0 + h * link.resistance))
    c_api.set_actuator(api, link.radiant_temp, temp)
    c_api.set_actuator(api, link.radiant_h, 0.0)


@kernel
def before_step(parts: BatchViews, hourly: HourlyTransfer, engine: EngineHandles) -> bool:
    """Set each host's boundary for the coming zone step. Give False if EnergyPlus's clock is out of bounds."""
    if not _read_clock(engine):
        return False
    skins, systems = as_records(parts.skins, _SKIN), as_records(parts.systems, _HEAT)
    api, clock, now = engine.api[0], engine.clock[0], engine.now[0]
    if clock.has_handles:
        irradiance.read_weather_and_sun(now, api, engine.site[0], engine.skies[clock.hour])
    if clock.in_year and clock.step % clock.steps_per_hour == 0:
        feed_inputs(parts.memory, hourly, clock.hour)
    for index in range(len(skins)):
        skin, link, poa = skins[index], engine.links[index], engine.poas[index]
        skin.poa_is_given = 1.0 if link.hosted or link.in_scene else 0.0
        if _uses_engine_poa(link, clock):
            irradiance.forecast_irradiance(skin, now, api, poa, engine.beam_shading[index, clock.step])
        elif not engine.outer_shades[index].exists:
            poa.missed_gain = 0.0
        if link.insulation and clock.has_handles:
            _update_insulation(skin, link, api)
        apply_weather_to_skin(skin, now)
        skin.gain += poa.missed_gain
    # In sizing and warm-up the pump stands still, so that the store starts the year as it was given.
    couple_skins(skins, systems[: len(systems) if clock.in_year else 0], now, HOUR / clock.steps_per_hour)
    for index in range(len(skins)):
        if engine.links[index].hosted and not common(skins[index].is_pane):
            _set_boundary(skins[index], engine.links[index], api)
    return True


@inlined
def _read_wall_temp(skin: Skin, link: Handles, api: Handles, in_year: bool) -> None:
    """Read the wall temperature that the gap faces, outside any movable insulation, and sum the heat's mismatch."""
    temp, h = read_variable(api, link.temp) + link.air_temp_drop, first(skin.host_h)
    to_wall = (first(skin.host_source) - h * temp) / (1.0 + h * link.resistance)
    skin.temp_wall = temp + to_wall * link.resistance
    if in_year:
        conducted = -read_variable(api, link.conduction)  # EnergyPlus counts it outwards
        link.mismatch += to_wall - conducted
        link.conducted += abs(conducted)


@inlined
def _read_hot_water_demand(demand: Demand, draws: Records, api: Handles) -> None:
    """Read all of the model's draws as one flow, which the store warms on its way to the model's heaters."""
    heat = flow = cold_flow = 0.0
    for draw in draws:
        power, cold = abs(read_variable(api, draw.heat)), read_variable(api, draw.cold)
        rise = read_variable(api, draw.hot) - cold
        if power > 0.0 and rise > 0.0:
            heat += power
            flow += power / rise
            cold_flow += power / rise * cold
    demand.heat = heat
    if flow > 0.0:
        demand.temp_return, demand.temp_supply = cold_flow / flow, (cold_flow + heat) / flow


@inlined
def _meter_sum(api: Handles, handles: Array) -> float:
    total = 0.0
    for handle in handles:
        total += c_api.read_meter(api, handle)
    return total


@inlined
def _set_air_demand(skins: Sequence[Skin], engine: EngineHandles, heating: float, step: float) -> None:
    """Give the fans the ventilation in m³/s, and the heating in W that they could save, for the next step."""
    api, now = engine.api[0], engine.now[0]
    kg = 0.0
    for index in range(len(engine.air_meters)):
        kg += engine.air_multipliers[index] * c_api.read_meter(api, engine.air_meters[index])
    flow = kg / step / air_density(now.temp_air, now.pressure)
    saveable = heating - _meter_sum(api, engine.reheat_meters) / step
    for skin in skins:
        skin.fan.ventilation, skin.fan.heating = flow, saveable - _ROUNDING_W


@kernel
def after_step(parts: BatchViews, hourly: HourlyTransfer, engine: EngineHandles) -> None:
    """Finish the step of the skins and heat system with what EnergyPlus found, on the clock of `before_step`."""
    skins, systems = as_records(parts.skins, _SKIN), as_records(parts.systems, _HEAT)
    api, clock, now = engine.api[0], engine.clock[0], engine.now[0]
    step = HOUR / clock.steps_per_hour
    for index in range(len(skins)):
        skin, link = skins[index], engine.links[index]
        if common(skin.is_pane) and clock.has_handles:
            skin.temp_wall = read_variable(api, link.temp)
        elif link.hosted and clock.has_handles:
            _read_wall_temp(skin, link, api, clock.in_year)
    heating = _meter_sum(api, engine.heat_meters) / step
    if len(engine.air_meters):
        _set_air_demand(skins, engine, heating, step)
    running = systems[: len(systems) if clock.in_year else 0]
    if len(running) and len(engine.draws):
        _read_hot_water_demand(running[0].hot_water, engine.draws, api)
    finish_step(skins, running, now, heating, step)
    for index in range(len(skins)):
        if _uses_engine_poa(engine.links[index], clock):
            shade = engine.beam_shading[index, clock.step]
            irradiance.correct_to_engine_poa(
                skins[index], now, api, engine.poas[index], shade, engine.skies[clock.hour]
            )
        if engine.outer_shades[index].exists and clock.has_handles:
            irradiance.apply_outer_shade(skins[index], now, api, engine.poas[index], engine.outer_shades[index])
    clock.recorded += clock.in_year
    if clock.in_year and (clock.step + 1) % clock.steps_per_hour == 0:
        store_interval_means(parts.memory, hourly, clock.hour, clock.steps_per_hour)
