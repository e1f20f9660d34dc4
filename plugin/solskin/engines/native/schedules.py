"""The zone's hourly inputs, with operating hours applied."""

from typing import NamedTuple

import numpy as np

from solskin.arrays import Array, Values
from solskin.case.fields import OFF
from solskin.case.tables.building import NativeBuilding
from solskin.errors import InputError
from solskin.series.hourly_inputs import HourlyInputs
from solskin.series.timestamps import describe_hour

_NEVER_REACHED = 1e6  # °C: a set point that is never reached


class ZoneInputs(NamedTuple):
    """The zone's inputs, each constant or hourly. All but the last two are fields of the zone's record."""

    gains: Values  # W
    air_changes: Values  # an hour
    heating_setpoint: Values
    cooling_setpoint: Values
    electricity: Values  # W
    ventilation: Values  # the part of the air changes that is not infiltration


def _operating_hours_mask(building: NativeBuilding, hours: HourlyInputs) -> Array | None:
    """Tell for each hour whether the building operates, or give None if it always does."""
    start, stop = building.operating_hours
    if (start, stop) == (0, 24) and building.operating_days == "all":
        if building.heating_setback_c != OFF or building.cooling_setback_c != OFF or building.idle_share:
            hours.notes.append("The building operates all the time, so setbacks and idle_share have no effect.")
        return None
    day, hour = np.divmod(np.arange(len(hours.index)), 24)
    operating = (hour >= start) & (hour < stop) if start < stop else (hour >= start) | (hour < stop)
    if building.operating_days == "weekdays":
        operating &= (day + hours.index[0].day_of_week) % 7 < 5
    return operating


def zone_inputs(building: NativeBuilding, floor_area: float, hours: HourlyInputs) -> ZoneInputs:
    """Give the zone's gains, air changes and set points. Refuse a heating set point above the cooling one."""
    operating = _operating_hours_mask(building, hours)

    def hourly(key: str, off: float = 0.0) -> Values:
        return off if getattr(building, key) == OFF else hours.values_of(building, key, "building")

    def when_operating(busy: Values, idle: Values) -> Values:
        return busy if operating is None else np.where(operating, busy, idle)

    def setpoint(service: str, never: float) -> Values:
        if getattr(building, f"{service}_setpoint_c") == OFF:
            return when_operating(never, never)
        return when_operating(hourly(f"{service}_setpoint_c"), hourly(f"{service}_setback_c", never))

    used_area = when_operating(1.0, building.idle_share) * floor_area
    ventilation = when_operating(hourly("ventilation_ach"), 0.0)
    inputs = ZoneInputs(
        gains=hourly("gains_w_m2") * used_area,
        electricity=hourly("electricity_w_m2") * used_area,
        air_changes=hourly("infiltration_ach") + ventilation,
        ventilation=ventilation,
        heating_setpoint=setpoint("heating", -_NEVER_REACHED),
        cooling_setpoint=setpoint("cooling", _NEVER_REACHED),
    )
    crossed = np.atleast_1d(inputs.heating_setpoint > inputs.cooling_setpoint)
    if crossed.any():
        when = describe_hour(int(crossed.argmax()), len(crossed) > 8760)
        raise InputError(f"building.heating_setpoint_c: at {when} it is above the cooling set point. Lower it.")
    return inputs
