"""A warm process, a sweep and a new process give one result for one input. The new process is the yardstick."""

import pickle
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from solskin import load_case, read_weather, simulate, sweep
from solskin.bundled import example_cases
from tests.samples import LATITUDE, LONGITUDE, ZONE, change_in_place, epw_lines, gltf_wall, made_up_year, written

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FIGURES = ["npv", "pv_kwh", "heating_kwh", "cooling_kwh", "bill", "co2_saving_kg"]
PLACE = {"latitude": LATITUDE, "longitude": LONGITUDE, "utc_offset_h": ZONE, "stamps": "start"}
COLD = """
import pickle, sys, solskin
keys = pickle.load(sys.stdin.buffer)
pickle.dump(solskin.simulate(solskin.load_case(keys)).summary, sys.stdout.buffer)
"""


def figures(summary):
    return [summary[key] for key in FIGURES]


def in_a_new_process(keys):
    done = subprocess.run([sys.executable, "-c", COLD], input=pickle.dumps(keys), capture_output=True, check=True)
    return figures(pickle.loads(done.stdout))


def test_a_sweep_tells_apart_weathers_that_print_alike():
    office, mild = example_cases()["office"], read_weather("sample:chicago")
    warm = replace(mild, data=mild.data.assign(temp_air=mild.data["temp_air"] + 4))
    assert repr(mild) == repr(warm)
    single = [simulate(load_case(office, {"weather": weather})).summary["cooling_kwh"] for weather in (mild, warm)]
    assert sweep(office, {"weather": [mild, warm]}, workers=1)["cooling_kwh"].tolist() == pytest.approx(single)
    assert single[1] > 1.5 * single[0]


def test_renamed_columns_and_a_weather_changed_in_place_give_a_new_result():
    def npv(weather):
        return simulate(load_case(example_cases()["office"], {"weather": weather})).summary["npv"]

    weather = read_weather("sample:chicago")
    place = {"latitude": weather.latitude, "longitude": weather.longitude, "stamps": "start"}
    frame, right = weather.data.rename(columns={"dni": "DNI", "dhi": "DHI"}), npv(weather)
    assert npv({"data": frame, **place}) < 0.95 * right
    assert npv({"data": frame.rename(columns=str.lower), **place}) == pytest.approx(right, rel=1e-3)
    weather.data[["ghi", "dni", "dhi"]] *= 0.5
    assert npv(weather) < 0


def random_keys(rng, folder):
    """A case with a file, a list or an object for everything that is cached."""
    year = made_up_year()
    gains = written(folder / "gains.csv", ["w,other", *(f"{w},1" for w in rng.integers(3, 9, 8760))])
    tariff = '{"energyratestructure": [[{"rate": 0.3}]], "energyweekdayschedule": %s, "energyweekendschedule": %s}'
    return {
        "weather": {"data": year, **PLACE},
        "building": {
            **{"length_m": float(rng.uniform(6, 9)), "width_m": 6, "height_m": 3},
            **{"cooling_setpoint_c": 24, "gains_w_m2": {"file": gains, "column": "w"}},
        },
        "surroundings": {"file": gltf_wall(folder, 6)},
        "skin": {"facade": {"kind": "pv", "on": "south", "gap_m": float(rng.uniform(0.02, 0.2)), "cost_per_m2": 300}},
        "supply": {"base_load_kw": pd.Series(rng.uniform(0, 2, 8760))},
        "carrier": {"electricity": {"tariff": written(folder / "tariff.json", [tariff % (([[0] * 24] * 12,) * 2)])}},
    }


def a_key(keys, rng, folder):
    name = rng.choice(["gap_m", "efficiency", "cost_per_m2"])
    return "skin", {"facade": keys["skin"]["facade"] | {name: float(rng.uniform(0.1, 0.15))}}


def a_value_of_a_series(keys, rng, folder):
    load = keys["supply"]["base_load_kw"].copy()
    load.iloc[rng.integers(100, 8600)] = 50
    return "supply", {"base_load_kw": load}


def a_value_of_the_weather(keys, rng, folder):
    keys["weather"]["data"].iloc[rng.integers(100, 1000), keys["weather"]["data"].columns.get_loc("temp_air")] -= 5


def a_columns_name(keys, rng, folder):
    name = rng.choice(["wind_speed", "ghi_infrared"])
    return "weather", keys["weather"] | {"data": keys["weather"]["data"].rename(columns={name: name.upper()})}


def a_byte_of_a_series(keys, rng, folder):
    change_in_place(folder / "gains.csv", b"\n%d," % rng.integers(3, 9), b"\n0,")


def a_byte_of_a_tariff(keys, rng, folder):
    change_in_place(folder / "tariff.json", b"0.3", b"0.%d" % rng.integers(4, 9))


def a_byte_of_a_mesh_buffer(keys, rng, folder):
    change_in_place(folder / "parts" / "wall.bin", np.float32(6).tobytes(), np.float32(24).tobytes())


def a_byte_of_a_weather_file(keys, rng, folder):
    change_in_place(keys["weather"], b",2.5,", b",9.5,")


CHANGES = (
    *(a_key, a_value_of_a_series, a_value_of_the_weather, a_columns_name),
    *(a_byte_of_a_series, a_byte_of_a_tariff, a_byte_of_a_mesh_buffer, a_byte_of_a_weather_file),
)


@pytest.mark.needs("trimesh", "embreex")
@pytest.mark.parametrize("seed", range(2 * len(CHANGES)))
def test_after_one_change_a_warm_process_a_sweep_and_a_cold_process_agree(seed, tmp_path):
    rng, change = np.random.default_rng(seed), CHANGES[seed % len(CHANGES)]
    keys = random_keys(rng, tmp_path)
    if change is a_byte_of_a_weather_file:
        keys["weather"] = written(tmp_path / "site.epw", epw_lines(made_up_year()))
    case, unvaried = load_case(keys), {"economics.years": [25]}
    before = figures(simulate(case).summary)
    assert figures(sweep(case, unvaried, workers=1).iloc[0]) == pytest.approx(before, rel=1e-9)

    if changed := change(keys, rng, tmp_path):
        name, value = changed
        swept = sweep(case, {name: [keys[name], value]}, workers=1).iloc[1]
        keys[name], case = value, load_case(case, {name: value})
    else:  # a file or a DataFrame has changed under the same case
        swept = sweep(case, unvaried, workers=1).iloc[0]
    cold = in_a_new_process(keys)
    assert cold != pytest.approx(before, rel=1e-9)
    assert figures(simulate(case).summary) == pytest.approx(cold, rel=1e-12)
    assert figures(swept) == pytest.approx(cold, rel=1e-10)


@pytest.mark.needs("trimesh", "embreex")
def test_a_mesh_whose_buffer_has_changed_gives_the_new_result(tmp_path):
    def pv_kwh(mesh):
        box = {"weather": "sample:chicago", "building": {"length_m": 8, "width_m": 6, "height_m": 3}}
        keys = box | {"skin": {"facade": {"kind": "pv", "on": "south"}}, "surroundings": {"file": mesh}}
        return simulate(load_case(keys)).summary["pv_kwh"]

    (tmp_path / "other").mkdir()
    low = pv_kwh(gltf_wall(tmp_path, 2))
    assert pv_kwh(gltf_wall(tmp_path, 12)) == pv_kwh(gltf_wall(tmp_path / "other", 12)) < 0.6 * low
