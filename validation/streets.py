"""A building in a street, in a courtyard, under a balcony and in a city, and Radiance's sun on it."""

import os
import subprocess
import time
from pathlib import Path

import numpy as np

from solskin import load_case, read_weather, simulate
from solskin.weather.sun import WALL_AZIMUTHS, poa_irradiation


def block(west, south, east, north, height_m, base_m=0):
    footprint = [[west, south], [east, south], [east, north], [west, north]]
    return {"footprint": footprint, "height_m": height_m, "base_m": base_m}


LENGTH, WIDTH, HEIGHT = 36, 15, 18
STREET = [block(-30, -31, 66, -16, 20), block(-30, 31, 66, 46, 20), block(46, -5, 61, 20, 12)]
PLACES = {
    "street": STREET,
    "courtyard": [block(-10, -24, 46, -14, 18), block(-10, -14, 0, 15, 15), block(36, -14, 46, 15, 15)],
    "balcony": [block(3, -1.5, 33, 0, top, top - 0.2) for top in (3.2, 6.2, 9.2, 12.2, 15.2)],
}
_HEIGHTS = iter(np.random.default_rng(1).uniform(8, 30, 100).round().tolist())
CITY = [
    block(50 * column, 31 * row, 50 * column + 36, 31 * row + 15, next(_HEIGHTS))
    for column in range(-3, 4)
    for row in range(-4, 4)
    if (column, row) != (0, 0) and (abs(column), row) not in ((3, -4),) and (column, row) != (3, 3)
]


def street_case(blocks=STREET, weather="sample:chicago", size=(1.5, 1.5), **skin):
    building = {"length_m": LENGTH, "width_m": WIDTH, "height_m": HEIGHT, "storeys": 6}
    skin = {"kind": "pv", "on": list(WALL_AZIMUTHS), "module_size_m": size, "cost_per_m2": 300} | skin
    return load_case(
        {"weather": weather, "building": building, "surroundings": {"blocks": blocks}, "skin": {"a": skin}}
    )


def _radiance(folder, program, *arguments, given=None):
    import pyradiance

    home = Path(pyradiance.__file__).parent
    paths = {"PATH": f"{home / 'bin'}{os.pathsep}{os.environ['PATH']}", "RAYPATH": f".{os.pathsep}{home / 'lib'}"}
    command = [home / "bin" / program, *map(str, arguments)]
    return subprocess.run(
        command, input=given, cwd=folder, env=os.environ | paths, capture_output=True, check=True
    ).stdout


def _polygon(material, points):
    return f"{material} polygon p 0 0 {3 * len(points)} {' '.join(str(value) for point in points for value in point)}\n"


def _solids(blocks):
    text = "void plastic wall 0 0 5 .3 .3 .3 0 0\nvoid plastic soil 0 0 5 .2 .2 .2 0 0\n"
    text += _polygon("soil", [(-2000, -2000, 0), (2000, -2000, 0), (2000, 2000, 0), (-2000, 2000, 0)])
    for one in blocks:
        low, high = ([(*corner, z) for corner in one["footprint"]] for z in (one["base_m"], one["height_m"]))
        text += _polygon("wall", high) + (_polygon("wall", low[::-1]) if one["base_m"] else "")
        text += "".join(_polygon("wall", [low[n - 1], low[n], high[n], high[n - 1]]) for n in range(4))
    return text


_SKY = """#@rfluxmtx h=u u=Y
void glow ground_glow 0 0 4 1 1 1 0
ground_glow source ground 0 0 4 0 0 -1 180
#@rfluxmtx h=r4 u=Y
void glow sky_glow 0 0 4 1 1 1 0
sky_glow source sky 0 0 4 0 0 1 180
"""


def coefficients(blocks, sensors, folder, bounces=3, rays=4096, polygons=()):
    """Radiance's daylight coefficients on a Reinhart 4 sky, for rows of position and normal."""
    (Path(folder) / "scene.rad").write_text(_solids(blocks) + "".join(_polygon("wall", one) for one in polygons))
    (Path(folder) / "sky.rad").write_text(_SKY)
    given = "".join(" ".join(map(str, row)) + "\n" for row in sensors).encode()
    options = ("-I+", "-faf", "-h", "-ab", bounces, "-ad", rays, "-lw", 0.5 / rays, "-n", 1)
    found = _radiance(folder, "rfluxmtx", *options, "-", "sky.rad", "scene.rad", given=given)
    return np.frombuffer(found, np.float32).reshape(len(sensors), -1, 3).mean(axis=2)


def mean_sky(weather, folder):
    year = read_weather(weather)
    place = f"place p\nlatitude {year.latitude}\nlongitude {-year.longitude}\ntime_zone {-15 * year.utc_offset_h}\n"
    rows = (f"{t.month} {t.day} {t.hour + 0.5} {dni} {dhi}\n" for t, dni, dhi in year.data[["dni", "dhi"]].itertuples())
    wea = f"{place}site_elevation 0\nweather_data_file_units 1\n{''.join(rows)}"
    found = _radiance(folder, "gendaymtx", "-m", 4, "-O1", "-A", "-h", "-of", "-c", 1, 1, 1, given=wea.encode())
    return np.frombuffer(found, np.float32).reshape(-1, 3).mean(axis=1)


def _normals(modules):
    bearings = np.radians(modules.surface.str.removesuffix("-wall").map(WALL_AZIMUTHS).to_numpy(float))
    return np.column_stack([np.sin(bearings), np.cos(bearings), 0 * bearings]).round(9)


def sensors_of(modules):
    return np.hstack([modules[["x_m", "y_m", "z_m"]].to_numpy() + 0.01 * _normals(modules), _normals(modules)])


def shares(place, weathers, folder, count=48):
    """For each weather, some modules' shares of the lone plane's sun. Radiance's is a mean over ten points."""
    walls = list(WALL_AZIMUTHS) if place == "street" else ["south"]
    runs = [simulate(street_case(PLACES[place], weather, on=walls)).modules for weather in weathers]
    rows = np.sort(np.random.default_rng(0).choice(len(runs[0]), count, replace=False))
    middles = sensors_of(runs[0].iloc[rows])
    steps = np.linspace(-0.675, 0.675, 10)[:, None]
    right = np.cross([0, 0, 1], middles[:, 3:])[:, None] * steps[np.arange(10) * 3 % 10]
    sensors = middles[:, None] + np.pad(right + steps * [0, 0, 1], ((0, 0), (0, 0), (0, 3)))
    among = coefficients(
        [block(0, 0, LENGTH, WIDTH, HEIGHT), *PLACES[place]], sensors.reshape(-1, 6), folder, rays=2048
    )
    among = among.reshape(count, 10, -1).mean(axis=1)
    bearings, wall = np.unique(middles[:, 3:], axis=0, return_inverse=True)
    alone = coefficients([], [(0, 0, 9, *normal) for normal in bearings], folder, rays=100_000)[wall]

    for weather, run in zip(weathers, runs, strict=True):
        sky, year = mean_sky(weather, folder), read_weather(weather)
        lone = {f"{name}-wall": poa_irradiation(year, 90, WALL_AZIMUTHS[name]) for name in walls}
        modules = run.iloc[rows]
        yield modules.assign(
            ours=modules.irradiation_kwh_m2 / modules.surface.map(lone), radiance=(among @ sky) / (alone @ sky)
        )


def radiance_seconds(modules, folder):
    began = time.perf_counter()
    coefficients([block(0, 0, LENGTH, WIDTH, HEIGHT), *CITY], sensors_of(modules), folder, bounces=2)
    return time.perf_counter() - began
