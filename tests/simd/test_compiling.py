"""Kernels run whatever the state of their cache, and whichever other Python the process holds."""

import os
import subprocess
import sys

import pytest

from solskin.engines.energyplus.installation import find_engine
from tests.samples import written

KERNEL = ["from solskin.simd.compiling import kernel", "@kernel", "def more(x): return x + 1.0", "print(more(1.0))"]


def printed(folder, lines):
    script = written(folder / "script.py", lines)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.mark.windows
@pytest.mark.needs("engine")
def test_a_kernel_runs_after_energyplus_has_loaded_its_own_python(tmp_path):
    load = ["import ctypes", f"ctypes.CDLL({str(find_engine(None, None).library)!r})"]
    assert printed(tmp_path, load + KERNEL) == ["2.0"]  # compiled
    assert printed(tmp_path, load + KERNEL) == ["2.0"]  # from the cache


@pytest.mark.parametrize("suffix", ["nbc", "nbi"])
def test_a_cache_file_that_is_cut_short_is_made_again(suffix, tmp_path):
    script = [*KERNEL, "print(len(more.stats.cache_hits))"]
    printed(tmp_path, script)
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(path.read_bytes()[:40])
    assert [printed(tmp_path, script) for _ in range(2)] == [["2.0", "0"], ["2.0", "1"]]


def test_a_kernel_runs_where_no_folder_can_be_written_to(tmp_path):
    refuse = ["import os", "def refuse(*_, **__): raise PermissionError", "import numba", "os.makedirs = refuse"]
    notice = ["from solskin.simd.kernel_cache import uncached", "print(*uncached)"]
    assert printed(tmp_path, refuse + KERNEL + notice) == ["2.0", "more"]
    assert not list(tmp_path.rglob("*.nbi"))
