"""The collector loop: collectors in parallel, pipes, a heat exchanger and a differential controller."""

from collections.abc import Sequence

from solskin.physics.outdoor_face import Outdoors
from solskin.physics.skin.collector import inlet_to_mean_conductance
from solskin.physics.skin.heat_balance import Skin, no_flow_gain_terms
from solskin.simd.compiling import inlined
from solskin.simd.elementary import clamp
from solskin.simd.lanes import Lanes, common, maximum, minimum, where
from solskin.simd.records import Record


class Loop(Record):
    """The collector loop's parameters, and what its pump does in the present step."""

    area: Lanes  # m² of all its collectors
    flow: Lanes  # W/K: the heat capacity rate
    effectiveness: Lanes  # of the heat exchanger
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
            skin.fluid_h = inlet_to_mean_conductance(loop.flow / loop.area, skin.front_h + skin.collector.a1_back)


@inlined
def _lump_collectors(skins: Sequence[Skin], temp_sink: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Lump the collectors into one, which yields conductance · (stagnation temperature - inlet temperature).

    Returns that conductance in W/K, the stagnation temperature, the W/K that the field loses without flow, and the
    temperature of its hottest absorber.
    """
    conductance = weighted_source = stagnation_h = 0.0 * temp_sink
    hottest = temp_sink - 1e3
    for skin in skins:
        if common(skin.is_collector):
            h, source = no_flow_gain_terms(skin)
            removal = skin.area * skin.fluid_h / (h + skin.fluid_h)
            conductance += removal * h
            weighted_source += removal * source
            stagnation_h += skin.area * h
            hottest = maximum(hottest, skin.temp)
    return conductance, weighted_source / conductance, stagnation_h, hottest


@inlined
def control_pump(loop: Loop, skins: Sequence[Skin], outdoors: Outdoors, sink: tuple[Lanes, Lanes, Lanes]) -> None:
    """Decide how long the pump runs in this step, and set the skins' inlet temperature.

    `sink` is what lies behind the exchanger: its temperature, a resistance in K/W, and the most
    that it can take in W.
    """
    temp_sink, sink_resistance, max_heat = sink
    distribute_flow(loop, skins)
    conductance, temp_stagnation, stagnation_h, hottest = _lump_collectors(skins, temp_sink)

    # At full flow: from the field, through the pipes and the exchanger, to the sink
    outlet_resistance = maximum(1.0 / conductance - 1.0 / loop.flow, 0.0)
    pipe_factor = 1.0 / (1.0 + outlet_resistance * loop.pipe_loss)
    temp_after_pipes = outdoors.temp_air + pipe_factor * (temp_stagnation - outdoors.temp_air)
    to_sink = 1.0 / (loop.effectiveness * loop.flow) + sink_resistance
    delivered = (temp_after_pipes - temp_sink) / (outlet_resistance * pipe_factor + to_sink)
    lift = delivered * to_sink
    pipe_heat = loop.pipe_loss * (temp_sink + lift - outdoors.temp_air)
    collected = delivered + pipe_heat

    # Where full flow would cool the outlet below the stop threshold, a real pump cycles and holds
    # the collectors between the two thresholds. The duty is the mean of that cycling.
    cycling_heat = stagnation_h * (temp_stagnation - temp_sink - 0.5 * (loop.on_delta + loop.off_delta))
    cycling_duty = clamp(cycling_heat / maximum(collected, 1e-9), 0.0, 1.0)
    started = (loop.duty > 0.0) | (temp_stagnation - temp_sink >= loop.on_delta)
    wanted_duty = where(started & (delivered > 0.0), where(lift >= loop.off_delta, 1.0, cycling_duty), 0.0)
    allowed_duty = where(hottest > loop.max_temp, 0.0, max_heat / maximum(delivered, 1e-9))
    loop.duty = minimum(wanted_duty, allowed_duty)
    loop.stagnating = wanted_duty - loop.duty
    loop.pipe_heat = loop.duty * pipe_heat

    temp_inlet = temp_stagnation - loop.duty * collected / conductance
    for skin in skins:
        if common(skin.is_collector):
            skin.fluid_h = where(loop.duty > 0.0, skin.fluid_h, 0.0)
            skin.temp_inlet = temp_inlet


@inlined
def collected_heat(loop: Loop, skins: Sequence[Skin]) -> Lanes:
    """Give the heat in W that all the collectors pass to the fluid."""
    heat = 0.0 * loop.area
    for skin in skins:
        heat += skin.area * skin.heat
    return heat
