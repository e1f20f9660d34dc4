"""The collector loop: skins in parallel, pipes, an exchanger and a differential controller."""

from collections.abc import Sequence

from solskin.physics.outdoor_face import Outdoors
from solskin.physics.skin.collector import inlet_conductance
from solskin.physics.skin.heat_balance import Skin, no_flow_balance
from solskin.simd.compiling import inlined
from solskin.simd.elementary import clamp
from solskin.simd.lanes import Lanes, common, maximum, minimum, where
from solskin.simd.records import Record


class Loop(Record):
    area: Lanes  # of all its skins
    flow: Lanes  # W/K
    effectiveness: Lanes
    pipe_loss: Lanes  # W/K
    on_delta: Lanes  # K above the store at which the pump starts, and at which it stops
    off_delta: Lanes
    max_temp: Lanes  # of the collectors; above it the pump does not start
    # The present step
    duty: Lanes  # share of the step for which the pump runs
    stagnating: Lanes  # share for which a limit holds it off
    pipe_heat: Lanes  # W lost


@inlined
def distribute_flow(loop: Loop, skins: Sequence[Skin]) -> None:
    """Give each collector its share of the flow."""
    for skin in skins:
        if common(skin.is_collector):
            skin.fluid_h = inlet_conductance(loop.flow / loop.area, skin.front_h + skin.collector.a1_back)


@inlined
def _idle_field(skins: Sequence[Skin], temp_sink: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The collectors as one, which yields conductance · (temp_idle - inlet), where temp_idle is where it stagnates.

    Returns those two, the W/K that the field loses without flow, and its hottest absorber.
    """
    conductance = weighted = idle_h = 0.0 * temp_sink
    hottest = temp_sink - 1e3
    for skin in skins:
        if common(skin.is_collector):
            h, source = no_flow_balance(skin)
            removal = skin.area * skin.fluid_h / (h + skin.fluid_h)
            conductance += removal * h
            weighted += removal * source
            idle_h += skin.area * h
            hottest = maximum(hottest, skin.temp)
    return conductance, weighted / conductance, idle_h, hottest


@inlined
def control_loop(loop: Loop, skins: Sequence[Skin], outdoors: Outdoors, sink: tuple[Lanes, Lanes, Lanes]) -> None:
    """Decide how long the pump runs in this step, and set the skins' inlet temperature.

    `sink` is what lies behind the exchanger: its temperature, a resistance in K/W, and the most
    that it can take in W.
    """
    temp_sink, sink_resistance, most = sink
    distribute_flow(loop, skins)
    conductance, temp_idle, idle_h, hottest = _idle_field(skins, temp_sink)

    # At full flow: from the field, through the pipes and the exchanger, to the sink
    to_outlet = maximum(1.0 / conductance - 1.0 / loop.flow, 0.0)
    kept = 1.0 / (1.0 + to_outlet * loop.pipe_loss)
    after_pipes = outdoors.temp_air + kept * (temp_idle - outdoors.temp_air)
    to_sink = 1.0 / (loop.effectiveness * loop.flow) + sink_resistance
    steady = (after_pipes - temp_sink) / (to_outlet * kept + to_sink)
    lift = steady * to_sink
    pipe_heat = loop.pipe_loss * (temp_sink + lift - outdoors.temp_air)
    collected = steady + pipe_heat

    # Where full flow would cool the outlet below the stop threshold, a real pump cycles and holds
    # the collectors between the two thresholds. The duty is the mean of that cycling.
    holding = idle_h * (temp_idle - temp_sink - 0.5 * (loop.on_delta + loop.off_delta))
    cycling = clamp(holding / maximum(collected, 1e-9), 0.0, 1.0)
    started = (loop.duty > 0.0) | (temp_idle - temp_sink >= loop.on_delta)
    wanted = where(started & (steady > 0.0), where(lift >= loop.off_delta, 1.0, cycling), 0.0)
    allowed = where(hottest > loop.max_temp, 0.0, most / maximum(steady, 1e-9))
    loop.duty = minimum(wanted, allowed)
    loop.stagnating = wanted - loop.duty
    loop.pipe_heat = loop.duty * pipe_heat

    temp_inlet = temp_idle - loop.duty * collected / conductance
    for skin in skins:
        if common(skin.is_collector):
            skin.fluid_h = where(loop.duty > 0.0, skin.fluid_h, 0.0)
            skin.temp_inlet = temp_inlet


@inlined
def collected_heat(loop: Loop, skins: Sequence[Skin]) -> Lanes:
    heat = 0.0 * loop.area
    for skin in skins:
        heat += skin.area * skin.heat
    return heat
