"""Hourly heat demands, from what a case says of them."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solskin.arrays import Array, Values
from solskin.case.fields import not_none
from solskin.case.schema import Case
from solskin.case.tables.heat_system import HotWater, Network, SpaceHeating
from solskin.constants import HOUR, WATER_SPECIFIC_HEAT
from solskin.errors import InputError
from solskin.series.hourly_inputs import HourlyInputs
from solskin.series.timestamps import describe_hour
from solskin.system.climate import Climate

_CIRCULATION_DROP_K = 5.0  # the most that DVGW W 551 allows


class Demand(NamedTuple):
    """A heat load and its temperatures, constant or hourly, named as the fields of the kernel's record."""

    heat: Values  # W
    temp_supply: Values  # °C
    temp_return: Values


@lru_cache(maxsize=16)
def temp_mains_burch_christensen(climate: Climate) -> Array:
    """Give the hourly mains temperature in °C: the air's annual wave, damped and late. We hold it at 1 °C or more.

    Burch and Christensen, *Towards development of an algorithm for mains water temperature*; equations 26 and 27
    of NREL/TP-550-49426. It was fitted to US cities, and is in °F.
    """
    air = climate.weather.data["temp_air"]
    mean_f = air.mean() * 1.8 + 32
    swing_f = 1.8 * np.ptp(air.groupby(climate.weather.index.month).mean().to_numpy())
    damping = max(0.4 + 0.01 * (mean_f - 44), 0)
    lag_days = 35 - (mean_f - 44)
    coldest_day = 15 if climate.weather.latitude >= 0 else 197
    day = np.arange(len(air)) / 24 + 0.5
    wave = -np.cos(np.radians(0.986 * (day - coldest_day - lag_days)))
    mains_f = mean_f + 6 + damping * swing_f / 2 * wave
    return np.asarray(np.maximum((mains_f - 32) / 1.8, 1.0))


@lru_cache(maxsize=32)
def _hourly_draw_shares(profile: tuple[float, ...], hours: int) -> Array:
    """Give each hour's share of its day's draw, for all the hours."""
    return np.tile(np.array(profile) / sum(profile), hours // 24)


@lru_cache(maxsize=32)
def _degree_hour_shares(climate: Climate, limit: float) -> Array:
    """Give each hour's share of the year's heating. A building answers to the day's mean as much as to the hour."""
    air = climate.outdoors["temp_air"]
    temp_effective = (air + np.repeat(air.reshape(-1, 24).mean(axis=1), 24)) / 2
    deficit = np.maximum(limit - temp_effective, 0)
    return np.asarray(deficit / max(deficit.sum(), 1e-30))


def _check_return_temp(demand: Demand, return_key: str, supply_key: str) -> Demand:
    crossed = np.atleast_1d(demand.temp_return >= demand.temp_supply)
    if crossed.any():
        hour = describe_hour(int(crossed.argmax()), len(crossed) > 8760)
        raise InputError(f"{return_key}: at {hour} it is not below {supply_key}.")
    return demand


def hot_water_demand(water: HotWater, climate: Climate, hours: HourlyInputs) -> Demand:
    if water.litres_per_hour is None:
        litres: Values = not_none(water.litres_per_day) * _hourly_draw_shares(water.profile, len(hours.index))
    else:
        litres = hours.values_of(water, "litres_per_hour", "hot_water")
    if water.monthly_factors:
        litres = litres * np.array(water.monthly_factors)[hours.index.month - 1]
    if water.mains_c is None:
        mains: Values = np.minimum(temp_mains_burch_christensen(climate), water.setpoint_c - 1e-3)
    else:
        mains = hours.values_of(water, "mains_c", "hot_water")
    heat = litres * (WATER_SPECIFIC_HEAT / HOUR) * (water.setpoint_c - mains)
    return _check_return_temp(Demand(heat, water.setpoint_c, mains), "hot_water.mains_c", "setpoint_c")


def _heating_load_kw(table: SpaceHeating, key: str, climate: Climate, hours: HourlyInputs) -> Values:
    if table.kwh_per_year is None:
        return 0.0 if table.load_kw is None else hours.values_of(table, "load_kw", key)
    shape = _degree_hour_shares(climate, table.heating_limit_c)
    base = table.base_share if isinstance(table, Network) else 0.0
    if base < 1 and np.count_nonzero(shape) < 500:
        raise InputError(
            f"{key}.kwh_per_year: this weather is below heating_limit_c for only {np.count_nonzero(shape)} hours, "
            "too few to spread a year's heating over. Raise the limit, or give load_kw."
        )
    return table.kwh_per_year * (base / len(shape) + (1 - base) * shape)


def heating_demand(table: SpaceHeating, key: str, climate: Climate, hours: HourlyInputs) -> Demand:
    """Give the demand of space heating or a network. The heat is 0 where the host's zone will supply the load."""
    heat = 1000 * _heating_load_kw(table, key, climate, hours)
    demand = Demand(heat, hours.values_of(table, "supply_c", key), hours.values_of(table, "return_c", key))
    return _check_return_temp(demand, f"{key}.return_c", "supply_c")


def demands_of(case: Case, climate: Climate, hours: HourlyInputs) -> dict[str, Demand]:
    """Give the case's heat demands, by their names in the kernel's record."""
    demands = {"hot_water": hot_water_demand(case.hot_water, climate, hours)} if case.hot_water else {}
    if case.hot_water and case.hot_water.circulation_loss_w != 0:
        loss, hot = hours.values_of(case.hot_water, "circulation_loss_w", "hot_water"), case.hot_water.setpoint_c
        demands["circulation"] = Demand(loss, hot, hot - _CIRCULATION_DROP_K)
    for key in ("space_heating", "network"):
        if table := getattr(case, key):
            demands[key] = heating_demand(table, key, climate, hours)
    return demands
