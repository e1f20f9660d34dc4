"""Layout, wiring, and what a street does to a run."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from solskin import InputError, load_case, optimize, simulate, survey, sweep
from solskin.bundled import example_cases
from solskin.scene.geometry.shell import Facet
from solskin.scene.layout.mismatch import StringIrradiance, mismatch_factor
from solskin.scene.layout.module_grid import lay_out_modules
from tests.simulation.test_loss_table import assert_adds_up
from validation import strings
from validation.streets import STREET, block, street_case

pytestmark = pytest.mark.needs("embreex")
WALL = Facet("wall", np.array([[0, 0, 0], [1, 0, 0], [1, 0, 1.0]]), [], 1.0)
lengths = st.floats(0.4, 3)


def south(blocks=STREET, **overrides):
    return load_case(street_case(blocks, on="south"), overrides)


@given(lengths, lengths, st.lists(st.tuples(st.floats(0, 9), st.floats(0, 6), lengths, lengths), max_size=4))
def test_modules_lie_whole_on_a_gable_beside_its_windows_and_each_other(width, height, windows):
    holes = shapely.union_all([shapely.box(x, y, x + w, y + h) for x, y, w, h in windows])
    free = shapely.Polygon([(0, 0), (10, 0), (10, 5), (5, 8), (0, 5)]).difference(holes)
    layout = lay_out_modules(WALL, free, (width, height))
    covered = layout.covered_polygon(np.arange(len(layout.flat)))
    assert covered.area == pytest.approx(len(layout.flat) * width * height, rel=1e-3)
    assert covered.difference(free).area < 0.02
    assert windows or len(layout.flat) >= (10 // width) * (5 // height)


def test_a_boxs_windows_are_bands_in_the_middle_of_each_storey():
    modules = simulate(south([], **{"building.window_to_wall": 1 / 3, "skin.a.module_size_m": [2, 1]})).modules
    assert sorted(set(modules.z_m.round(3) % 3)) == [0.5, 2.5]
    assert (len(modules), set(modules.y_m), modules.x_m.min()) == (18 * 12, {0}, 1)


def test_a_box_turns_about_its_centre():
    modules = simulate(south([], **{"building.rotation_deg": 90, "skin.a.on": "south-wall"})).modules
    assert modules.x_m.to_numpy() == pytest.approx(18 - 7.5)
    assert modules.y_m.mean() == pytest.approx(7.5)


def test_surfaces_with_vertices_equal_the_box(tmp_path):
    plan = [(0, 0), (36, 0), (36, 15), (0, 15)]
    walls = [[(*plan[n - 1], 0), (*plan[n], 0), (*plan[n], 18), (*plan[n - 1], 18)] for n in range(4)]
    faces = [*walls, [(*corner, 18) for corner in plan], [(*corner, 0) for corner in plan[::-1]]]
    building = {"surfaces": [{"name": f"s{n}", "vertices": face} for n, face in enumerate(faces)], "volume_m3": 9720}
    result = simulate(south(building=building))
    assert result.summary["irradiation_kwh_m2"] == pytest.approx(
        simulate(south()).summary["irradiation_kwh_m2"], rel=0.01
    )

    building["surfaces"][1]["windows"] = [[(3, 0, 3), (9, 0, 3), (9, 0, 6), (3, 0, 6)]]
    glazed = simulate(south(building=building))
    assert len(result.modules) - len(glazed.modules) == 8
    glazed.write(tmp_path)
    assert simulate(tmp_path / "case.toml").summary["npv"] == pytest.approx(glazed.summary["npv"])


def test_no_module_lies_in_an_annex_or_across_a_balcony():
    modules = simulate(south([block(0, -5, 9, 0.5, 6), block(18, -1, 36, 0, 10, 9.8)])).modules
    assert len(modules) == 24 * 12 - 6 * 4 - 12


def test_a_share_of_the_wall_and_a_threshold_take_the_sunniest_modules():
    every = simulate(south()).modules.irradiation_kwh_m2.sort_values().to_numpy()
    half, sunny = (
        simulate(south(**keys)).modules for keys in ({"skin.a.coverage": 0.5}, {"skin.a.min_irradiation_kwh_m2": 700})
    )
    assert np.sort(half.irradiation_kwh_m2) == pytest.approx(every[len(every) // 2 :])
    assert np.sort(sunny.irradiation_kwh_m2) == pytest.approx(every[every >= 700])


def test_two_skins_share_a_wall_and_the_tables_add_up():
    heat = {"kind": "thermal", "preset": "flat-plate", "on": "south", "area_m2": 12, "module_size_m": [2, 1]}
    pv = street_case(on="south", coverage=0.9, wiring="columns", replaces="rainscreen").skin["a"]
    result = simulate(south(skin={"heat": heat, "pv": pv}, hot_water={"litres_per_day": 900}))
    modules, summary = result.modules, result.summary
    half = modules[["width_m", "height_m"]].to_numpy().T / 2
    boxes = shapely.box(modules.x_m - half[0], modules.z_m - half[1], modules.x_m + half[0], modules.z_m + half[1])
    assert shapely.union_all(boxes).area == pytest.approx(summary["area_m2"], rel=1e-4)
    assert modules.pv_kwh.sum() == pytest.approx(summary["pv_kwh"])
    assert np.average(modules.irradiation_kwh_m2, weights=modules.area_m2) == pytest.approx(
        summary["irradiation_kwh_m2"], rel=1e-5
    )
    assert summary["balance_error"] < 1e-9
    assert_adds_up(result)


def test_the_street_shades_windows_and_hides_the_cold_sky_in_the_reference_too():
    def loads(blocks, **keys):
        return simulate(south(blocks, **{"building.window_to_wall": 0.3, **keys})).summary

    street, alone, thinned = loads(STREET), loads([]), loads(STREET, **{"skin.a.min_irradiation_kwh_m2": 800})
    assert street["cooling_ref_kwh"] < 0.9 * alone["cooling_ref_kwh"]
    assert thinned["cooling_ref_kwh"] == street["cooling_ref_kwh"]
    nights = (simulate(south(blocks)).hourly.query("ghi == 0") for blocks in (STREET, []))
    sheltered, exposed = ((night.temp_cell - night.temp_air).mean() for night in nights)
    assert sheltered > exposed + 0.3


def test_an_inert_skin_that_equals_its_rainscreen_changes_no_load_in_a_street():
    inert = {"skin.a.efficiency": 0, "skin.a.absorptance": 0.7, "skin.a.replaces": "rainscreen", "skin.a.coverage": 0.4}
    summary = simulate(south(**inert)).summary
    for load in ("heating", "cooling"):
        assert summary[f"{load}_kwh"] == pytest.approx(summary[f"{load}_ref_kwh"], rel=3e-4)


def test_wiring_along_the_shadows_edge_loses_less_than_across_it():
    def mismatch(wiring):
        return -simulate(south(**{"skin.a.wiring": wiring})).losses.set_index("step").share["Mismatch"]

    assert 0 < mismatch("optimisers") < mismatch("rows") < 0.5 * mismatch("columns")


def test_even_light_has_no_mismatch():
    light = np.tile([3.0, 150, 1100], (8, 1))
    assert mismatch_factor(StringIrradiance(light, light, 0 * light + 1, 0 * light)) == pytest.approx(1)


@pytest.mark.needs("pvmismatch")
@pytest.mark.parametrize("wiring", ["rows", "columns", "optimisers"])
@pytest.mark.parametrize("way", ["climbs", "crosses"])
def test_mismatch_is_within_three_points_of_pvmismatch(way, wiring):
    ours, theirs = strings.losses(way, wiring)
    assert ours == pytest.approx(theirs, abs=0.03)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_study_of_the_street_equals_single_runs_and_finds_the_modules_that_pay():
    case = south(**{"supply.base_load_kw": 200, "skin.a.cost_per_m2": 330})
    single = simulate(load_case(case, {"surroundings.blocks.0.height_m": 9, "skin.a.min_irradiation_kwh_m2": 700}))
    table = sweep(
        case, {"surroundings.blocks.0.height_m": [9, 20], "skin.a.min_irradiation_kwh_m2": [700, 0]}, workers=2
    )
    assert table.npv[0] == pytest.approx(single.summary["npv"], rel=1e-6)

    bounds = {"bounds": {"skin.a.min_irradiation_kwh_m2": [300, 1100]}, "max_runs": 60}
    best = optimize(load_case(case, {"optimize": bounds}), workers=1).iloc[0]
    assert best.npv > max(table.npv[3], 0)
    assert 500 < best["skin.a.min_irradiation_kwh_m2"] < 900


def test_a_survey_ranks_every_surface(solskin_cli, tmp_path):
    table = survey(example_cases()["street"], out=tmp_path / "map")
    assert table.surface.tolist() == ["roof", "south-wall", "west-wall", "east-wall", "north-wall"]
    assert (tmp_path / "map" / "modules.csv").is_file()
    assert "no vertices" in solskin_cli("survey", example_cases()["house"]).stderr


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"surroundings": None}, r"module_size_m: .*Add a \[surroundings\]"),
        ({"skin.a.min_irradiation_kwh_m2": 2000}, r"min_irradiation_kwh_m2: it leaves no module. The best has 9"),
        ({"building.window_to_wall": 0.8}, r"skin.a: no whole module of 1.5 by 1.5 m fits"),
        ({"skin.a.module_size_m": [1700, 1000]}, r"module_size_m.*1700 is out of range"),
        ({"surroundings.blocks.0.footprint": [[0, 0], [1, 1], [1, 0], [0, 1]]}, r"blocks.0.footprint: it crosses"),
        ({"surroundings.blocks.0.base_m": 25}, r"blocks.0.base_m: this is not below"),
        ({"building": load_case(example_cases()["house"]).building}, r"surfaces.0.vertices: with \[surroundings\]"),
    ],
)
def test_what_cannot_be_laid_out_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        simulate(south(**keys))
