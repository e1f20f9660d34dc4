"""PV glazing and awnings on windows as models have them: with blinds, programs, dividers, copies and cuts."""

import numpy as np
import pytest

from solskin import InputError, load_case, survey
from solskin.bundled import example_cases
from solskin.engines.energyplus.engine import cosimulate
from solskin.engines.energyplus.run.preparing import prepare
from tests.samples import written

SHOP = example_cases()["shop"].with_suffix(".idf").read_text(encoding="utf-8")
WINDOW = "4, 1,0,2.8, 1,0,0.8, 5,0,0.8, 5,0,2.8;"
GLAZING = {"kind": "glazing", "on": "south", "efficiency": 0.1, "u_value": 1.3, "shgc": 0.2}
AWNING = {"kind": "shade", "on": "south", "depth_m": 0.8, "tilt_deg": 30, "fins_m": 0.3}
DEVICES = {
    "Shade": "WindowMaterial:Shade, Device, 0.05, 0.5, 0.05, 0.5, 0.9, 0, 0.003, 0.1, 0.05;",
    "Blind": f"WindowMaterial:Blind, Device, Horizontal, 0.025, 0.02, 0.001, 45, 9, {'0, 0.5, 0.5, ' * 4} 0, 0.9, 0.9;",
    "Screen": "WindowMaterial:Screen, Device, DoNotModel, 0.01, 0.01, 0.9, 200, 0.002, 0.001;",
}


def control(kind, material="Device", construction="", when="AlwaysOn", name="Blind"):
    return f"WindowShadingControl,{name},Sales,1,{kind},{construction},{when},,150,No,No,{material},,,,,,Shop window;"


def ready(folder, text, skin=GLAZING, **keys):
    model = written(folder / "shop.idf", [text])
    case = load_case({"weather": "sample:miami", "building": {"idf": model}, "skin": {"s": skin}, **keys})
    return prepare(case, case.building, detail=True, days=3)


def run(*arguments, **keys):
    return cosimulate(ready(*arguments, **keys))


def sun_on_cells(outcome):
    return outcome.figures["irradiation_kwh_m2"]


def steps_of(outcome, name):
    lines = (outcome.folders["variant"] / "eplusout.eso").read_text(encoding="utf-8").splitlines()
    number = next(line.split(",")[0] for line in lines if f"SHOP WINDOW,{name}" in line)
    return np.array([float(line.split(",")[1]) for line in lines if line.startswith(f"{number},") and "!" not in line])


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    return run(tmp_path_factory.mktemp("bare"), SHOP)


def test_cells_get_what_an_outside_shade_passes_while_it_is_down(bare, tmp_path):
    names = (
        "Surface Shading Device Is On Time Fraction",
        "Surface Outside Face Incident Solar Radiation Rate per Area",
    )
    outputs = "".join(f"Output:Variable,*,{name},Timestep;" for name in names)
    shaded = run(tmp_path, SHOP + DEVICES["Shade"] + control("ExteriorShade", when="OnIfHighSolarOnWindow") + outputs)
    is_down, sun = (steps_of(shaded, name) for name in names)
    passed = (sun * (1 - 0.95 * is_down)).sum() / sun.sum()
    assert 0.05 < passed < 0.3
    assert sun_on_cells(shaded) / sun_on_cells(bare) == pytest.approx(passed, rel=1e-3)
    # In such weak light the cells and the inverter each lose about 15 % more.
    assert 0.65 * passed < shaded.energies.pv.sum() / bare.energies.pv.sum() < passed
    assert shaded.figures["balance_error"] < 1e-3


@pytest.mark.parametrize(("kind", "low", "high"), [("Blind", 0.08, 0.3), ("Screen", 0.08, 0.25)])
def test_slats_and_screens_outside_dim_the_cells(kind, low, high, bare, tmp_path):
    """The slats are closed to the beam, and scatter some of it inwards. The mesh is a quarter open, seen square on."""
    shaded = run(tmp_path, SHOP + DEVICES[kind] + control(f"Exterior{kind}"))
    assert low < sun_on_cells(shaded) / sun_on_cells(bare) < high


@pytest.mark.needs("embreex")
def test_an_outside_shade_dims_a_traced_sun_too(tmp_path):
    shade = DEVICES["Shade"] + control("ExteriorShade")
    shaded, plain = (sun_on_cells(run(tmp_path, SHOP + more, surroundings={})) for more in (shade, ""))
    assert shaded / plain == pytest.approx(0.05, rel=1e-3)


def test_a_blind_given_as_a_construction_acts_as_one_given_as_a_material(bare, tmp_path):
    shaded = DEVICES["Shade"] + "Construction, Shaded, Double pane, Device;"
    ways = (control("InteriorShade", "", "Shaded"), control("InteriorShade"))
    by_construction, by_material = (run(tmp_path, SHOP + shaded + way).energies for way in ways)
    assert by_construction.cooling == pytest.approx(by_material.cooling)
    assert by_construction.pv.sum() == pytest.approx(bare.energies.pv.sum(), rel=0.01)


