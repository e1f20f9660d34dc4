"""An EnergyPlus model in a scene."""

import re

import numpy as np
import pytest

from solskin import load_case, simulate, survey
from solskin.case.surface_geometry import area
from solskin.engines.energyplus.run import preparing
from tests.simulation.test_loss_table import assert_adds_up
from validation.box import LIGHT, PV, box_case, box_idf, plain_run, polygon
from validation.streets import block

pytestmark = pytest.mark.needs("embreex")
ACROSS = block(-20, -16, 30, -6, 7)
TREE = {"position": [14, 5], "height_m": 8, "crown_m": 5}


def in_both(folder, surroundings, extra="", **skin):
    keys = {"surroundings": surroundings, "skin.facade.module_size_m": [1, 0.5]}
    native = load_case(box_case("sample:chicago", LIGHT, PV | skin, window_to_wall=0.25, glazing="double-clear"), keys)
    (folder / "box.idf").write_text(box_idf(native, extra))
    return native, load_case(native, {"building": {"idf": folder / "box.idf"}})


def test_the_skin_has_the_scenes_sun_and_both_runs_have_the_neighbours(tmp_path):
    native, model = in_both(tmp_path, {"blocks": [ACROSS], "trees": [TREE]}, replaces="rainscreen")
    own, coupled = simulate(native), simulate(model)
    modules, summary = coupled.modules, coupled.summary
    assert summary["irradiation_kwh_m2"] == pytest.approx(modules.irradiation_kwh_m2.mean(), rel=2e-3)
    assert summary["specific_yield_kwh_kwp"] == pytest.approx(own.summary["specific_yield_kwh_kwp"], rel=0.03)
    assert summary["balance_error"] < 1e-3
    assert_adds_up(coupled)
    for folder in coupled._run.outcome.folders.values():
        assert (folder / "in.idf").read_text().count("Shading:Site:Detailed") >= 2
    alone = simulate(load_case(native, {"surroundings": {}})).summary["cooling_ref_kwh"]
    assert own.summary["cooling_ref_kwh"] < summary["cooling_ref_kwh"] * 1.05 < alone
    assert coupled.sensitivity.estimated["surroundings.reflectance"]


def test_a_models_own_shading_surface_shades_as_a_block_does(tmp_path):
    face = polygon("Shading:Site:Detailed,Across,", [(30, -6, 7), (30, -6, 0), (-20, -6, 0), (-20, -6, 7)])

    def sun(surroundings, extra):
        with pytest.warns(UserWarning):
            table = survey(in_both(tmp_path, surroundings, extra, cost_per_m2=None)[1])
        return table[table.azimuth_deg.eq(180) & table.tilt_deg.eq(90)].irradiation_kwh_m2.item()

    assert sun({}, face) == pytest.approx(sun({"blocks": [ACROSS]}, ""), rel=0.02)
    assert sun({}, face) < 0.7 * sun({}, "")


SHADES = """
Shading:Site,A,200,80,3,-9,1,6,4; Shading:Building,B,100,60,15,2,0,5,3;
Shading:Building:Detailed,C,,3,0,-4,0,4,-4,0,4,-5,3; Shading:Zone:Detailed,D,{wall},,3,0,0,3,0,-1,3,5,-1,3;
Shading:Overhang,E,{window},0.2,70,0.3,0.5,1.1; Shading:Overhang:Projection,F,{window},0.1,90,0,0,0.4;
Shading:Fin,G,{window},0.1,0.2,0.3,75,0.6,0.2,0.1,0,110,0.4;
Shading:Fin:Projection,H,{window},0,0,0,90,0.1,0,0,0,90,0.2; Output:Surfaces:List,Vertices;
"""


@pytest.mark.parametrize("system", ["World", "Relative"])
def test_every_kind_of_shade_stands_where_energyplus_puts_it(system, tmp_path):
    _, model = in_both(tmp_path, {})
    text = (tmp_path / "box.idf").read_text()
    window, wall = re.search(
        r"FenestrationSurface:Detailed,([^,]*south[^,]*),Window,[^,]*,([^,]*)", text, re.I
    ).groups()
    text = re.sub(r"(GlobalGeometryRules,[^,]*,[^,]*),[^;]*", rf"\1,{system}", text) + SHADES.format(**locals())
    text = re.sub(r"(?m)^(Building,[^,]*),[^,]*", r"\1,25", text)
    text = re.sub(r"(?m)^RunPeriod,[^;]*", "RunPeriod,Day,1,1,,1,1,", text)
    (tmp_path / "box.idf").write_text(text)
    plain_run(tmp_path / "box.idf", "sample:chicago", tmp_path)

    rows = [line.split(",") for line in next(tmp_path.rglob("eplusout.eio")).read_text().splitlines()]
    listed = [row for row in rows if row[0].strip() == "Shading Surface" and not row[1].startswith("Mir-")]
    theirs = [np.array([value for value in row[6:] if value.strip()], dtype=float).reshape(-1, 3) for row in listed]
    ours = [
        shade.points
        for shade in preparing.prepare(model, model.building, False).shell.shades
        if shade.points[:, 2].any()
    ]
    assert len(theirs) == len(ours) == 10
    for points in theirs:
        nearest = min(ours, key=lambda own: np.linalg.norm(own.mean(axis=0) - points.mean(axis=0)))
        assert nearest.mean(axis=0) == pytest.approx(points.mean(axis=0), abs=0.011)
        assert area(nearest) == pytest.approx(area(points), rel=0.03)
