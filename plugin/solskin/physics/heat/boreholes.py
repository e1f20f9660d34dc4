"""A borehole field, as one mass of soil behind a buffer tank.

Soil takes heat far more slowly than collectors make it, so real fields have such a tank.
"""

import math

from solskin.physics.heat.store import LAYERS, Store, discharge
from solskin.physics.outdoor_face import Outdoors
from solskin.simd.compiling import inlined
from solskin.simd.elementary import clamp, mean_of_exp_decay
from solskin.simd.lanes import Lanes, maximum, where
from solskin.simd.records import Record

# Assumed, as typical of a grouted U-pipe
_BOREHOLE_RADIUS = 0.075  # m
_BOREHOLE_RESISTANCE = 0.1  # mK/W from the fluid to the borehole's wall
_CHARGING_NTU = 0.5  # transfer units at which the charging pump runs


class Boreholes(Record):
    """The soil of a borehole field, as one node with heat capacity."""

    capacity: Lanes  # J/K
    exchange: Lanes  # W/K from the fluid to the mean of the soil
    cooling_rate: Lanes  # 1/s
    cooling: Lanes  # share of the excess over its surroundings that the soil loses in a step
    air_share: Lanes  # of those surroundings; the rest is undisturbed ground
    temp: Lanes


def resistance_hellstrom(soil_per_metre: float, conductivity: float) -> float:
    """Give the resistance in mK/W from the fluid to the mean of the soil around one borehole, under a steady flux.

    Hellström, *Ground heat storage*. For boreholes far apart beside their radius, and times of a week or more.
    """
    soil_radius = math.sqrt(soil_per_metre / math.pi)
    soil_resistance = max(math.log(soil_radius / _BOREHOLE_RADIUS) - 0.75, 0.0) / (2 * math.pi * conductivity)
    return _BOREHOLE_RESISTANCE + soil_resistance


@inlined
def preheat_from_boreholes(
    field: Boreholes, buffer: Store, flow: Lanes, temp_supply: Lanes, temp_return: Lanes, step: float
) -> Lanes:
    """Warm a return flow in W/K from the soil, while the buffer alone is too cold. Returns the rise in K."""
    ntu = field.exchange / maximum(flow, 1e-9)
    rise = clamp(ntu * mean_of_exp_decay(ntu) * (field.temp - temp_return), 0.0, temp_supply - temp_return)
    rise = where(buffer.temps[LAYERS - 1] < temp_supply, rise, 0.0)
    field.temp -= flow * rise * step / field.capacity
    return rise


@inlined
def charge_boreholes(field: Boreholes, buffer: Store, outdoors: Outdoors, step: float) -> Lanes:
    """Move heat from below the buffer's top layers into the soil. Returns the soil's loss in W."""
    outlet = LAYERS - 4
    temp_hot = buffer.temps[outlet]
    temp_return = field.temp + (temp_hot - field.temp) * math.exp(-_CHARGING_NTU)
    flow = where(temp_hot > field.temp, field.exchange / _CHARGING_NTU, 0.0)
    field.temp += discharge(buffer, outlet, flow, temp_hot, temp_return, step) * step / field.capacity
    temp_ambient = outdoors.temp_year + field.air_share * (outdoors.temp_air - outdoors.temp_year)
    drop = field.cooling * (field.temp - temp_ambient)
    field.temp -= drop
    return drop * field.capacity * (1.0 / step)
