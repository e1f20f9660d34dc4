"""Measurements made from our own results must come back with the errors that were put in."""

import numpy as np
import pandas as pd
import pytest

from solskin import InputError, compare, load_case, read_weather, simulate
from tests.samples import COLLECTOR, free_pv, heater
from validation.box import PV, box_case


def measurements(case, path, rows=slice(None), **columns):
    weather, hourly = read_weather(case.weather.file).data.drop(columns=["albedo", "pressure"]), simulate(case).hourly
    weather.assign(**{name: make(hourly) for name, make in columns.items()}).iloc[rows].to_csv(path)
    return load_case(case, {"compare.stamps": "start"}), path


def test_a_known_bias_comes_back_for_a_part_of_a_year(tmp_path):
    columns = {"electricity": lambda h: 1000 * h.pv_kwh / 1.1, "temp_wall": lambda h: h.temp_wall - 2}
    found = compare(*measurements(box_case(skin=PV), tmp_path / "a.csv", slice(2000, 4500), **columns))
    assert found.summary["hours"] == 2500
    assert found.summary["electricity"]["hourly"]["relative_bias"] == pytest.approx(0.1, abs=0.002)
    assert found.summary["electricity"]["monthly"]["r2"] > 0.9999
    assert found.summary["temp_wall"]["hourly"]["bias"] == pytest.approx(2, abs=0.02)
    assert list(found.monthly.index) == [f"2017-0{month}" for month in range(3, 8)]


def test_without_an_inlet_the_cases_own_heat_system_runs(tmp_path):
    case = heater()
    found = compare(*measurements(case, tmp_path / "a.csv", heat=lambda h: 1000 * h.collected_kwh))
    assert found.summary["heat"]["hourly"]["cv_rmse"] < 0.05


def test_a_given_inlet_and_flow_give_the_data_sheet(tmp_path):
    times = pd.date_range("2021-06-01 10:00", periods=240, freq="min")
    steady = {
        "temp_air": 20,
        "poa_direct": 800,
        "poa_diffuse": 0,
        "aoi": 0,
        "temp_inlet": 50,
        "mass_flow": 50,
        "exclude": 0,
    }
    table = pd.DataFrame(steady | {"heat": 6 * (0.98 * 0.74 * 800 - 3.5 * 30 - 0.015 * 900)}, times)
    table.iloc[-1, table.columns.get_loc("exclude")] = 1
    table.to_csv(tmp_path / "a.csv")
    place = {"latitude": 48, "longitude": 11, "utc_offset_h": 1}
    found = compare(load_case({"skin": {"a": COLLECTOR}, "compare": place}), tmp_path / "a.csv")
    assert found.hourly["scored"].tolist() == [True, True, True, False]
    assert found.summary["heat"]["hourly"]["relative_bias"] == pytest.approx(0, abs=1e-3)


def test_gaps_are_not_scored(tmp_path):
    case, path = measurements(
        free_pv(), tmp_path / "a.csv", np.r_[0:100, 200:300], electricity=lambda h: 1000 * h.pv_kwh
    )
    found = compare(case, path)
    assert found.summary["hours"] == 199
    assert "101 of 300 hours are not scored" in found.summary["warnings"][-1]
    with pytest.raises(InputError, match=r"compare\.stamps"):
        compare(free_pv(), path)
