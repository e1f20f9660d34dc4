"""Two inputs have one fingerprint if, and only if, they hold the same."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest

from solskin import InputError, load_case
from solskin.files.companions import companion_files
from solskin.files.fingerprint import fingerprint, inputs_held
from tests.samples import change_in_place, free_pv, gltf_wall, written

TIMES = pd.date_range("2019-01-01", periods=5000, freq="h")
FRAME = pd.DataFrame({"dni": np.arange(5000.0), "dhi": 1.0}, TIMES)
MIDDLE = np.arange(5000) == 2500  # which printing leaves out
VALUES = [
    *(None, 0, 0.0, False, "0", b"0", [0], [[0]], [], {}, {"a": 1, "b": 2}, {"b": 2, "a": 1}, {"a": 2, "b": 1}),
    *(["a", "b"], ["ab"], {"a", "b"}, 0.1 + 0.2, 0.3, np.zeros(6), np.zeros((2, 3)), np.zeros(6, int), 1.0 * MIDDLE),
    *(np.zeros(5000), FRAME, FRAME.add(MIDDLE, axis=0), FRAME.rename(columns=str.upper), FRAME.iloc[::-1]),
    *(FRAME.tz_localize("UTC"), FRAME.tz_localize("UTC").tz_convert("Europe/Berlin"), FRAME.shift(freq="h")),
    *(FRAME["dni"], FRAME["dni"].rename("dhi"), FRAME.assign(flag="A"), FRAME.assign(flag="B")),
]


def test_what_differs_gets_another_fingerprint():
    assert len(set(map(fingerprint, VALUES))) == len(VALUES)


def test_a_copy_gets_the_same():
    for value in (*VALUES, free_pv()):
        assert fingerprint(value) == fingerprint(copy.deepcopy(value)) == fingerprint(pickle.loads(pickle.dumps(value)))


def test_a_stated_default_is_not_an_assumed_one():
    assert fingerprint(free_pv()) != fingerprint(free_pv({"economics.years": free_pv().economics.years}))


def test_a_file_counts_by_its_bytes_whatever_its_size_and_time(tmp_path):
    path = written(tmp_path / "load.csv", ["kw", *["1"] * 8760])
    case = free_pv({"supply.base_load_kw": {"file": path, "column": "kw"}})
    before = fingerprint(case)
    path.touch()
    assert fingerprint(case) == before
    change_in_place(path, b"1", b"2")
    assert fingerprint(case) != before


def test_so_does_each_part_of_a_mesh_a_shapefile_and_an_osm(tmp_path):
    (tmp_path / "shop" / "files").mkdir(parents=True)
    osm = ["OS:External:File,", "  {1}, !- Handle", "  Use, !- Name", "  use.csv;  !- File Name"]
    parts = {
        gltf_wall(tmp_path, 5): tmp_path / "parts" / "wall.bin",
        written(tmp_path / "map.shp", ["shapes"]): written(tmp_path / "map.dbf", ["heights"]),
        written(tmp_path / "shop.osm", osm): written(tmp_path / "shop" / "files" / "use.csv", ["1"]),
    }
    for path, part in parts.items():
        before = fingerprint(path)
        part.write_bytes(part.read_bytes()[::-1])
        assert companion_files(path) == [part]
        assert fingerprint(path) != before


@pytest.mark.parametrize("text", ["", "[1]", '{"buffers": 3}', '{"buffers": [{"uri": 3}]}', "glTF"])
def test_a_damaged_mesh_is_left_to_its_reader(text, tmp_path):
    assert companion_files(written(tmp_path / "a.gltf", [text])) == []


def test_a_frame_that_changes_between_two_jobs_is_seen():
    frame = FRAME.copy()
    case = load_case(free_pv(), {"weather": {"data": frame}})
    with inputs_held():
        before = fingerprint(case)
    frame.iloc[7, 0] = -1
    with inputs_held():
        assert fingerprint(case) != before


def test_what_has_no_content_is_refused():
    with pytest.raises(InputError, match="a function is no value"):
        fingerprint([lambda: 1])
