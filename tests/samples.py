"""Small cases and weather that the tests make themselves."""

import json
import os
from functools import cache

import numpy as np
import pandas as pd
import pvlib

from solskin import load_case
from solskin.case.loading import dump_case

LATITUDE, LONGITUDE, ZONE = 48.0, 11.0, 1
COLLECTOR = {"kind": "thermal", "area_m2": 6, "tilt_deg": 40, "azimuth_deg": 180, "preset": "flat-plate"}
FREE_PV = {"kind": "pv", "area_m2": 10, "tilt_deg": 30, "azimuth_deg": 180, "cost_per_m2": 250}


def heater(overrides=None):
    return load_case({"weather": "sample:chicago", "skin": {"field": COLLECTOR}, "hot_water": {}}, overrides)


def free_pv(overrides=None):
    return load_case({"weather": "sample:chicago", "skin": {"pv": FREE_PV}}, overrides)


def saved(case, path):
    path.write_text(dump_case(case.model_dump(exclude_unset=True)), encoding="utf-8")
    return path


@cache
def _clear(latitude, longitude, zone, year, minutes, sun_later_min):
    start = pd.Timestamp(year, 1, 1)
    index = pd.date_range(start, pd.Timestamp(year + 1, 1, 1), freq=f"{minutes}min", inclusive="left")
    middle = (index + pd.Timedelta(minutes=minutes / 2 + sun_later_min - 60 * zone)).tz_localize("UTC")
    height = np.cos(np.radians(pvlib.solarposition.spa_python(middle, latitude, longitude).apparent_zenith.to_numpy()))
    height, day = np.maximum(height, 0), index.day_of_year.to_numpy()
    dni = (700 * height**0.4 * (0.6 + 0.4 * np.sin(day))).round()
    dhi = (160 * height**0.7).round()
    air = (9 - 9 * np.cos(day / 58.1) + 4 * height).round(1)
    columns = {
        "dni": dni,
        "dhi": dhi,
        "ghi": (dni * height + dhi).round(),
        "temp_air": air,
        "temp_dew": (air - 5).round(1),
    }
    steady = {"relative_humidity": 70, "pressure": 96000, "ghi_infrared": 290, "wind_speed": 2.5, "wind_direction": 250}
    return pd.DataFrame(columns | steady, index)


def made_up_year(latitude=LATITUDE, longitude=LONGITUDE, zone=ZONE, year=2019, minutes=60, sun_later_min=0):
    """Rows stamped with their start in local standard time, whose three irradiances close."""
    return _clear(latitude, longitude, zone, year, minutes, sun_later_min).copy()


def epw_lines(frame, latitude=LATITUDE, longitude=LONGITUDE, zone=ZONE, minute=0):
    header = [
        *(f"LOCATION,Testdorf,-,DEU,made up,0,{latitude:.2f},{longitude:.2f},{zone},500", "DESIGN CONDITIONS,0"),
        *("TYPICAL/EXTREME PERIODS,0", "GROUND TEMPERATURES,0", "HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0"),
        *("COMMENTS 1,", "COMMENTS 2,", "DATA PERIODS,1,1,Data,Sunday,1/1,12/31"),
    ]
    return header + [
        f"{r.Index.year},{r.Index.month},{r.Index.day},{r.Index.hour + 1},{minute},?,{r.temp_air},{r.temp_dew},"
        f"{r.relative_humidity},{r.pressure},0,0,{r.ghi_infrared},{r.ghi:g},{r.dni:g},{r.dhi:g},0,0,0,0,"
        f"{r.wind_direction},{r.wind_speed},5,5,9999,99999,9,999999999,999,0.999,999,99,999,999,99"
        for r in frame.itertuples()
    ]


def written(path, lines, encoding="utf-8", end="\n"):
    path.write_bytes((end.join(lines) + end).encode(encoding))
    return path


def change_in_place(path, old, new):
    """Replace some bytes by as many others, and leave the file's time of change as it was."""
    content, status = path.read_bytes(), path.stat()
    assert len(old) == len(new)
    assert old in content
    path.write_bytes(content.replace(old, new, 1))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


def _flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)


DAMAGE = {
    "cut short": lambda path: path.write_bytes(path.read_bytes()[: path.stat().st_size // 2]),
    "emptied": lambda path: path.write_bytes(b""),
    "deleted": lambda path: path.unlink(),
    "flipped": _flip_a_bit,
}


def gltf_wall(folder, height_m):
    """A glTF file whose buffer, in a folder of its own, holds a wall 8 m south of the origin."""
    corners = np.array([[-40, 0, 8], [40, 0, 8], [40, height_m, 8], [-40, height_m, 8]], np.float32)
    (folder / "parts").mkdir(exist_ok=True)
    (folder / "parts" / "wall.bin").write_bytes(corners[[0, 1, 2, 0, 2, 3]].tobytes())
    mesh = {
        "asset": {"version": "2.0"},
        **{"scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}]},
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 6, "type": "VEC3"}],
        "bufferViews": [{"buffer": 0, "byteLength": 72}],
        "buffers": [{"uri": "parts/wall.bin", "byteLength": 72}],
    }
    return written(folder / "wall.gltf", [json.dumps(mesh)])
