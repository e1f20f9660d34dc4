"""The zone's hourly inputs, with operating hours applied."""

from typing import Any

import numpy as np

from solskin.case.building import NativeBuilding
from solskin.case.fields import OFF
from solskin.errors import InputError
from solskin.series.hours import Hours
from solskin.series.stamps import describe_hour

_NEVER = 1e6  # °C: a set point that is never reached


def zone_inputs(building: NativeBuilding, floor_area: float, hours: Hours) -> dict[str, Any]:
    """Fields of the zone's record, and `electricity` in W. Each is a number or an array."""
    start, stop = building.operating_hours
    operating: Any = True
    if (start, stop) != (0, 24) or building.operating_days != "all":
        hour = np.arange(len(hours.index)) % 24
        operating = (hour >= start) & (hour < stop) if start < stop else (hour >= start) | (hour < stop)
        if building.operating_days == "weekdays":
            operating &= (np.arange(len(hour)) // 24 + hours.index[0].day_of_week) % 7 < 5
    elif building.heating_setback_c != OFF or building.cooling_setback_c != OFF or building.idle_share:
        hours.notes.append("The building operates all the time, so setbacks and idle_share have no effect.")

    def value(key: str, off: float = 0.0) -> Any:
        given = hours.of(building, key, "building")
        return off if isinstance(given, str) else given

    def by_hours(busy: Any, idle: Any) -> Any:
        return busy if operating is True else np.where(operating, busy, idle)

    use = by_hours(1.0, building.idle_share) * floor_area
    inputs = {
        "gains": value("gains_w_m2") * use,
        "electricity": value("electricity_w_m2") * use,
        "air_changes": value("infiltration_ach") + by_hours(value("ventilation_ach"), 0.0),
    }
    for service, never in (("heating", -_NEVER), ("cooling", _NEVER)):
        setpoint = value(f"{service}_setpoint_c", never)
        setback = never if getattr(building, f"{service}_setpoint_c") == OFF else value(f"{service}_setback_c", never)
        inputs[f"{service}_setpoint"] = by_hours(setpoint, setback)
    crossed = np.atleast_1d(inputs["heating_setpoint"] > inputs["cooling_setpoint"])
    if crossed.any():
        when = describe_hour(int(crossed.argmax()), len(crossed) > 8760)
        raise InputError(f"building.heating_setpoint_c: at {when} it is above the cooling set point. Lower it.")
    return inputs
