import pytest

from solskin import sweep
from solskin.studies.execution.time_estimate import TimeEstimate
from validation.box import PV, box_case


def told(moments, tasks):
    """By two workers, whose tasks end at these moments."""
    said, clock = [], iter([0, *moments])
    forecast = TimeEstimate(said.append, lambda: next(clock))
    forecast.start(tasks, 2, " Try this.")
    for _ in moments:
        forecast.note_task_done()
    return said


def test_a_long_study_says_once_how_long_it_will_take():
    assert told([60, 61, 80, 81, 100], 1000) == ["This study will take about 2.8 hours. Try this."]


def test_slow_runs_say_so_after_the_first():
    assert told([600], 6) == ["This study will take about 30 minutes. Try this."]


def test_a_first_round_that_compiles_does_not_make_a_short_study_look_long():
    assert told([60, 61, 62, 63], 100) == []


def test_screening_a_native_case_changes_nothing_and_says_so():
    case, vary = box_case(skin=PV), {"skin.facade.gap_m": [0.05, 0.1]}
    with pytest.warns(UserWarning, match="Screening has no effect"):
        table = sweep(case, vary, screen=True, workers=1)
    assert not table.pop("screened").any() and table.equals(sweep(case, vary, workers=1))
