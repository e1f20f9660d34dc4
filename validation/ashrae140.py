"""ASHRAE 140 cases 600 and 900, against the range of its six reference programs."""

from solskin import load_case, simulate
from validation import SHARED
from validation.box import solid

CASE_900 = {
    "building.wall": [solid(0.009, 0.14, 530, 900), solid(0.0615, 0.04, 10, 1400), solid(0.1, 0.51, 1400, 1000)],
    "building.floor": [{"resistance": 25.175}, solid(0.08, 1.13, 1400, 1000)],
}
FREE = {"building.heating_setpoint_c": "off", "building.cooling_setpoint_c": "off"}
RANGES = {
    "heating_kwh": {600: (3993, 4504), 900: (1379, 1814)},
    "cooling_kwh": {600: (5432, 6162), 900: (2267, 2714)},
    "peak_heating_kw": {600: (3.020, 3.359), 900: (2.443, 2.778)},
    "peak_cooling_kw": {600: (5.422, 6.481), 900: (2.556, 3.376)},
    "zone_max_c": {600: (62.4, 68.4), 900: (43.3, 46.0)},
    "zone_min_c": {600: (-13.8, -9.9), 900: (0.6, 2.2)},
}
WALLS = {"north": (399, 477), "east": (1017, 1068), "south": (1291, 1387), "west": (903, 997)}


def case(number):
    return load_case(SHARED / "cases" / "ashrae140-600.toml", CASE_900 if number == 900 else {})


def results(number):
    held, free = (simulate(load_case(case(number), change)).summary for change in ({}, FREE))
    return {key: (free if key.startswith("zone") else held)[key] for key in RANGES}


def wall_irradiation(face):
    return simulate(load_case(case(600), {"skin.probe": {"kind": "pv", "on": face}})).summary["irradiation_kwh_m2"]
