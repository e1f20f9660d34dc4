"""Kernels run whatever the state of their cache, and whichever other Python the process holds."""

import os
import shutil
import subprocess
import sys

import pytest

from solskin.engines.energyplus.installation import find_engine
from solskin.files.source_code import PACKAGE
from tests.samples import DAMAGE, written

KERNEL = ["from solskin.simd.compiling import kernel", "@kernel", "def more(x): return x + 1.0", "print(more(1.0))"]


def ran(folder, lines):
    script = folder / "script.py"
    if not script.exists() or script.read_text().splitlines() != lines:  # numba goes by the script's time of change
        written(script, lines)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stderr
    return done


def printed(folder, lines):
    return ran(folder, lines).stdout.split()


@pytest.mark.windows
@pytest.mark.needs("engine")
def test_a_kernel_runs_after_energyplus_has_loaded_its_own_python(tmp_path):
    load = ["import ctypes", f"ctypes.CDLL({str(find_engine(None, None).library)!r})"]
    assert printed(tmp_path, load + KERNEL) == ["2.0"]  # compiled
    assert printed(tmp_path, load + KERNEL) == ["2.0"]  # from the cache


@pytest.mark.parametrize("suffix", ["nbc", "nbi"])
def test_a_damaged_kernel_is_compiled_again(suffix, tmp_path):
    script = [*KERNEL, "print(len(more.stats.cache_hits))"]
    printed(tmp_path, script)
    for name, damage in DAMAGE.items():
        (path,) = tmp_path.rglob(f"*.{suffix}")
        damage(path)
        done = ran(tmp_path, script)
        assert done.stdout.split()[0] == "2.0"
        if suffix == "nbc" or name != "flipped":  # a flipped bit of the index may be of no account
            assert (done.stdout.split()[1], "was damaged" in done.stderr) == ("0", name != "deleted"), name
    assert printed(tmp_path, script) == ["2.0", "1"]


def test_a_kernel_is_retired_by_what_it_inlines_wherever_that_lies_and_by_nothing_else(tmp_path):
    package = shutil.copytree(PACKAGE, tmp_path / "solskin", ignore=shutil.ignore_patterns("__pycache__"))
    (package / "new").mkdir()
    constants = written(package / "new" / "constants.py", ["STEP = 1.0"])
    inlined = ["from solskin.new import constants", "from solskin.simd.compiling import inlined", "@inlined"]
    written(package / "new" / "moved.py", [*inlined, "def step(): return constants.STEP"])
    entry = ["from solskin.new.moved import (", "    step,", ")", *KERNEL[:2], "def more(x): return x + step()"]
    written(package / "new" / "entry.py", entry)
    script = ["from solskin.new.entry import more", "print(more(1.0), len(more.stats.cache_hits))"]
    assert printed(tmp_path, script) == ["2.0", "0"]
    written(package / "report" / "wording.py", ["# another report"])
    assert printed(tmp_path, script) == ["2.0", "1"]
    written(constants, ["STEP = 2.0"])
    assert printed(tmp_path, script) == ["3.0", "0"]
    assert len(list(tmp_path.rglob("*.nbc"))) == 1


def test_a_kernel_runs_where_no_folder_can_be_written_to(tmp_path):
    refuse = ["import os", "def refuse(*_, **__): raise PermissionError", "import numba", "os.makedirs = refuse"]
    notice = ["from solskin.simd.kernel_cache import uncached", "print(*uncached)"]
    assert printed(tmp_path, refuse + KERNEL + notice) == ["2.0", "more"]
    assert not list(tmp_path.rglob("*.nbi"))
