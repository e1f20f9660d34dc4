"""Cell temperature beside the Sandia module model in pvlib."""

import pvlib

from solskin import load_case, simulate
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


GAPS_CM = (0, 2.5, 5, 10, 15, 30)
IEC_TS_63126 = (47.5, 39.5, 34.0, 27.8, 24.9, 22.6)  # K per 1000 W/m² at those gaps, on the roof below


def rise_per_sun(tilt_deg=30, height_m=5, **keys):
    """K per 1000 W/m², by least squares through zero, on an insulated surface in Chicago, or standing free."""
    host = {"tilt_deg": tilt_deg, "azimuth_deg": 180, "area_m2": 50, "height_m": height_m}
    others = [{"name": f"floor {n}", "area_m2": 50, "tilt_deg": 180, "boundary": "adiabatic"} for n in (1, 2)]
    building = {"surfaces": [host | {"name": "host", "layers": INSULATED}, *others], "volume_m3": 200}
    skin = {"kind": "pv", **({"on": "host", **keys} if keys else host)}
    hourly = simulate(load_case({"weather": "sample:chicago", "building": building, "skin": {"a": skin}})).hourly
    sun = hourly.poa_global
    return 1000 * (sun * (hourly.temp_cell - hourly.temp_air)).sum() / (sun * sun).sum()


def rise_in_gap(depth_cm, height_m=5, **keys):
    return rise_per_sun(height_m=height_m, gap_m=depth_cm / 100, **(keys if depth_cm else {}))


NORDMANN_CLAVADETSCHER = {
    "Standing free": ("21", "", {}),
    "Roof, well ventilated": ("20", "30 cm, open sides", {"gap_m": 0.3, "open_sides": True}),
    "Roof, poorly ventilated": ("34", "5 cm", {"gap_m": 0.05}),
    "Roof, not ventilated": ("56", "5 cm, sealed", {"gap_m": 0.05, "ventilated": False}),
    "Façade": ("46 to 54", "10 cm", {"tilt_deg": 90, "gap_m": 0.1}),
    "Façade, sealed": ("46 to 54", "10 cm, sealed", {"tilt_deg": 90, "gap_m": 0.1, "ventilated": False}),
}