def test_the_models_multiplier_of_a_windows_sun_reaches_its_cells(bare, tmp_path):
    halved = run(tmp_path, SHOP + "SurfaceProperty:IncidentSolarMultiplier, Shop window, 0.5;")
    assert sun_on_cells(halved) / sun_on_cells(bare) == pytest.approx(0.5, rel=1e-3)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("EnergyManagementSystem:Actuator, Glass, Shop window, Surface, Construction State;", "'Glass' gives"),
        (control("SwitchableGlazing", "", "Tinted"), "works within the glass"),
        (control("BetweenGlassShade"), "works within the glass"),
        (DEVICES["Shade"] + control("ExteriorShade") + control("InteriorShade", name="B"), "only one can be followed"),
        ("WindowProperty:StormWindow, Shop window, Clear, 0.05, 11, 1, 3, 31;", "a pane before the cells"),
        ("WindowProperty:AirflowControl, Shop window;", "blows air"),
    ],
    ids=["ems", "switchable", "between", "two", "storm", "airflow"],
)
def test_what_would_undo_the_cells_is_refused(more, message, tmp_path):
    with pytest.raises(InputError, match=rf"skin\.s\.on: .*{message}"):
        ready(tmp_path, SHOP + more)


def test_dividers_carry_no_cells(tmp_path):
    framed = SHOP.replace("South wall, , , , 1,", "South wall, , , Bars, 1,")
    bars = "WindowProperty:FrameAndDivider, Bars, 0.05, , , 2, , , , , DividedLite, 0.1, 1, 3;"
    (pane,) = ready(tmp_path, framed + bars).variant.system.patches
    assert pane.area_m2 == pytest.approx((4 - 3 * 0.1) * (2 - 0.1))


def cut_window(text, second_wall="South wall"):
    second = f"FenestrationSurface:Detailed, Other, Window, Window, {second_wall},,,, 1, 3, 1,0,2.8, 5,0,0.8, 5,0,2.8;"
    return text.replace(WINDOW, f"3, 1,0,2.8, 1,0,0.8, 5,0,0.8; {second}")


def cut_wall_and_window(text):
    """Along the window's diagonal, which runs from the wall's top to its foot."""
    second = "Wall:Detailed, South 2, Wall, Sales,, Outdoors,,,,, 5, 0,0,4, 0,0,3.3, 6.6,0,0, 12,0,0, 12,0,4;"
    return cut_window(
        text.replace("4, 0,0,4, 0,0,0, 12,0,0, 12,0,4;", f"3, 0,0,3.3, 0,0,0, 6.6,0,0; {second}"), "South 2"
    )


@pytest.mark.needs("embreex")
@pytest.mark.parametrize("cut", [cut_window, cut_wall_and_window])
def test_a_window_in_triangles_gets_the_whole_windows_awning(cut, tmp_path):
    whole, in_pieces = (ready(tmp_path, text, AWNING) for text in (SHOP, cut(SHOP)))
    corners = [np.vstack([shade.points for shade in one.shell.shades if shade.is_added]) for one in (whole, in_pieces)]
    assert [*corners[1].min(axis=0), *corners[1].max(axis=0)] == pytest.approx(
        [*corners[0].min(axis=0), *corners[0].max(axis=0)]
    )
    assert sum(patch.area_m2 for patch in in_pieces.variant.system.patches) == pytest.approx(4 * 0.8)
    assert sum(shade.is_added and not shade.is_solar for shade in in_pieces.shell.shades) == 2  # fins


@pytest.mark.needs("embreex")
def test_awnings_are_refused_where_the_shadows_are_scheduled(tmp_path):
    with pytest.raises(InputError, match="awnings would not shade"):
        ready(tmp_path, SHOP + "ShadowCalculation, Scheduled;", AWNING)


def modules_m2(folder, text):
    with pytest.warns(UserWarning) as warned:
        table = survey(written(folder / "shop.idf", [text]), "sample:chicago")
    return table.groupby(["tilt_deg", "azimuth_deg"])["area_m2"].sum(), [str(one.message) for one in warned]


@pytest.mark.needs("embreex")
def test_walls_and_roofs_in_triangles_take_as_many_modules_as_whole_ones(tmp_path):
    more = "BuildingSurface:Detailed, {}, Sales, , Outdoors, , SunExposed, WindExposed, , 3, {};"
    east = "3, 12,0,4, 12,0,0, 12,8,0;" + more.format("East 2, Wall, Wall", "12,0,4, 12,8,0, 12,8,4")
    roof = "3, 0,0,4, 12,0,4, 0,8,4;" + more.format("Roof 2, Roof, Roof", "12,8,4, 0,8,4, 12,0,4")
    cut = SHOP.replace("4, 12,0,4, 12,0,0, 12,8,0, 12,8,4;", east).replace("4, 0,8,4, 0,0,4, 12,0,4, 12,8,4;", roof)
    whole, in_triangles = (modules_m2(tmp_path, text)[0] for text in (SHOP, cut_wall_and_window(cut)))
    assert whole[90, 90] == pytest.approx(27.2)  # four rows of four modules of 1.7 m²
    assert in_triangles.to_dict() == pytest.approx(whole.to_dict())


@pytest.mark.needs("embreex")
def test_the_copies_of_a_multiplied_window_take_up_room(tmp_path):
    def window(left):
        return f"4, {left},0,2.8, {left},0,0.8, {left + 1.5},0,0.8, {left + 1.5},0,2.8;"

    multiplied = SHOP.replace(WINDOW, window(0.5)).replace("South wall, , , , 1,", "South wall, , , , 4,")
    others = (
        f"FenestrationSurface:Detailed, W{x}, Window, Window, South wall,,,, 1, {window(x)}" for x in (3.5, 6.5, 9.5)
    )
    found, warnings = modules_m2(tmp_path, multiplied)
    assert found[90, 180] == modules_m2(tmp_path, SHOP.replace(WINDOW, window(0.5)) + "".join(others))[0][90, 180]
    assert any("multiplier has no place" in warning for warning in warnings)
