"""Warns of series whose size is absurd for the building or the skins: most likely they are in another unit."""

from collections.abc import Iterator

import numpy as np

from solskin.appraisal.metering.meter import Meter
from solskin.case.fields import FileSeries, not_none
from solskin.case.schema import Case
from solskin.case.tables.building import NativeBuilding

# Wide bounds on a year's mean, of our own choosing. A factor of 1,000 takes any usual load outside them.
_W_M2_OF_FLOOR = (0.05, 500.0)
_W_M2_OF_SKIN = (0.2, 5000.0)  # of a load, where there is no floor to go by
_W_M2_OF_YIELD = (0.5, 200.0)
_LOAD_KEYS = (("supply", "base_load_kw"), ("space_heating", "load_kw"), ("network", "load_kw"))
_YIELD_KEYS = (("given", "pv_kwh"), ("given", "solar_heat_kwh"))


def _floor_m2(case: Case) -> float | None:
    building = case.building
    if not isinstance(building, NativeBuilding):
        return None
    return building.floor_area_m2 or not_none(building.length_m) * not_none(building.width_m) * (building.storeys or 1)


def size_warnings(case: Case, meter: Meter) -> Iterator[str]:
    """Warn of each load or yield from a file whose annual mean, in W per m² of floor or skin, is implausible."""
    for name, key in _LOAD_KEYS + _YIELD_KEYS:
        table = getattr(case, name)
        if not isinstance(getattr(table, key, None), FileSeries):
            continue
        floor = None if name == "given" else _floor_m2(case)
        low, high = _W_M2_OF_YIELD if name == "given" else _W_M2_OF_FLOOR if floor else _W_M2_OF_SKIN
        area, kwh = floor or meter.energies.area_m2, np.asarray(meter.hours.values_of(table, key, name))
        if area and kwh.any() and not low <= 1000 * kwh.mean() / area <= high:
            yield (
                f"{name}.{key} comes to {kwh.sum():,.0f} kWh a year, which is implausible for {area:,.0f} m² of "
                f"{'floor' if floor else 'skin'}. If the file is in another unit, give the series a `unit`."
            )
