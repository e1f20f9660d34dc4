"""The engine's own clock, site, ground and shade."""

import pytest

from solskin import SimulationError, load_case, simulate
from solskin.bundled import weather_path
from solskin.engines.energyplus.engine import cosimulate
from solskin.engines.energyplus.run.preparing import prepare
from tests.engines.energyplus.trials import SUN, model_case, prepared, reported, trial
from tests.samples import written
from validation.box import PV, box_case
from validation.engines import STREET, as_idf

DAYS = 25  # more than one shadow period
OWN_SUN = f"Output:Variable,*,{SUN},RunPeriod;"


def sun_ratio(outcome, wall="SOUTH WALL", days=DAYS):
    return outcome.figures["irradiation_kwh_m2"] / (reported(outcome, "reference")[f"{wall},{SUN}"] * days * 0.024)


@pytest.mark.parametrize(
    ("steps", "face"), [(1, "east"), (1, "south"), (1, "west"), (4, "east"), (4, "west"), (60, "east")]
)
def test_in_a_street_the_sun_is_energyplus_own(steps, face, tmp_path):
    def stepped(text):
        return text.replace("Timestep,6", f"Timestep,{steps}")

    outcome = trial(tmp_path, STREET + OWN_SUN, stepped, days=DAYS, on=face)
    assert sun_ratio(outcome, f"{face.upper()} WALL") == pytest.approx(1, abs=0.002)
    assert outcome.figures["balance_error"] < 0.005


def test_the_cells_are_warm_in_the_very_hour_that_they_are_lit(tmp_path):
    case = model_case(tmp_path, STREET, lambda text: text.replace("Timestep,6", "Timestep,1"), on="east")
    hourly = simulate(case).hourly
    rise, sun = hourly.temp_cell - hourly.temp_air, hourly.pv_kwh
    assert rise.corr(sun) > 0.9 > rise.corr(sun.shift(1))


HALF = "Schedule:Constant,Half,,0.5;"
SURROUNDINGS = {
    "scheduled shade": "ShadowCalculation,Scheduled;SurfaceProperty:LocalEnvironment,Here,South Wall,Half;",
    "own ground": "SurfaceProperty:GroundSurfaces,Yard,Gravel,0.5,,Half;"
    "SurfaceProperty:LocalEnvironment,Here,South Wall,,,,Yard;",
    "monthly ground": "Site:GroundReflectance" + ",0.7" * 12 + ";",
}


@pytest.mark.parametrize("name", SURROUNDINGS)
def test_a_clad_piece_keeps_its_walls_surroundings(name, tmp_path):
    outcome = trial(tmp_path, HALF + SURROUNDINGS[name] + OWN_SUN, days=DAYS, coverage=0.5)
    open_field = trial(tmp_path, days=DAYS, coverage=0.5)
    assert sun_ratio(outcome) == pytest.approx(1, abs=0.005)
    assert abs(outcome.energies.pv.sum() / open_field.energies.pv.sum() - 1) > 0.08


def test_reflections_reach_the_skin(tmp_path):
    def reflecting(text):
        return text.replace("FullExterior", "FullExteriorWithReflections")

    assert sun_ratio(trial(tmp_path, STREET + OWN_SUN, reflecting, days=DAYS, on="east"), "EAST WALL") == pytest.approx(
        1, abs=0.002
    )


def test_snow_brightens_the_ground_unless_the_case_states_an_albedo(tmp_path):
    lines = weather_path("sample:chicago").read_text().splitlines()
    rows = [line.split(",") for line in lines[8:]]
    snowy = written(tmp_path / "snow.epw", lines[:8] + [",".join([*row[:30], "20", *row[31:]]) for row in rows])
    free = {"skin.field": {"kind": "pv", "tilt_deg": 90, "azimuth_deg": 180, "area_m2": 30}}

    def pv(snow, **changes):
        more = "Site:GroundReflectance:SnowModifier,4,4;" * snow
        return trial(
            tmp_path,
            more,
            lambda text: text.replace("No,No,No,No,No", "No,No,No,Yes,Yes"),
            changes={"weather.file": snowy, **free, **changes},
        ).energies.pv.sum()

    on_snow = pv(True)
    assert on_snow == pytest.approx(pv(False, **{"weather.albedo": 0.8}), rel=0.005)
    assert on_snow > 1.1 * pv(True, **{"weather.albedo": 0.2})


@pytest.mark.parametrize(
    ("more", "steps"),
    [("HeatBalanceAlgorithm,ConductionFiniteDifference;", 20), ("PerformancePrecisionTradeoffs,No,ScriptF,Mode01;", 1)],
)
def test_the_engine_may_overrule_the_timestep(more, steps, tmp_path):
    field = {"kind": "thermal", "preset": "flat-plate", "tilt_deg": 45, "azimuth_deg": 180, "area_m2": 6}
    heat = {"skin.field": field, "hot_water": {}}
    forced = trial(tmp_path, more, changes=heat)
    stated = trial(tmp_path, edit=lambda text: text.replace("Timestep,6", f"Timestep,{steps}"), changes=heat)
    for figure in ("irradiation_kwh_m2", "collected_kwh", "store_loss_kwh"):
        assert forced.figures[figure] == pytest.approx(stated.figures[figure], rel=0.005)
    assert forced.figures["balance_error"] < 0.005


def test_a_clock_beyond_the_arrays_stops_the_run(tmp_path):
    ready = prepared(tmp_path)
    ready.variant.spec.skies = ready.variant.spec.skies[:48]
    with pytest.raises(SimulationError, match="outside the weather's year, at month 1, dayOfMonth 3"):
        cosimulate(ready)


def test_a_model_that_keeps_its_own_site_is_lit_from_there(either_engine, tmp_path):
    keeps = either_engine != "23.2"  # which has no such field
    outcome = trial(tmp_path, f"Site:Location,North,55,-87.9,-6,200{',Yes' * keeps};" + OWN_SUN, days=DAYS)
    assert sun_ratio(outcome) == pytest.approx(1, abs=0.002)
    assert any("keeps its own site, at latitude 55" in note for note in outcome.notes) == keeps


def test_a_split_wall_leaves_the_sun_in_the_room_where_it_was(tmp_path):
    """EnergyPlus traces the beam indoors from each wall's own axes."""
    name = "Surface Inside Face Solar Radiation Heat Gain Rate"
    glazed = {"building.window_to_wall": {"south": 0.2}, "building.glazing": "double-clear"}
    box = load_case(box_case("sample:chicago", skin=PV | {"coverage": 0.2}), glazed)
    more = f"Output:Variable,Floor,{name},RunPeriod;"
    case = as_idf(box, tmp_path, lambda text: text.replace("FullExterior", "FullInteriorAndExterior") + more)
    outcome = cosimulate(prepare(case, case.building, detail=False, days=5))
    assert reported(outcome)[f"FLOOR,{name}"] == pytest.approx(
        reported(outcome, "reference")[f"FLOOR,{name}"], rel=1e-3
    )
