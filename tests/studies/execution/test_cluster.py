"""A real Dask cluster on loopback."""

import json
import os
import shutil
import subprocess
import sys
import time
import warnings

import numpy as np
import pandas as pd
import pytest

from solskin import SimulationError, load_case, sweep
from solskin.bundled import data_folder, example_cases, weather_path
from solskin.files.source_code import PACKAGE
from solskin.studies.execution.cluster import ClusterPool
from tests.samples import free_pv, gltf_wall, written
from validation.box import PV, box_case

pytestmark = pytest.mark.needs("distributed")
LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        self._start("scheduler", "--port", "0")
        deadline, file = time.monotonic() + 60, folder / "cluster.json"
        while not (file.exists() and file.read_text().endswith("}")) and time.monotonic() < deadline:
            time.sleep(0.2)
        self.address = json.loads(file.read_text())["address"]

    def _start(self, *arguments, **environment):
        command = [sys.executable, "-m", "dask", *arguments, *LOCAL, "--scheduler-file", "cluster.json"]
        environment = os.environ | {"SOLSKIN_CACHE": str(self.folder / "cache")} | environment
        self.processes.append(subprocess.Popen(command, cwd=self.folder, stderr=subprocess.DEVNULL, env=environment))
        return self.processes[-1]

    def worker(self, threads=1, **environment):
        return self._start("worker", "--nthreads", str(threads), "--no-nanny", **environment)

    def sweep(self, case, vary, **options):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Waiting for a worker")
            return sweep(case, vary, scheduler=self.address, **options)


@pytest.fixture
def cluster(tmp_path_factory):
    started = Cluster(tmp_path_factory.mktemp("cluster"))
    yield started
    for process in started.processes:
        process.kill()
        process.wait()


@pytest.fixture
def ours(tmp_path, monkeypatch):
    """A folder that is out of the workers' reach while they work."""
    folder, run = tmp_path / "ours", ClusterPool.run
    folder.mkdir()

    def without_our_disk(self, tasks):
        folder.rename(tmp_path / "hidden")
        yield from run(self, tasks)
        (tmp_path / "hidden").rename(folder)

    monkeypatch.setattr(ClusterPool, "run", without_our_disk)
    return folder


def assert_same(table, expected):
    assert expected["error"].isna().all()
    pd.testing.assert_frame_equal(table, expected, check_exact=True)


def test_a_cluster_needs_none_of_our_files_and_survives_a_killed_worker(cluster, ours):
    workers = [cluster.worker(), cluster.worker()]
    sites = [shutil.copy(weather_path(f"sample:{name}"), ours / f"{name}.epw") for name in ("miami", "chicago")]
    gains = {"file": written(ours / "gains.csv", ["w"] + ["3"] * 8760), "column": "w"}
    case = box_case(sites[0], skin=PV, gains_w_m2=gains)
    vary = {"weather": sites, "skin.facade.gap_m": np.linspace(0.01, 0.3, 600)}
    expected = sweep(case, vary, workers=1)

    def kill_one(label, share):
        if share > 0.3:
            workers[0].kill()

    assert_same(cluster.sweep(case, vary, progress=kill_one), expected)
    assert workers[0].wait(5) != 0


def shop_with(path, *schedules):
    """The example shop, with 2 kW more of equipment on each of these schedule files."""
    loads = [
        f"Schedule:File, S{index}, , {name}, 1, 0; ElectricEquipment, E{index}, Sales, S{index}, EquipmentLevel, 2000;"
        for index, name in enumerate(schedules)
    ]
    return written(path, [(data_folder("models") / "shop.idf").read_text(), *loads])


def schedule(path, hours):
    path.parent.mkdir(exist_ok=True)
    return written(path, ["1" if hour % 24 in hours else "0" for hour in range(8760)])


@pytest.mark.needs("engine")
def test_models_find_their_own_files_of_one_name_however_they_name_them(cluster, ours):
    cluster.worker(threads=2)
    schedule(ours / "lights" / "schedule.csv", range(18, 24))
    tills = schedule(ours / "tills" / "schedule.csv", range(9, 17))
    (ours / "models").mkdir()
    models = [
        shop_with(ours / "shop.idf", "lights/schedule.csv", "tills/schedule.csv"),
        shop_with(ours / "shop2.idf", "lights/schedule.csv"),
        shop_with(ours / "models" / "shop.idf", r"..\lights\schedule.csv", tills),
    ]
    case, vary = load_case(example_cases()["shop"], {"building.idf": models[0]}), {"building.idf": models}
    expected = sweep(case, vary, workers=2)
    assert_same(cluster.sweep(case, vary), expected)
    assert expected["npv"][0] == expected["npv"][2] > expected["npv"][1]


