import numba
import numpy as np
import pytest

from solskin.simd import elementary
from solskin.simd.lanes import WIDTH, Lanes
from solskin.simd.records import Record, as_lanes, as_records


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


@numba.njit
def look_up(tables, places):
    lanes = as_lanes(places)
    lanes[0] = elementary.interpolate(as_lanes(tables), lanes[0])


@pytest.mark.parametrize("spread", [0.0, 0.01, 0.7])
def test_each_variant_reads_its_own_table_whether_or_not_all_are_at_one_place(spread):
    tables = np.random.default_rng(0).random((9, WIDTH))
    places = 0.3 + np.linspace(0, spread, WIDTH)[None]
    expected = [np.interp(x, np.linspace(0, 1, 9), table) for x, table in zip(places[0], tables.T, strict=True)]
    look_up(tables, places)
    assert places[0] == pytest.approx(expected, abs=1e-10)
