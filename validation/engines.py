"""One box in the native engine, in the co-simulation, and behind EnergyPlus's own vented cavity."""

from itertools import pairwise
from pathlib import Path

from solskin import load_case, simulate
from validation.box import PV, box_case, box_idf, energyplus_loads, polygon

THERMAL = {"kind": "thermal", "on": "south", "preset": "flat-plate", "coverage": 0.3, "cost_per_m2": 700}
HEAT = {"hot_water": {}, "space_heating": {}}
# Rows of houses 9 m high, 6 m from the east, south and west walls
STREET = "".join(
    polygon(f"Shading:Site:Detailed,Row {number},", [(*start, 9), (*start, 0), (*end, 0), (*end, 9)])
    for number, (start, end) in enumerate(pairwise([(16, 30), (16, -6), (-6, -6), (-6, 30)]))
)
# The same gap, and as much heat absorbed as by the module. 3 % of the wall is open, like half of the gap at both ends.
CAVITY = """
SurfaceProperty:OtherSideConditionsModel,Cavity,GapConvectionRadiation;
SurfaceProperty:ExteriorNaturalVentedCavity,Baffle,Cavity,0.033,0.84,0.74,3,0.1,1,VerySmooth,0.25,0.65,South Wall;
"""


def as_idf(case, folder, edit=lambda text: text, name="box.idf"):
    """The same case, with its box as an EnergyPlus model."""
    path = Path(folder) / name
    path.write_text(edit(box_idf(case)), encoding="utf-8")
    return load_case(case, {"building": {"idf": path}})


def figures(summary):
    effects = {f"{name}_effect": summary[f"{name}_kwh"] - summary[f"{name}_ref_kwh"] for name in ("heating", "cooling")}
    return {
        "yield": summary["pv_kwh"] or summary["solar_heat_kwh"],
        **effects,
        "balance_error": summary["balance_error"],
    }


def both_engines(weather, wall, skin, folder):
    case = load_case(box_case(weather, wall), {"skin.facade": skin, **(HEAT if skin["kind"] != "pv" else {})})
    return [figures(simulate(variant).summary) for variant in (case, as_idf(case, folder))]


def vented_cavity_effect(folder):
    """Change in heating and cooling of the Miami box."""
    case = box_case(skin=PV)
    outdoors = "South Wall,Wall,Wall,Room,,Outdoors,,"
    clad = box_idf(case, CAVITY).replace(outdoors, "South Wall,Wall,Wall,Room,,OtherSideConditionsModel,Cavity,")
    bare, behind = (energyplus_loads(case, folder, text) for text in (None, clad))
    return [after - before for before, after in zip(bare, behind, strict=True)]
