"""Cell temperature beside the Sandia module model in pvlib."""

import pvlib

from solskin import simulate
from validation.box import PV, box_case, solid

INSULATED = [solid(0.15, 0.04, 30, 1030), solid(0.012, 0.16, 950, 840)]
MOUNTS = {
    "open_rack_glass_glass": {"kind": "pv", "area_m2": 30, "tilt_deg": 0, "azimuth_deg": 180},
    "close_mount_glass_glass": PV | {"on": "roof", "gap_m": 0.05, "gap_length_m": 3},
    "insulated_back_glass_polymer": PV | {"on": "roof", "gap_m": 0},
}


def rise_above_air(mount, weather="sample:miami"):
    """Kelvin, weighted by irradiance, on an insulated flat roof: ours and Sandia's."""
    hourly = simulate(box_case(weather, INSULATED, MOUNTS[mount])).hourly
    parameters = pvlib.temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"][mount]
    sandia = pvlib.temperature.sapm_cell(hourly.poa_global, hourly.temp_air, hourly.wind_speed, **parameters)
    return [
        ((cell - hourly.temp_air) * hourly.poa_global).sum() / hourly.poa_global.sum()
        for cell in (hourly.temp_cell, sandia)
    ]