def test_a_meshs_buffer_is_sent_and_warnings_name_our_own_files(cluster, ours):
    cluster.worker()
    load = {"file": written(ours / "load.csv", ["W"] + ["500"] * 8760), "column": "W", "unit": "W"}
    case = load_case(box_case(skin=PV), {"surroundings.file": gltf_wall(ours, 9), "supply.base_load_kw": load})
    vary = {"skin.facade.gap_m": [0.02, 0.1]}
    assert_same(cluster.sweep(case, vary), sweep(case, vary, workers=1))


def test_threads_share_a_street_from_one_study_to_the_next(cluster):
    cluster.worker(threads=4)
    for sites in (["sample:chicago"], ["sample:miami", "sample:san-francisco"]):
        vary = {"weather": sites, "skin.facade.gap_m": np.linspace(0.02, 0.2, 128 // len(sites))}
        assert_same(cluster.sweep(example_cases()["street"], vary), sweep(example_cases()["street"], vary, workers=1))


@pytest.mark.parametrize("change", ["another constant", "an earlier release"])
def test_a_worker_with_other_code_is_refused(change, cluster, tmp_path):
    package = shutil.copytree(PACKAGE, tmp_path / "solskin", ignore=shutil.ignore_patterns("__pycache__"))
    if change == "another constant":
        written(package / "constants.py", [(package / "constants.py").read_text(encoding="utf-8"), "GRAVITY = 9.8"])
    else:
        (package / "studies" / "execution" / "shipping.py").unlink()
    cluster.worker(PYTHONPATH=str(tmp_path))
    with pytest.raises(SimulationError, match=r"a worker has .*solskin.* Install the same on both"):
        cluster.sweep(free_pv(), {"skin.pv.tilt_deg": [10, 20]})


def test_a_study_says_when_it_waits_for_workers_at_its_start_and_later(cluster):
    vary, told = {"skin.pv.tilt_deg": np.linspace(0, 90, 400)}, []

    def start_one(message, *_, **__):
        if "Waiting" in str(message):
            told.append(str(message))
            cluster.worker()

    def kill_the_first(label, share):
        cluster.processes[1].kill()

    with warnings.catch_warnings():
        warnings.simplefilter("always")
        warnings.showwarning = start_one
        table = sweep(free_pv(), vary, scheduler=cluster.address, progress=kill_the_first)
    assert (
        told == [f"Waiting for a worker: the scheduler has none. Start one with `dask worker {cluster.address}`."] * 2
    )
    assert_same(table, sweep(free_pv(), vary, workers=1))


@pytest.mark.needs("engine")
@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("screen", [False, True])
def test_a_model_in_a_street_on_a_tariff_gives_one_table_wherever_it_runs(screen, cluster, ours, monkeypatch):
    cluster.worker(threads=4)
    rates = {"energyratestructure": [[{"rate": 0.1}], [{"rate": 0.4}]]}
    rates |= {f"energy{days}schedule": [[0] * 12 + [1] * 12] * 12 for days in ("weekday", "weekend")}
    schedule(ours / "use.csv", range(9, 17))
    changes = {
        "building.idf": shop_with(ours / "shop.idf", "use.csv"),
        "surroundings": {"file": gltf_wall(ours, 5)},
        "carrier.electricity": {"tariff": written(ours / "tariff.json", [json.dumps(rates)])},
    }
    case = load_case(example_cases()["shop"], changes)
    vary = {"skin.facade.on": ["south", "east"], "skin.facade.gap_m": [0.02, 0.1], "economics.discount_rate": [0, 0.05]}
    tables = []
    for workers in (1, 2):
        monkeypatch.setenv("SOLSKIN_CACHE", str(ours.parent / f"cache-{workers}"))
        tables.append(sweep(case, vary, workers=workers, screen=screen, confirm=1))
    assert_same(tables[1], tables[0])
    assert_same(cluster.sweep(case, vary, screen=screen, confirm=1), tables[0])
    assert tables[0]["npv"].nunique() == 8
