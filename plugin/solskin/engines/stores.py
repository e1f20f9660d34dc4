"""From a case's store to the kernel's record: its shape, and what it loses to its surroundings."""

import math
from typing import Any, NamedTuple

from solskin.case.heat import Store as StoreKeys
from solskin.constants import WATER_DENSITY, WATER_SPECIFIC_HEAT
from solskin.physics.store import LAYERS, Store

_WATER = WATER_DENSITY * WATER_SPECIFIC_HEAT  # J/m³K
_SOIL = 2.2e6  # J/m³K
_INSULATION = 0.06  # W/mK of warm, damp insulation in the ground
_BOREHOLE_RESISTANCE = 0.3  # mK/W from the fluid to the mean of the soil around it, at 3 m spacing
_SOIL_PER_BOREHOLE = 9.0  # m²


class Shape(NamedTuple):
    height: float  # m
    section: float  # m²
    to_air: float  # W/K
    to_ground: float


def small_store_loss(volume_m3: float) -> float:
    """W/K of the reference store in EN 12977-2."""
    return 0.16 * math.sqrt(1000 * volume_m3)


def _cylinder(volume: float, slenderness: float) -> tuple[float, float, float]:
    """Height, section, and the area of the sides and bottom, for this ratio of height to diameter."""
    diameter = (4 * volume / (math.pi * slenderness)) ** (1 / 3)
    section = math.pi * diameter**2 / 4
    return slenderness * diameter, section, section + math.pi * diameter**2 * slenderness


def _shape(keys: StoreKeys, volume: float) -> Shape:
    if keys.kind == "daily":
        height, section, _ = _cylinder(volume, 2.5)
        return Shape(height, section, small_store_loss(volume), 0.0)
    slenderness = {"tank": 0.6, "pit": 0.12, "borehole": 1.0}[keys.kind]
    height, section, buried = _cylinder(volume * _WATER / _SOIL if keys.kind == "borehole" else volume, slenderness)
    insulated = _INSULATION / (keys.insulation_m or 1.0)
    # Once the years repeat, the ground takes what it would from a hemisphere of the same surface.
    ground = (keys.ground_conductivity or 0.0) * math.sqrt(2 * math.pi * buried)
    if keys.kind == "tank":
        ground = 1 / (1 / ground + 1 / (insulated * buried))
    return Shape(height, section, insulated * section, ground)


def make_store(keys: StoreKeys, volume: float, heated: bool, step: float, temp: float) -> tuple[Any, dict[str, float]]:
    """The record, and the values that it derived for keys that were left out."""
    shape = _shape(keys, volume)
    loss = shape.to_air + shape.to_ground if keys.loss_w_k is None else keys.loss_w_k
    derived = {"store.loss_w_k": loss}
    capacity = volume * _WATER / LAYERS
    # Water, with some conduction through the wall and stirring. A borehole field's layers are rings of soil.
    between = 1.0 * shape.section / (shape.height / LAYERS)
    exchange = 1e15
    if keys.kind == "borehole":
        length = keys.borehole_length_m or shape.height * shape.section / _SOIL_PER_BOREHOLE
        derived["store.borehole_length_m"] = length
        exchange = length / _BOREHOLE_RESISTANCE
        between = 2 * math.pi * (keys.ground_conductivity or 0.0) * shape.height * LAYERS
    outdoor = 0.0 if keys.kind == "daily" else 1 / (shape.to_air + shape.to_ground)
    record = Store.new(
        capacity=capacity,
        max_temp=keys.max_temp_c,
        cooling=-math.expm1(-loss * step / (capacity * LAYERS)),
        mixing=min(between * step / capacity, 0.25),
        temp_room=keys.ambient_c or 0.0,
        air_share=shape.to_air * outdoor,
        ground_share=shape.to_ground * outdoor,
        exchange=exchange,
        heated_layers=round(keys.backup_share * LAYERS) if heated else 0,
        temps=min(temp, keys.max_temp_c),
    )
    return record, derived
