"""A real Dask cluster on loopback."""

import json
import shutil
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest

from solskin import sweep
from solskin.bundled import weather_path
from solskin.studies.execution.cluster import ClusterPool
from tests.samples import written
from validation.box import PV, box_case

pytestmark = pytest.mark.needs("distributed")


@pytest.fixture
def cluster(tmp_path):
    def start(*arguments):
        command = [
            sys.executable,
            "-m",
            "dask",
            *arguments,
            "--host",
            "127.0.0.1",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
        ]
        return subprocess.Popen(
            [*command, "--scheduler-file", tmp_path / "cluster.json"], cwd=tmp_path, stderr=subprocess.DEVNULL
        )

    processes = [
        start("scheduler", "--port", "0"),
        *(start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)),
    ]
    try:
        deadline = time.monotonic() + 60
        while not (tmp_path / "cluster.json").exists() and time.monotonic() < deadline:
            time.sleep(0.2)
        time.sleep(0.2)
        yield json.loads((tmp_path / "cluster.json").read_text())["address"], processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_needs_none_of_our_files_and_survives_a_killed_worker(cluster, tmp_path, monkeypatch):
    address, workers = cluster
    ours = tmp_path / "ours"
    ours.mkdir()
    sites = [shutil.copy(weather_path(f"sample:{name}"), ours / f"{name}.epw") for name in ("miami", "chicago")]
    gains = {"file": written(ours / "gains.csv", ["w"] + ["3"] * 8760), "column": "w"}
    case, vary = (
        box_case(sites[0], skin=PV, gains_w_m2=gains),
        {"weather": sites, "skin.facade.gap_m": np.linspace(0.01, 0.3, 600)},
    )
    expected = sweep(case, vary, workers=1)
    run = ClusterPool.run

    def without_our_disk(self, tasks):
        ours.rename(tmp_path / "hidden")
        yield from run(self, tasks)
        (tmp_path / "hidden").rename(ours)

    def kill_one(label, share):
        if share > 0.3:
            workers[0].kill()

    monkeypatch.setattr(ClusterPool, "run", without_our_disk)
    pd.testing.assert_frame_equal(sweep(case, vary, scheduler=address, progress=kill_one), expected)
    assert workers[0].wait(5) != 0
