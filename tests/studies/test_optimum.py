import numpy as np
import pytest

from solskin import InputError, optimize, sweep
from solskin.studies.execution import evaluation
from tests.samples import free_pv, heater


def grid(bounds, count):
    return {key: np.linspace(*ends, count) for key, ends in bounds.items()}


def test_it_finds_the_best_plane_of_a_fine_grid():
    bounds = {"skin.pv.tilt_deg": [0, 90], "skin.pv.azimuth_deg": [90, 270]}
    case = free_pv({"optimize": {"maximize": "pv_kwh", "bounds": bounds}})
    assert optimize(case, workers=1)["pv_kwh"][0] >= sweep(case, grid(bounds, 37), workers=1)["pv_kwh"].max() * (
        1 - 1e-5
    )


@pytest.mark.filterwarnings("ignore:The best")
def test_it_keeps_a_constraint():
    bounds = {"skin.field.area_m2": [2, 12], "store.volume_m3": [0.1, 0.8]}
    goal = {"minimize": "lcoh", "bounds": bounds, "at_least": {"solar_fraction": 0.65}, "extrapolate": True}
    case = heater({"optimize": goal, "cost.model": "ferreira-silva"})
    best, table = optimize(case, workers=1).iloc[0], sweep(case, grid(bounds, 30), workers=1)
    assert best["solar_fraction"] >= 0.65
    assert best["lcoh"] <= table.loc[table["solar_fraction"] >= 0.65, "lcoh"].min() * (1 + 1e-5)


def test_a_constraint_out_of_reach_is_said_aloud():
    goal = {"bounds": {"skin.field.area_m2": [1, 2]}, "at_least": {"solar_fraction": 0.9}, "extrapolate": True}
    with pytest.warns(UserWarning) as caught:
        best = optimize(heater({"optimize": goal}), workers=1).iloc[0]
    assert (best["feasible"], best["skin.field.area_m2"]) == (False, 2)
    assert any("No variant within the bounds" in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        ({"maximize": "nvp"}, "no figure 'nvp'"),
        ({"minimize": "lcoh"}, "no variant has a lcoh"),
        ({"bounds": {"skin.pv.tilt_deg": [0, 100]}}, "100 is out of range"),
    ],
)
def test_bad_goals(goal, message):
    with pytest.raises(InputError, match=message):
        optimize(free_pv({"optimize": {"bounds": {"skin.pv.tilt_deg": [0, 90]}} | goal}))


def test_no_variant_is_simulated_twice(monkeypatch):
    simulated, real = [], evaluation.simulate_cases
    monkeypatch.setattr(
        evaluation, "simulate_cases", lambda cases, detail: simulated.extend(cases) or real(cases, detail)
    )
    table = optimize(free_pv({"optimize": {"bounds": {"skin.pv.tilt_deg": [0, 90]}}}), workers=1)
    assert sorted(case.skin["pv"].tilt_deg for case in simulated) == sorted(table["skin.pv.tilt_deg"])
