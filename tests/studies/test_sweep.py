import gc
import json
import shutil
import subprocess
import sys
import threading
import time

import numpy as np
import pandas as pd
import psutil
import pytest

from solskin import InputError, load_case, simulate, sweep
from solskin.bundled import weather_path
from solskin.studies.execution import journal
from solskin.studies.execution.pools import usable_cores
from tests.samples import free_pv, heater, saved
from validation.box import PV, box_case

MIXED = {
    "weather": ["sample:miami", "sample:chicago"],
    "skin.facade.gap_m": [0, 0.03, 0.1],
    "skin.facade.coverage": [0.5, 1],
    "building.wall.0.thickness_m": [0.05, 0.4],
    "supply.cooling_cop": [3, 4],
    "economics.discount_rate": [0, 0.05],
    "skin.facade.cost_per_m2": [100, 900],
}
HEATERS = {
    "store.volume_m3": [0.01, 0.3, 40],
    "skin.field.area_m2": [2, 40],
    "hot_water.litres_per_day": [0, 200, 5000],
}


@pytest.mark.parametrize(("case", "vary"), [(box_case(skin=PV), MIXED), (heater(), HEATERS)], ids=["pv", "thermal"])
def test_a_row_equals_the_single_run(case, vary):
    table = sweep(case, vary, workers=1)
    assert list(table.columns[: len(vary)]) == list(vary)
    for row in table.sample(18, random_state=0).to_dict("records"):
        summary = simulate(load_case(case, {key: row[key] for key in vary})).summary
        assert row["warnings"] == " | ".join(summary["warnings"])
        for key, value in summary.items():
            if isinstance(value, float):
                assert row[key] == pytest.approx(value, rel=1e-7, abs=1e-7), key
            elif value is None:
                assert pd.isna(row[key]), key


def test_workers_change_nothing_whether_forked_or_started_afresh():
    case = box_case(skin=PV)
    alone = sweep(case, MIXED, workers=1)
    pd.testing.assert_frame_equal(sweep(case, MIXED, workers=2), alone)
    stop = threading.Event()
    threading.Thread(target=stop.wait).start()  # as in a notebook
    try:
        pd.testing.assert_frame_equal(sweep(case, MIXED, workers=2), alone)
    finally:
        stop.set()


def test_ranges_patterns_linked_keys_and_ranking(tmp_path):
    for name in ("miami", "chicago"):
        shutil.copy(weather_path(f"sample:{name}"), tmp_path / f"{name}.epw")
    table = {
        "weather": "*.epw",
        "building.length_m, building.width_m": [[20, 5], [5, 20]],
        "skin": {"facade": {"gap_m": {"from": 0.1, "to": 0.3, "step": 0.1}}},
    }
    found = sweep(saved(load_case(box_case(skin=PV), {"sweep": table}), tmp_path / "a.toml"), rank_by="payback_years")
    assert len(found) == 12
    assert sorted(set(found["skin.facade.gap_m"])) == [0.1, 0.2, 0.3]
    assert (found["building.length_m"] * found["building.width_m"] == 100).all()
    assert found["payback_years"].is_monotonic_increasing


def test_a_variant_that_fails_is_a_row_with_its_reason():
    with pytest.warns(UserWarning, match="3 of 4 variants failed"):
        table = sweep(free_pv(), {"skin.pv.efficiency": [0.2, 18], "economics.discount_rate": [0.03, 7]})
    assert table["npv"].notna().tolist() == [True, False, False, False]
    assert "economics.discount_rate" in table["error"][1]


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"skin.pv.tilt": [1, 2]}, "Did you mean 'tilt_deg'"),
        ({"skin.pv.tilt_deg": []}, "empty"),
        ({"skin.pv.tilt_deg": {"from": 0, "to": 90, "step": 1e-9}}, "limit of 1,000,000"),
        ({"skin.pv.tilt_deg": range(2000), "skin.pv.area_m2": range(2000)}, "4,000,000 variants"),
        ({"weather": "nowhere/*.epw"}, "no file matches"),
        ({}, "nothing to vary"),
    ],
)
def test_a_fault_of_the_whole_study_is_bad_input(vary, message):
    with pytest.raises(InputError, match=message):
        sweep(free_pv(), vary)


def test_a_killed_study_resumes_to_the_same_table(solskin_cli, tmp_path):
    saved(box_case(skin=PV), tmp_path / "a.toml")
    arguments = ["sweep", "a.toml", "--vary", "skin.facade.gap_m=0.01:0.3:0.0002", "--workers", "2", "--json", "--out"]
    solskin_cli(*arguments, "whole")
    process = psutil.Popen(
        [sys.executable, "-m", "solskin", *arguments, "cut"], cwd=tmp_path, stderr=subprocess.DEVNULL
    )
    saved_so_far = tmp_path / "cut" / journal.FILE_NAME
    while process.poll() is None and not (saved_so_far.exists() and saved_so_far.read_bytes().count(b"\n") > 3):
        time.sleep(0.01)
    workers = process.children()
    process.kill()
    process.wait()
    assert all(worker.status() == psutil.STATUS_ZOMBIE for worker in psutil.wait_procs(workers, timeout=5)[1])
    saved_so_far.write_bytes(saved_so_far.read_bytes()[:-40])
    assert json.loads(solskin_cli(*arguments, "cut").stdout)["warnings"][0].startswith("Resumed")
    assert (tmp_path / "cut" / "results.csv").read_bytes() == (tmp_path / "whole" / "results.csv").read_bytes()


def test_a_changed_input_file_is_noticed(tmp_path):
    def interrupt(label, share):
        raise KeyboardInterrupt

    site, vary = tmp_path / "site.epw", {"skin.pv.tilt_deg": np.arange(70)}
    shutil.copy(weather_path("sample:miami"), site)
    with pytest.raises(KeyboardInterrupt):
        sweep(free_pv({"weather": site}), vary, workers=1, out=tmp_path / "out", progress=interrupt)
    shutil.copy(weather_path("sample:chicago"), site)
    with pytest.warns(UserWarning, match="has changed"):
        table = sweep(free_pv({"weather": site}), vary, workers=1, out=tmp_path / "out")
    assert table["pv_kwh"].tolist() == sweep(free_pv(), vary, workers=1)["pv_kwh"].tolist()


@pytest.mark.parametrize("collecting", [True, False])
def test_a_study_leaves_the_garbage_collector_as_it_found_it(collecting):
    (gc.enable if collecting else gc.disable)()
    try:
        sweep(box_case(skin=PV), {"skin.facade.gap_m": [0.05, 0.1]}, workers=1)
        assert gc.isenabled() is collecting
    finally:
        gc.enable()


def test_the_default_workers_keep_within_a_limit_on_the_cores(monkeypatch):
    """loky reads this variable as it does a container's quota."""
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    assert usable_cores() == 1
