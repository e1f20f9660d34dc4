"""A key is declared once, on its field."""

import json
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import solskin
from solskin.case.declaration import PathKind, RerunLevel
from solskin.case.dotted_keys import all_tables, declaration_of
from solskin.case.fields import declarations
from validation import ROOT

NEW_KEY = """    insurance: float = number(12.5, 0, 99, "¤/year", "Of the system.")\n"""
PROGRAM = """
import json, runpy, sys, solskin
from solskin.case.dotted_keys import rerun_level_of
case = {"given": {"pv_kwh": 1000}, "cost": {"investment": 900}}
table = solskin.sweep(case := solskin.load_case(case), {"cost.insurance": [1, 2, 100]}, workers=1)
print(json.dumps({
    "errors": table["error"].fillna("").tolist(),
    "work": rerun_level_of("cost.insurance").name,
    "assumptions": solskin.simulate(case).summary["assumptions"],
    "page": runpy.run_path(sys.argv[1])["generated"]()["case-reference.md"],
}))
"""


def test_one_edit_to_the_schema_makes_a_key_swept_assumed_and_documented(tmp_path):
    package = shutil.copytree(Path(solskin.__file__).parent, tmp_path / "solskin")
    schema = package / "case" / "tables" / "economics.py"
    before, mark, after = schema.read_text(encoding="utf-8").partition("    services: float")
    schema.write_text(before + NEW_KEY + mark + after, encoding="utf-8")
    command = [sys.executable, "-c", PROGRAM, ROOT / "docs" / "generate.py"]
    done = subprocess.run(command, env=os.environ | {"PYTHONPATH": str(tmp_path)}, capture_output=True, check=True)
    found = json.loads(done.stdout)
    assert found["errors"][:2] == ["", ""]
    assert "cost.insurance: 100 is out of range" in found["errors"][2]
    assert found["work"] == "PRICING"
    assert "cost.insurance = 12.5" in found["assumptions"]
    assert "| `insurance` | `12.5` | ¤/year | from 0 to 99 |  | Of the system. |" in found["page"]


@pytest.mark.parametrize(
    ("key", "work", "unit", "path"),
    [
        ("skin.a.cost_per_m2", RerunLevel.PRICING, "¤/m²", None),
        ("skin.a.a1", RerunLevel.VARIANT, "W/m²K", None),
        ("skin.a", RerunLevel.VARIANT, "", None),
        ("cost.replacements.0.cost", RerunLevel.PRICING, "¤", None),
        ("supply.base_load_kw.file", RerunLevel.METERING, "", PathKind.FILE),
        ("building.surfaces.2.layers.0.density", RerunLevel.REFERENCE, "kg/m³", None),
        ("building.energyplus", RerunLevel.REFERENCE, "", PathKind.FOLDER),
        ("weather", RerunLevel.REFERENCE, "", PathKind.FILE),
        ("weather.columns.file", RerunLevel.REFERENCE, "", None),
        ("carrier.Gas.price", RerunLevel.PRICING, "¤/kWh", None),
        ("skin.file", RerunLevel.VARIANT, "", None),
    ],
)
def test_a_dotted_key_finds_its_declaration(key, work, unit, path):
    about = declaration_of(key)
    assert (about.work, about.unit, about.path) == (work, unit, path)


def test_every_table_is_declared_and_on_the_reference_page():
    documented = runpy.run_path(str(ROOT / "docs" / "generate.py"))["SECTIONS"].values()
    for table in all_tables():
        shown = {name for kind in documented if issubclass(table, kind) for name in declarations(kind)}
        assert set(declarations(table)) - {"kind"} <= shown, table
