import numba
import numpy as np
import pytest

from solskin.physics import elementary
from solskin.physics.compiling import DIGEST, source_digest
from solskin.physics.lanes import WIDTH, Lanes
from solskin.physics.records import Record, as_records
from solskin.physics.stepping import run_native


class Probe(Record):
    x: Lanes
    cbrt: Lanes
    log: Lanes
    exp: Lanes


PROBE = Probe.dtype


@numba.njit
def fill(numbers):
    for probe in as_records(numbers, PROBE):
        probe.cbrt = elementary.cbrt(probe.x)
        probe.log = elementary.log(probe.x)
        probe.exp = elementary.exp(probe.log)


def test_compiled_functions_are_as_accurate_as_their_docstrings_say():
    numbers = np.zeros((500, 4, WIDTH))
    x = numbers[:, 0] = np.geomspace(1e-12, 1e12, 500 * WIDTH).reshape(500, WIDTH)
    fill(numbers)
    assert numbers[:, 1] == pytest.approx(np.cbrt(x), rel=1e-4, abs=0)
    assert numbers[:, 2] == pytest.approx(np.log(x), abs=1e-8)
    assert numbers[:, 3] == pytest.approx(np.exp(numbers[:, 2]), rel=1e-8, abs=0)


def test_a_change_in_any_physics_file_retires_the_cached_kernel(tmp_path):
    (tmp_path / "constants.py").write_text("")
    (tmp_path / "physics").mkdir()
    digests = set()
    for text in ("h = 1", "h = 2"):
        (tmp_path / "physics" / "films.py").write_text(text)
        digests.add(source_digest(tmp_path / "physics"))
    assert len(digests) == 2
    assert DIGEST in run_native._cache._impl.filename_base
