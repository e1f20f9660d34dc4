"""Nobody waits a year for a refusal."""

import json

import pytest

from solskin import InputError, simulate
from solskin.bundled import data_folder, example_cases
from solskin.engines.energyplus import engine
from tests.engines.energyplus.trials import model_case
from tests.samples import written


def test_check_runs_two_days_and_gives_the_runs_warnings(solskin_cli):
    credit = ("--set", "skin.facade.replaces=nothing", "--set", "skin.facade.replaces_cost_per_m2=50")
    checked = json.loads(solskin_cli("check", example_cases()["shop"], *credit, "--json").stdout)
    warned = json.loads(solskin_cli("run", example_cases()["shop"], *credit, "--json").stdout)["warnings"]
    assert checked["engine"].startswith("EnergyPlus 25.2")
    assert checked["estimated_s"] > 0
    assert any("credit for cladding" in warning for warning in checked["warnings"])
    assert set(checked["warnings"]) <= set(warned)


def test_check_exits_as_run_would(solskin_cli, tmp_path):
    shop = (data_folder("models") / "shop.idf").read_text()
    written(tmp_path / "a.idf", [shop.replace("Construction, Floor, Concrete", "Construction, Floor, Marble")])
    assert (
        "MARBLE"
        in solskin_cli(
            "check", example_cases()["shop"], "--set", f"building.idf={tmp_path / 'a.idf'}", status=1
        ).stderr.upper()
    )
    assert (
        "nowhere" in solskin_cli("check", example_cases()["shop"], "--set", "skin.facade.on=nowhere", status=2).stderr
    )
    assert "A full run should take" in solskin_cli("check", example_cases()["office"]).stdout


@pytest.mark.parametrize("key", ["carrier.electricity.price", "supply.base_load_kw", "supply.cooling_cop"])
def test_a_faulty_series_is_refused_before_the_engine_starts(key, monkeypatch, tmp_path):
    monkeypatch.setattr(engine, "EngineRun", None)
    series = {"file": written(tmp_path / "short.csv", ["value", *["2"] * 100]), "column": "value"}
    with pytest.raises(InputError, match=r"short\.csv"):
        simulate(model_case(tmp_path, changes={key: series}))
