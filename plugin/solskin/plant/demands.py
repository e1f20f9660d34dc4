"""Hourly heat demands, from what a case says of them."""

from functools import lru_cache
from typing import Any

import numpy as np

from solskin.arrays import Numbers
from solskin.case.heat import HotWater, Network, SpaceHeating
from solskin.constants import HOUR, WATER_SPECIFIC_HEAT
from solskin.errors import InputError
from solskin.plant.climate import Climate
from solskin.series.hours import Hours
from solskin.series.stamps import describe_hour

Demand = dict[str, Any]  # `heat` in W, `supply` and `back` in °C; each a number or an array


@lru_cache(maxsize=16)
def mains_burch_christensen(climate: Climate) -> Numbers:
    """Mains water follows the air's annual wave, damped and late. The correlation is in °F."""
    air = climate.weather.data["temp_air"]
    mean, monthly = air.mean() * 1.8 + 32, air.groupby(climate.weather.index.month).mean()
    ratio, lag_days = 0.4 + 0.01 * (mean - 44), 35 - (mean - 44)
    coldest_day = 15 if climate.weather.latitude >= 0 else 197
    wave = -np.cos(np.radians(0.986 * (np.arange(len(air)) / 24 + 0.5 - coldest_day - lag_days)))
    mains = mean + 6 + max(ratio, 0) * 1.8 * np.ptp(monthly.to_numpy()) / 2 * wave
    return np.asarray(np.maximum((mains - 32) / 1.8, 1.0))


@lru_cache(maxsize=32)
def _daily_shape(profile: tuple[float, ...], hours: int) -> Numbers:
    return np.tile(np.array(profile) / sum(profile), hours // 24)


@lru_cache(maxsize=32)
def _degree_hours(climate: Climate, limit: float) -> Numbers:
    """Each hour's share of the year's heating. A building answers to the day's mean as much as to the hour."""
    air = climate.outdoors["temp_air"]
    felt = (air + np.repeat(air.reshape(-1, 24).mean(axis=1), 24)) / 2
    lack = np.maximum(limit - felt, 0)
    return np.asarray(lack / max(lack.sum(), 1e-30))


def _check_order(demand: Demand, low: str, high: str) -> Demand:
    crossed = np.atleast_1d(demand["back"] >= demand["supply"])
    if crossed.any():
        raise InputError(
            f"{low}: at {describe_hour(int(crossed.argmax()), len(crossed) > 8760)} it is not below {high}."
        )
    return demand


def hot_water_demand(water: HotWater, climate: Climate, hours: Hours) -> Demand:
    litres = hours.of(water, "litres_per_hour", "hot_water")
    if litres is None:
        litres = (water.litres_per_day or 0.0) * _daily_shape(water.profile, len(hours.index))
    mains = hours.of(water, "mains_c", "hot_water")
    if mains is None:
        mains = np.minimum(mains_burch_christensen(climate), water.setpoint_c - 1e-3)
    heat = litres * (WATER_SPECIFIC_HEAT / HOUR) * (water.setpoint_c - mains)
    return _check_order({"heat": heat, "supply": water.setpoint_c, "back": mains}, "hot_water.mains_c", "setpoint_c")


def heating_demand(table: SpaceHeating, key: str, climate: Climate, hours: Hours) -> Demand:
    """Space heating or a network. The heat is 0 where the host's zone will supply the load."""
    heat = hours.of(table, "load_kw", key)
    if table.kwh_per_year is not None:
        shape = _degree_hours(climate, table.heating_limit_c)
        base = table.base_share if isinstance(table, Network) else 0.0
        if base < 1 and np.count_nonzero(shape) < 500:
            raise InputError(
                f"{key}.kwh_per_year: this weather is below heating_limit_c for only {np.count_nonzero(shape)} hours, "
                "too few to spread a year's heating over. Raise the limit, or give load_kw."
            )
        heat = table.kwh_per_year * (base / len(shape) + (1 - base) * shape)
    temps = {"supply": hours.of(table, "supply_c", key), "back": hours.of(table, "return_c", key)}
    return _check_order({"heat": 0.0 if heat is None else 1000 * heat, **temps}, f"{key}.return_c", "supply_c")
