"""The solar plant that either engine hosts: its skins and its heat system, as kernel records."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from solskin.case.heat import Loop as LoopKeys
from solskin.case.schema import Case
from solskin.constants import HOUR, WATER_SPECIFIC_HEAT
from solskin.physics.heat_system import DIRECT, STORED, HeatSystem
from solskin.physics.loop import Loop
from solskin.physics.store import LAYERS
from solskin.plant.batch import Assembly
from solskin.plant.climate import Climate
from solskin.plant.demands import heating_demand, hot_water_demand
from solskin.plant.skins import make_skin
from solskin.plant.stores import fit_store, small_store_loss
from solskin.scene.placement import Patch

ROOM_C = 20.0


@dataclass
class Plant:
    case: Case
    patches: list[Patch]
    assembly: Assembly
    derived: dict[str, Any] = field(default_factory=dict)  # defaults that depend on the plant's size
    notes: list[str] = field(default_factory=list)
    reference_loss_w: float = 0.0  # of the conventional hot-water store


def make_plant(case: Case, climate: Climate, patches: list[Patch], wind: tuple[float, float], step: float) -> Plant:
    temp = float(climate.outdoors["temp_air"][-1])
    plant = Plant(case, patches, Assembly(skins=[make_skin(patch, wind, climate.horizon, temp) for patch in patches]))
    if case.loop is not None:
        _add_heat_system(plant, case.loop, climate, step)
    return plant


def make_loop(keys: LoopKeys, area: float, pipe_loss: float) -> Any:
    return Loop.new(
        area=area,
        flow=keys.flow_kg_h_m2 * area * keys.specific_heat / HOUR,
        effectiveness=keys.exchanger_effectiveness,
        pipe_loss=pipe_loss,
        on_delta=keys.on_delta_k,
        off_delta=keys.off_delta_k,
        max_temp=keys.max_temp_c,
    )


def _add_heat_system(plant: Plant, loop: LoopKeys, climate: Climate, step: float) -> None:
    case, derived, hours = plant.case, plant.derived, climate.hours()
    collectors = case.collectors
    area = sum(patch.area_m2 for patch in plant.patches if patch.name in collectors)
    derived["loop.pipe_loss_w_k"] = 4 + 0.05 * area if loop.pipe_loss_w_k is None else loop.pipe_loss_w_k
    derived["loop.pump_w"] = 25 + 2.5 * area if loop.pump_w is None else loop.pump_w
    system = HeatSystem.new(
        mode=DIRECT if case.store is None else STORED,
        heats_zone=case.heats_zone,
        loop=make_loop(loop, area, derived["loop.pipe_loss_w_k"]),
    )
    plant.assembly.systems.append(system)

    demands = {}
    if case.hot_water:
        demands["hot_water"] = hot_water_demand(case.hot_water, climate, hours)
    for key in ("space_heating", "network"):
        if table := getattr(case, key):
            demands[key] = heating_demand(table, key, climate, hours)
    for name, demand in demands.items():
        for quantity, value in demand.items():
            plant.assembly.drive(("systems", 0, f"{name}.{quantity}"), value)
    plant.notes += hours.notes
    if (store := case.store) is None:
        return

    daily = store.kind == "daily"
    backup = derived["store.backup"] = store.backup or ("in-store" if daily and case.hot_water else "downstream")
    coldest = min(float(np.mean(demand["back"])) for demand in demands.values())
    derived |= fit_store(system, store, area, step, coldest)
    system["store"]["heated_layers"] = round(store.backup_share * LAYERS) if backup == "in-store" else 0
    if case.hot_water:
        water = demands["hot_water"]
        m3_per_day = np.mean(water["heat"] / (water["supply"] - water["back"])) * 24 * HOUR / WATER_SPECIFIC_HEAT / 1000
        # Never more than the heated part of the solar store loses: a saving beyond that would not be the sun's.
        heated = derived["store.loss_w_k"] * system["store"]["heated_layers"] / LAYERS
        usual = min(small_store_loss(0.75 * float(m3_per_day)), float(heated))
        loss = derived["store.reference_loss_w_k"] = (
            usual if store.reference_loss_w_k is None else store.reference_loss_w_k
        )
        room = ROOM_C if store.ambient_c is None else store.ambient_c
        plant.reference_loss_w = loss * max(case.hot_water.setpoint_c - room, 0.0)
