import errno
import io
import os
from contextlib import nullcontext
from pathlib import Path

import pandas as pd
import pytest

from solskin import InputError, load_case, read_weather, simulate
from solskin.case.starter_cases import write_example
from solskin.files.output import check_folder, write_folder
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


def test_a_folder_that_cannot_be_written_to_is_refused_first(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    check_folder(tmp_path / "a" / "b", ["summary.json"])
    assert not list(tmp_path.iterdir())
    monkeypatch.setattr(os, "mkdir", refuse)  # the tests may run as root, whom no permission stops
    with pytest.raises(InputError, match=r"cannot be written to \(Permission denied"):
        check_folder(tmp_path / "a" / "b", ["summary.json"])


@pytest.mark.windows
def test_results_that_another_program_holds_are_replaced_or_refused_first(tmp_path):
    write_folder(tmp_path, {"a.csv": "old"})
    with (tmp_path / "a.csv").open(), pytest.raises(InputError, match="open in") if os.name == "nt" else nullcontext():
        check_folder(tmp_path, ["a.csv"])
        write_folder(tmp_path, {"a.csv": "new"})
    assert contents(tmp_path) == {"a.csv": "old" if os.name == "nt" else "new"}


def test_results_are_made_in_a_folder_with_the_usual_permissions(tmp_path, monkeypatch):
    """On Windows, Python gives a folder of mode 700 a list of rights that all files made in it keep."""
    modes, real = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode=0o777: (modes.append(mode), real(path, mode)))
    write_folder(tmp_path, {"a.csv": "new"})
    assert set(modes) == {0o777}


@pytest.mark.parametrize("full_at", ["shop.toml", "shop.idf"])
def test_an_example_leaves_nothing_on_a_full_disk(full_at, tmp_path, monkeypatch):
    class Full(io.FileIO):
        def write(self, content):
            raise OSError(errno.ENOSPC, "No space left on device")

    real = Path.open
    with monkeypatch.context() as disk, pytest.raises(OSError, match="No space"):
        is_full = lambda path, mode: mode == "xb" and path.name == full_at  # noqa: E731
        disk.setattr(Path, "open", lambda p, mode="r", **k: Full(p, "x") if is_full(p, mode) else real(p, mode, **k))
        write_example("shop", tmp_path / "a" / "b")
    assert not list(tmp_path.iterdir())
    assert len(write_example("shop", tmp_path / "a" / "b")) == 2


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
