"""The package as pip installs it, away from the checkout."""

import json
import subprocess
import sys

import pytest

from validation import ROOT


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_runs_with_its_samples_and_examples(source, solskin_cli, tmp_path):
    pip = [sys.executable, "-m", "pip", "-q"]
    if source == "wheel":
        subprocess.run([*pip, "wheel", "--no-deps", "-w", tmp_path, ROOT], check=True, capture_output=True)
        target = next(tmp_path.glob("*.whl"))
    elif (ROOT / ".git").exists():
        target = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this is not a git checkout")
    subprocess.run(
        [*pip, "install", "--no-deps", "--target", tmp_path / "site", target], check=True, capture_output=True
    )
    there = {"PYTHONPATH": str(tmp_path / "site")}
    solskin_cli("example", "house", **there)
    assert json.loads(solskin_cli("run", "house.toml", "--json", "--out", "out", **there).stdout)["pv_kwh"] > 5000
    assert list((tmp_path / "site" / "solskin" / "engines").rglob("*.nbi"))  # that copy ran, not the checkout
