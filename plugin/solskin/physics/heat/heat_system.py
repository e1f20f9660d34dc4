"""What the collector loop feeds: a store or none, the demands, and the backup heater."""

import math
from collections.abc import Sequence

from solskin.physics.energy_balance import EnergyBalance, add_heat_flow
from solskin.physics.heat.boreholes import Boreholes, charge_boreholes, preheat_from_boreholes
from solskin.physics.heat.collector_loop import Loop, collected_heat, control_loop, distribute_flow
from solskin.physics.heat.store import (
    LAYERS,
    Store,
    backup_heat,
    charge,
    discharge,
    mix_layers,
    standing_loss,
    store_intake,
)
from solskin.physics.outdoor_face import Outdoors
from solskin.physics.skin.heat_balance import Skin
from solskin.simd.compiling import inlined
from solskin.simd.lanes import Lanes, any_of, common, maximum, minimum, where
from solskin.simd.records import FilledRecord, Record

# How the loop's heat is used
STORED, DIRECT, PRESCRIBED = range(3)
_MOST_MIXING = 0.25  # beyond this, a step of conduction could put layers out of order


class Demand(Record):
    heat: Lanes  # W
    temp_supply: Lanes  # °C wanted
    temp_return: Lanes  # °C of the mains or the return


class HeatSums(Record):
    """Summed over the steps: W, but for the shares of time and the temperatures."""

    collected: Lanes
    pipe_loss: Lanes
    store_loss: Lanes
    hot_water: Lanes
    solar_hot_water: Lanes
    circulation: Lanes
    space_heating: Lanes
    solar_space_heating: Lanes
    network: Lanes
    backup: Lanes
    pump: Lanes
    stagnation: Lanes
    temp_top: Lanes
    temp_bottom: Lanes


class HeatSystem(Record):
    mode: Lanes  # common to a batch, like the next two
    has_boreholes: Lanes
    heats_zone: Lanes  # the space heating is the host's own load
    temp_inlet: Lanes  # where it is prescribed
    loop: Loop
    store: Store
    boreholes: Boreholes
    hot_water: Demand
    circulation: Demand
    space_heating: Demand
    network: Demand
    temp_taken: Lanes  # from the store in the present step
    sums: HeatSums
    balance: EnergyBalance


def set_time_step(system: FilledRecord, step: float) -> None:
    """Turn the stores' rates into shares for a step of this length."""
    store = system["store"]
    for part in (store, system["boreholes"]):
        part["cooling"] = -math.expm1(-part["cooling_rate"] * step)
    store["mixing"] = min(store["mixing_rate"] * step, _MOST_MIXING)


@inlined
def _flow(demand: Demand) -> Lanes:
    return demand.heat / maximum(demand.temp_supply - demand.temp_return, 1e-6)


@inlined
def couple_heat_system(system: HeatSystem, skins: Sequence[Skin], outdoors: Outdoors, step: float) -> None:
    loop = system.loop
    if common(system.mode) == PRESCRIBED:
        distribute_flow(loop, skins)
        for skin in skins:
            skin.temp_inlet = system.temp_inlet
            skin.fluid_h = where(loop.flow > 0.0, skin.fluid_h, 0.0)
        return
    if common(system.mode) == STORED:
        sink = store_intake(system.store, loop.flow, step)
    else:
        small_flow = maximum(1.0 / maximum(_flow(system.network), 1e-9) - 1.0 / loop.flow, 0.0)
        sink = system.network.temp_return, small_flow, system.network.heat
    system.temp_taken = sink[0]
    control_loop(loop, skins, outdoors, sink)


@inlined
def _serve(system: HeatSystem, demand: Demand, outlet: int, step: float) -> Lanes:
    if not any_of(demand.heat > 0.0):
        return 0.0 * demand.heat
    flow, rise = _flow(demand), 0.0 * demand.heat
    if common(system.has_boreholes):
        rise = preheat_from_boreholes(
            system.boreholes, system.store, flow, demand.temp_supply, demand.temp_return, step
        )
    return flow * rise + discharge(system.store, outlet, flow, demand.temp_supply, demand.temp_return + rise, step)


@inlined
def finish_heat_system(
    system: HeatSystem, skins: Sequence[Skin], outdoors: Outdoors, zone_heating: Lanes, step: float
) -> None:
    loop, store, sums = system.loop, system.store, system.sums
    collected = collected_heat(loop, skins)
    sums.collected += collected
    if common(system.mode) == PRESCRIBED:
        return
    if common(system.heats_zone):
        system.space_heating.heat = zone_heating
    arriving = collected - loop.pipe_heat
    served = in_store = lost = 0.0 * collected
    if common(system.mode) == STORED:
        charge(store, arriving, loop.flow, system.temp_taken, step)
        mix_layers(store, loop.duty * loop.flow, step)
        # Heating draws from below the backup heater's layers, which are kept for hot water.
        below_heater = LAYERS - 1 - common(store.heated_layers)
        served = _serve(system, system.hot_water, LAYERS - 1, step)
        sums.solar_hot_water += served
        served += _serve(system, system.circulation, LAYERS - 1, step)
        to_rooms = _serve(system, system.space_heating, below_heater, step)
        served += to_rooms + _serve(system, system.network, below_heater, step)
        sums.solar_space_heating += to_rooms
        lost = standing_loss(store, outdoors, step)
        if common(system.has_boreholes):
            lost += charge_boreholes(system.boreholes, store, outdoors, step)
        in_store = backup_heat(store, system.hot_water.temp_supply, step)
    else:
        served = minimum(arriving, system.network.heat)
        lost = arriving - served
    needed = system.hot_water.heat + system.circulation.heat + system.space_heating.heat + system.network.heat
    backup = in_store + maximum(needed - served, 0.0)

    for inflow in (collected, backup, -loop.pipe_heat, -lost, -needed):
        add_heat_flow(system.balance, inflow)
    sums.pipe_loss += loop.pipe_heat
    sums.store_loss += lost
    sums.hot_water += system.hot_water.heat
    sums.circulation += system.circulation.heat
    sums.space_heating += system.space_heating.heat
    sums.network += system.network.heat
    sums.backup += backup
    sums.pump += loop.duty
    sums.stagnation += loop.stagnating
    sums.temp_top += store.temps[LAYERS - 1]
    sums.temp_bottom += store.temps[0]
