import json

import numpy as np
import pytest
from scipy import stats

from solskin import InputError, load_case, monte_carlo, simulate
from solskin.studies.execution import evaluation
from solskin.studies.risk_statistics import percentiles, rank_input_influences
from tests.samples import free_pv, saved
from validation.box import PV, box_case

LINEAR = {
    "given": {"pv_kwh": 1000, "self_consumption": 0},
    "cost": {"investment": 1000, "maintenance_per_year": 0},
    "economics": {"years": 10, "discount_rate": 0, "pv_degradation": 0},
    "uncertainty": {
        "cost.investment": {"normal": [1000, 100]},
        "carrier.electricity.export_price": {"normal": [0.12, 0.02]},
    },
}


def test_a_linear_case_has_the_closed_forms_percentiles_and_shares():
    """NPV = 10,000 · price − investment. Sobol points leave about a hundredth of a standard deviation."""
    table, exact = monte_carlo(load_case(LINEAR), n=10_000), stats.norm(200, np.hypot(200, 100))
    found = percentiles(table, "npv")
    assert [found[f"p{share}"] for share in (5, 25, 50, 75, 95)] == pytest.approx(
        exact.ppf([0.05, 0.25, 0.5, 0.75, 0.95]), abs=3
    )
    assert (table["npv"] < 0).mean() == pytest.approx(exact.cdf(0), abs=0.003)
    ranking = rank_input_influences(table, list(LINEAR["uncertainty"]), "npv")
    assert [entry["variance_share"] for entry in ranking] == pytest.approx([0.8, 0.2], abs=0.01)
    assert ranking[0]["rank_correlation"] > 0 > ranking[1]["rank_correlation"]


def test_a_seed_repeats():
    first, again, other = (monte_carlo(load_case(LINEAR), n=100, seed=seed)["npv"] for seed in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)


def test_each_distribution_has_its_moments():
    given = {
        "cost.investment": {"lognormal": [900, 300]},
        "cost.subsidy": {"triangular": [0, 30, 90]},
        "cost.services": {"uniform": [10, 70]},
    }
    table = monte_carlo(load_case(LINEAR, {"uncertainty": given}), n=8192)[list(given)]
    assert table.mean().tolist() == pytest.approx([900, 40, 40], rel=0.002)
    assert table.std().tolist() == pytest.approx([300, 350**0.5, 300**0.5], rel=0.01)


def test_physical_and_whole_number_draws_stay_in_range():
    given = {
        "skin.pv.tilt_deg": {"normal": [85, 20]},
        "economics.years": {"uniform": [10, 30]},
        "weather.albedo": {"uniform": [0.1, 0.4]},
    }
    with pytest.warns(UserWarning, match="40% of the distribution of skin.pv.tilt_deg"):
        table = monte_carlo(free_pv({"uncertainty": given}), n=64, workers=1)
    assert table["error"].isna().all()
    assert table["skin.pv.tilt_deg"].max() < 90
    assert table["pv_kwh"].nunique() == 64


def test_economic_draws_simulate_once(monkeypatch):
    simulated, real = [], evaluation.simulate_cases
    monkeypatch.setattr(
        evaluation, "simulate_cases", lambda cases, detail: simulated.extend(cases) or real(cases, detail)
    )
    given = {"skin.pv.cost_per_m2": {"uniform": [100, 400]}, "supply.base_load_kw": {"uniform": [0, 1]}}
    assert monte_carlo(free_pv({"uncertainty": given}), n=200, workers=1)["npv"].nunique() == 200
    assert len(simulated) == 1


def test_draws_without_an_irr_are_counted(solskin_cli, tmp_path):
    saved(load_case(LINEAR, {"uncertainty": {"cost.maintenance_per_year": {"uniform": [0, 100]}}}), tmp_path / "a.toml")
    found = json.loads(solskin_cli("risk", "a.toml", "-n", 1000, "--seed", 7, "--json").stdout)
    assert found["seed"] == 7
    assert found["draws_without_irr"] == pytest.approx(200, abs=2)  # those above the income of 80
    assert found["percentiles"]["irr"]["p5"] is None
    assert found["chance_of_loss"] == 1


def test_the_shared_case_runs_as_written(shared):
    table = monte_carlo(shared / "cases" / "risk.toml", n=10_000, seed=1)
    assert table["npv"].nunique() == 10_000


def test_an_unknown_key_is_bad_input():
    with pytest.raises(InputError, match="Did you mean 'investment'"):
        monte_carlo(load_case(LINEAR, {"uncertainty": {"cost.invest": {"uniform": [0, 1]}}}))


@pytest.mark.parametrize("price", [0.25, [0.1] * 12 + [0.4] * 12])
def test_draws_of_ageing_and_prices_together_are_each_appraised_as_alone(price):
    spans = {
        "economics.pv_degradation": [0, 0.03],
        "carrier.electricity.export_price": [0.02, 0.1],
        "carrier.electricity.co2_kg_kwh": [0.1, 0.6],
        "carrier.electricity.export_credit": [0.2, 1],
    }
    case = load_case(box_case(skin=PV), {"supply.base_load_kw": 0.4, "carrier.electricity.price": price})
    uncertain = load_case(case, {"uncertainty": {key: {"uniform": span} for key, span in spans.items()}})
    for row in monte_carlo(uncertain, n=4, workers=1).to_dict("records"):
        alone = simulate(load_case(case, {key: row[key] for key in spans})).summary
        for figure in ("npv", "saving_electricity", "co2_saving_kg", "primary_saving_kwh"):
            assert row[figure] == pytest.approx(alone[figure], rel=1e-9), figure
