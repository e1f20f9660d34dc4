import os
import subprocess
import sys

import pytest
from hypothesis import settings

from tests.optional import is_installed
from tests.slowest import LONG
from validation import SHARED

WITH_THE_READMES_COMMAND = {"engine", "embreex", "trimesh"}  # a test that needs any other package is a long one
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # for the workers, each of which has a core

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")


def pytest_collection_modifyitems(items):
    for item in items:
        needs = {name for mark in item.iter_markers("needs") for name in mark.args}
        if LONG.search(item.name) or needs - WITH_THE_READMES_COMMAND:
            item.add_marker("long")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """`.ci/run` has every file and package, so a skip there hides something."""
    report = yield
    if report.skipped and os.environ.get("SOLSKIN_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"Skipped in CI: {report.longrepr}"
    return report


def pytest_runtest_setup(item):
    for mark in item.iter_markers("needs"):
        for name in mark.args:
            if not is_installed(name):
                pytest.skip(f'{name} is not installed: pip install ".[validation]"')


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    os.environ["SOLSKIN_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture
def shared():
    if not (SHARED / "cases").is_dir():
        pytest.skip("the folder of third-party data is absent; see docs/validation.md")
    return SHARED


@pytest.fixture
def solskin_cli(tmp_path):
    def run(*arguments, status=0, **environment):
        command = [sys.executable, "-m", "solskin", *map(str, arguments)]
        environment = os.environ | {"PYTHONUTF8": "1"} | environment
        done = subprocess.run(command, capture_output=True, encoding="utf-8", cwd=tmp_path, env=environment)
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run
