import errno
import os
from pathlib import Path

import pandas as pd
import pytest

from solskin import InputError, load_case, read_weather, simulate
from solskin.files.output import csv_text, write_folder
from tests.samples import heater
from validation.box import PV, box_case


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_text()
        for path in folder.rglob("*")
        if path.is_file() and path.name[0] != "."
    }


def test_new_results_replace_ours_and_leave_the_rest(tmp_path):
    write_folder(tmp_path, {"a.csv": "old", "logs/stale.txt": "old", "edited.txt": "old"})
    for name in ("notes.txt", "edited.txt"):
        (tmp_path / name).write_text("mine")
    write_folder(tmp_path, {"a.csv": "new"})
    assert contents(tmp_path) == {"a.csv": "new", "notes.txt": "mine", "edited.txt": "mine"}


def test_a_file_that_is_not_ours_is_never_replaced(tmp_path):
    (tmp_path / "case.toml").write_text("mine")
    with pytest.raises(InputError, match="not written by solskin"):
        write_folder(tmp_path, {"a.csv": "new", "case.toml": "new"})
    assert contents(tmp_path) == {"case.toml": "mine"}


@pytest.mark.parametrize("after", range(5))
@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_full_disk_or_an_interruption_leaves_earlier_results(fault, after, tmp_path, monkeypatch):
    write_folder(tmp_path, {"a": "old", "b": "old"})
    calls = iter(range(99))

    def failing(function):
        def wrapper(*arguments):
            if next(calls) == after + 2 * (after > 1):
                raise fault
            return function(*arguments)

        return wrapper

    monkeypatch.setattr(Path, "write_bytes", failing(Path.write_bytes))
    monkeypatch.setattr(os, "replace", failing(os.replace))
    with pytest.raises(type(fault)):
        write_folder(tmp_path, {"a": "new", "b": "new"})
    assert contents(tmp_path) == {"a": "old", "b": "old"}
    write_folder(tmp_path, {"a": "newer"})
    assert contents(tmp_path) == {"a": "newer"}


def test_text_cannot_become_a_formula():
    table = pd.DataFrame({"=name": ["=1+1", "@x", "-2+3", "plain"], "number": [-1.5, 0, 1, 2]})
    assert csv_text(table, index=False).split() == ["'=name,number", "'=1+1,-1.5", "'@x,0.0", "'-2+3,1.0", "plain,2.0"]


@pytest.mark.parametrize(
    "case",
    [
        lambda: box_case(skin=PV),
        lambda: heater({"skin.field.kind": "pvt", "skin.field.eta0": 0.5, "space_heating.kwh_per_year": 9000}),
        lambda: heater({"hot_water": None, "network.load_kw": 2, "store.kind": "borehole"}),
        lambda: heater({"weather": read_weather("sample:miami", time_shift_min=10)}),
    ],
)
def test_the_written_case_has_its_defaults_and_gives_the_same_result(case, tmp_path):
    first = simulate(case())
    first.write(tmp_path)
    again = simulate(load_case(tmp_path / "case.toml"))
    numbers = {
        key: value for key, value in first.summary.items() if isinstance(value, float) and key != "balance_error"
    }
    assert {key: again.summary[key] for key in numbers} == pytest.approx(numbers, rel=1e-9)
    assert "discount_rate = 0.03" in (tmp_path / "case.toml").read_text(encoding="utf-8")
    assert pd.read_csv(tmp_path / "hourly.csv").temp_cell.mean() == pytest.approx(first.hourly.temp_cell.mean())
