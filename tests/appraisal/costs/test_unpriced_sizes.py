"""No size is free in silence, and none gets cheaper by growing."""

import numpy as np
import pytest

from solskin import load_case, optimize, simulate, sweep
from solskin.appraisal.costs.cost_models import modelled_cost_per_m2
from solskin.appraisal.energies import Energies
from solskin.appraisal.papers import task52
from solskin.bundled import example_cases
from solskin.series.hourly_inputs import COMMON_YEAR
from tests.samples import free_pv, heater

PIT = {"store.kind": "pit", "store.volume_m3": 2500}
MODELLED = {"skin.field.cost_per_m2": None}


def block(overrides):
    return simulate(load_case(example_cases()["task52-sbh"], overrides)).summary


def test_a_pit_that_nothing_prices_is_warned_of_with_its_cost():
    free, priced = block(PIT), block(PIT | MODELLED)
    pit, tank = 2500 * task52.specific_cost("pit", 2500), 100 * task52.specific_cost("pressurised-tank", 100)
    assert any(f"{pit - tank:,.0f} EUR more" in text for text in free["warnings"])
    assert priced["investment"] == pytest.approx(1000 * task52.specific_cost("roof-system", 1000) + pit - tank)
    assert priced["npv"] < 0 < free["npv"]
    stated = block(PIT | {"store.cost_per_m3": 100})
    assert stated["investment"] == free["investment"] + 250_000
    assert not any("Nothing prices" in text for summary in (priced, stated, block({})) for text in summary["warnings"])


@pytest.mark.parametrize(
    ("keys", "word"),
    [
        ({"store.volume_m3": 400}, "this store"),
        ({"store.kind": "borehole", "store.buffer_m3": 900}, "this store"),
        (PIT | MODELLED | {"store.insulation_m": 1}, "store.insulation_m"),
        (MODELLED | {"store": {"kind": "borehole", "borehole_length_m": 1e4}}, "store.borehole_length_m"),
    ],
)
def test_other_free_sizes_are_warned_of(keys, word):
    assert any(f"Nothing prices {word}" in text for text in block(keys)["warnings"])


@pytest.mark.parametrize(
    ("case", "key", "values"),
    [
        (heater({"skin.field.cost_per_m2": 800}), "store.volume_m3", [0.3, 0.4]),
        (heater(), "store.volume_m3", [0.35, 0.45]),
        (heater({"cost.investment": 5000}), "skin.field.area_m2", [4, 8]),
        (free_pv(), "skin.pv.dc_ac_ratio", [1, 1.5]),
    ],
)
def test_a_study_of_a_free_size_says_so(case, key, values):
    with pytest.warns(UserWarning, match=f"Nothing prices {key}"):
        assert np.ptp(sweep(case, {key: values}, workers=1)["investment"]) == 0


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_study_of_a_priced_size_does_not():
    assert np.ptp(sweep(heater({"store.cost_per_m3": 900}), {"store.volume_m3": [0.3, 0.4]})["investment"]) > 0


def test_a_store_of_501_cubic_metres_costs_a_little_more_than_one_of_499():
    smaller, larger = (block(MODELLED | {"store.volume_m3": volume})["investment"] for volume in (499, 501))
    assert 0 < larger - smaller < 2000


@pytest.mark.parametrize("model", ["task52", "ferreira-silva"])
@pytest.mark.parametrize("kind", ["daily", "tank", "pit", "borehole"])
@pytest.mark.parametrize("demand", [{}, {"space_heating.kwh_per_year": 1e4}])
def test_no_cost_falls_as_a_size_grows(model, kind, demand):
    case = heater(demand | {"cost.model": model, "store.kind": kind})

    def total(area, volume):
        buffer = 0.1 * area if kind == "borehole" else None
        sizes = Energies(COMMON_YEAR, skin_areas={"field": area}, store_m3=volume, buffer_m3=buffer)
        return area * modelled_cost_per_m2(case, sizes, case.skin["field"])[0].amount

    totals = np.array([[total(a, v) for v in np.geomspace(0.02, 2e5, 70)] for a in np.geomspace(1, 1e5, 90)])
    assert totals.min() > 0
    assert np.diff(totals, axis=0).min() > 0
    assert np.diff(totals, axis=1).min() > -1e-6


def test_equation_5_prices_a_hot_water_tank():
    usual, large = (simulate(heater({"store.volume_m3": volume})).summary["investment"] for volume in (0.48, 1.0))
    assert large - usual == pytest.approx(1364.5 - 0.48 * (114.5 * 0.48**-1.441 + 1250))


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_no_optimum_rests_on_an_extrapolated_cost():
    keys = {
        "skin.wall.cost_per_m2": None,
        "cost.model": "ferreira-silva",
        "optimize.at_least": {},
        "optimize.max_runs": 100,
    }
    case = load_case(example_cases()["solar-wall"], keys | {"store.volume_m3": 0.5})
    best, wild = (optimize(load_case(case, {"optimize.extrapolate": told})).iloc[0] for told in (False, True))
    assert best["feasible"]
    assert best["skin.wall.area_m2"] <= 10 < wild["skin.wall.area_m2"]
    assert best["lcoh"] > 0
    assert not optimize(load_case(example_cases()["solar-wall"], keys))[
        "feasible"
    ].any()  # its 1 m³ is beyond the range


def test_whole_inverters_are_bought_and_set_the_ac_limit():
    keys = {"skin.pv.efficiency": 0.2, "skin.pv.dc_ac_ratio": 1, "skin.pv.inverter_kw": 1, "skin.pv.inverter_cost": 300}
    exact, over = (simulate(free_pv(keys | {"skin.pv.area_m2": area})).summary for area in (10, 10.1))
    assert (exact["investment"], over["investment"]) == pytest.approx((2500 + 600, 2525 + 900))
    clipped = simulate(free_pv(keys | {"skin.pv.dc_ac_ratio": 3}))
    assert clipped.hourly.pv_kwh.max() == pytest.approx(1.0)
