"""An interrupted study resumes from sound progress alone, and a folder has one writer."""

import numpy as np
import pandas as pd
import pytest

from solskin import InputError, SimulationError, simulate, sweep
from solskin.files.output import claimed
from solskin.studies.execution import evaluation
from solskin.studies.execution.journal import FILE_NAME
from tests.samples import DAMAGE, change_in_place, free_pv, saved, written

VARY = {"skin.pv.tilt_deg": np.linspace(0, 90, 130)}


def interrupt(label, share):
    if share > 0.7:
        raise KeyboardInterrupt


def interrupted(case, folder, progress=interrupt):
    with pytest.raises(KeyboardInterrupt):
        sweep(case, VARY, workers=1, out=folder, progress=progress)


@pytest.mark.parametrize("damage", DAMAGE)
def test_damaged_progress_costs_only_time(damage, tmp_path, recwarn):
    interrupted(free_pv(), tmp_path)
    DAMAGE[damage](tmp_path / FILE_NAME)
    pd.testing.assert_frame_equal(sweep(free_pv(), VARY, workers=1, out=tmp_path), sweep(free_pv(), VARY, workers=1))
    notes = " ".join(str(warning.message) for warning in recwarn)
    assert ("was damaged" in notes) == (damage in ("emptied", "flipped"))
    assert ("Resumed" in notes) == (damage in ("cut short", "flipped"))


def test_rows_of_a_file_that_changed_during_the_study_are_not_saved(tmp_path):
    load = written(tmp_path / "load.csv", ["kw", *["0.1"] * 8760])
    case = free_pv({"supply.base_load_kw": {"file": load, "column": "kw"}})
    with pytest.raises(InputError, match="changed while the study ran"):
        sweep(case, VARY, workers=1, out=tmp_path / "out", progress=lambda *_: written(load, ["kw", *["9"] * 8760]))
    written(load, ["kw", *["0.1"] * 8760])
    with pytest.warns(UserWarning, match="Resumed: 32 variants"):
        resumed = sweep(case, VARY, workers=1, out=tmp_path / "out", progress=lambda *_: load.touch())
    pd.testing.assert_frame_equal(resumed, sweep(case, VARY, workers=1))


def test_rows_that_failed_for_a_passing_cause_are_not_saved(tmp_path, monkeypatch):
    load = written(tmp_path / "load.csv", ["kw", *["0.1"] * 8760])
    case = free_pv({"supply.base_load_kw": {"file": load, "column": "kw"}})
    with pytest.raises(InputError, match="changed while the study ran"):
        sweep(case, VARY, workers=1, out=tmp_path / "out", progress=lambda *_: load.unlink())
    written(load, ["kw", *["0.1"] * 8760])
    with monkeypatch.context() as patched:
        patched.setattr(evaluation, "simulate_cases", lambda cases, detail: [SimulationError("disk full")] * len(cases))
        interrupted(case, tmp_path / "out")
    with pytest.warns(UserWarning, match="Resumed: 32 variants"):
        assert sweep(case, VARY, workers=1, out=tmp_path / "out")["error"].isna().all()


def test_a_changed_byte_outdates_the_progress(tmp_path):
    load = written(tmp_path / "load.csv", ["kw", *["0.1"] * 8760])
    case = free_pv({"supply.base_load_kw": {"file": load, "column": "kw"}})
    interrupted(case, tmp_path / "out")
    change_in_place(load, b"0.1", b"0.9")
    with pytest.warns(UserWarning, match="began anew"):
        sweep(case, VARY, workers=1, out=tmp_path / "out")


@pytest.mark.windows
def test_a_second_writer_is_refused_and_the_first_keeps_its_progress(solskin_cli, tmp_path):
    case, refusals = saved(free_pv(), tmp_path / "case.toml"), []

    def start_others(label, share):
        for command in (("sweep", case, "--vary", "economics.years=5,6"), ("run", case)) if not refusals else ():
            refusals.append(solskin_cli(*command, "--out", "out", status=2).stderr)

    table = sweep(case, VARY, workers=1, out=tmp_path / "out", progress=start_others)
    assert [text.partition(".")[0] for text in refusals] == ["Error: out is in use by another run of solskin"] * 2
    assert len(pd.read_csv(tmp_path / "out" / "results.csv")) == len(table)
    assert [path.name for path in (tmp_path / "out").glob(".*")] == [".solskin.json"]
    solskin_cli("run", case, "--out", "out")


def test_a_claim_leaves_no_folder_that_nothing_was_written_to(tmp_path):
    with claimed(tmp_path / "a" / "b"):
        assert (tmp_path / "a" / "b").is_dir()
    assert list(tmp_path.iterdir()) == []
    with claimed(tmp_path / "a"):
        simulate(free_pv()).write(tmp_path / "a")
    assert (tmp_path / "a" / "summary.json").is_file()
