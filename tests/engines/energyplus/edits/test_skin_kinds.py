"""PV glazing, awnings and air collectors in an EnergyPlus model."""

import pytest

from solskin import InputError, load_case, simulate
from solskin.bundled import example_cases
from solskin.case.starter_cases import write_starter
from solskin.engines.energyplus.engine import cosimulate
from solskin.engines.energyplus.run.preparing import prepare
from solskin.files.output import NoOverwriteWriter
from validation import kinds
from validation.box import LIGHT, box_case
from validation.doe import bundled_with_engine, small_office
from validation.engines import as_idf

DAYLIGHT = """
Lights,Lamps,Room,Always,Watts/Area,,10,,0,0.4,0.2,1;
Daylighting:ReferencePoint,Desk,Room,5,5,0.8;
Daylighting:Controls,Dimmer,Room,SplitFlux,,Continuous,0.1,0.1,1,1,,0,22,,Desk,1,500;
"""
FANS = "ZoneVentilation:DesignFlowRate,Fresh,Room,Always,AirChanges/Hour,,,,4,Exhaust,0,1,1,0,0,0;"


def days(case, count=6):
    return cosimulate(prepare(case, case.building, detail=False, days=count))


def more_of(outcome, cause, source):
    own = [use for use in outcome.energies.uses if (use.cause, use.source) == (cause, source)]
    return sum(use.variant.sum() - (0 if use.reference is None else use.reference.sum()) for use in own)


@pytest.mark.needs("embreex")
@pytest.mark.parametrize("kind", kinds.BY_HAND)
def test_the_effect_is_that_of_the_same_thing_written_by_hand(kind, tmp_path):
    by_hand, attached, native = kinds.effects(kind, "sample:chicago", tmp_path)
    assert attached == pytest.approx(by_hand, rel=0.01)
    assert native == pytest.approx(by_hand, rel=0.1)


@pytest.mark.parametrize("glazing", ["double-clear", {"u_value": 2.8, "shgc": 0.7}], ids=["panes", "simple"])
def test_cells_dim_the_daylight_and_make_what_they_do_natively(glazing, tmp_path):
    skin = {"kind": "glazing", "on": "south", "cell_share": 0.7}
    case = load_case(kinds.glazed_box("sample:chicago", skin), {"building.glazing": glazing})
    outcome = days(as_idf(case, tmp_path, lambda text: text + DAYLIGHT))
    assert more_of(outcome, "other", "electricity") > 5
    assert outcome.energies.pv.sum() == pytest.approx(simulate(case).hourly.pv_kwh[: 6 * 24].sum(), rel=0.03)
    assert outcome.figures["balance_error"] < 1e-3


@pytest.mark.parametrize(
    "edit", [lambda text: text + FANS, lambda text: kinds.with_air_loop(text, 1 / 3)], ids=["fans", "loop"]
)
def test_warm_air_saves_what_it_does_natively_and_the_fuel_that_it_would_have_taken(edit, tmp_path):
    case = box_case("sample:chicago", LIGHT, kinds.AIR, ventilation_ach=4)
    outcome = days(as_idf(case, tmp_path, edit))
    heat = outcome.energies.solar_heat.sum()
    assert heat == pytest.approx(simulate(case).hourly.solar_heat_kwh[: 6 * 24].sum(), rel=0.05)
    # The loop's coil burns gas at 80 %, and the ideal loads take heat as it is.
    saved = -0.8 * more_of(outcome, "solar_heat", "gas") - more_of(outcome, "solar_heat", "<heat>")
    assert saved == pytest.approx(heat, rel=1e-3)
    assert outcome.figures["balance_error"] < 1e-3


RECOVERY_UNIT = """
NodeList,Ins,Supply,Fresh in;OutdoorAir:Node,Fresh;ZoneHVAC:EnergyRecoveryVentilator,Unit,Always,Core,0.3,0.3,Push,Pull;
HeatExchanger:AirToAir:SensibleAndLatent,Core,Always,0.3,0.5,0,0.5,0,Fresh,Core out,Stale,Core waste,0,No,Plate,None;
Fan:OnOff,Push,Always,0.6,1,0.3,0.9,0,Core out,Fresh in;Fan:OnOff,Pull,Always,0.6,1,0.3,0.9,0,Core waste,Waste;
"""


def test_a_recovery_ventilator_is_ventilation_and_leaves_the_sun_what_it_does_not_recover(tmp_path):
    def with_unit(text):
        text = text.replace("Equipment,Supply,,Air", "Equipment,Ins,Stale,Air")
        return text.replace("Ideal,1,1;", "Ideal,2,2,,,ZoneHVAC:EnergyRecoveryVentilator,Unit,1,1;") + RECOVERY_UNIT

    case = box_case(
        "sample:chicago", skin={"kind": "air", "on": "south", "efficiency": 0, "flow_m3_h_m2": 20}, ventilation_ach=4
    )
    halved, whole = (
        days(as_idf(case, tmp_path, edit)).energies.solar_heat.sum() for edit in (with_unit, lambda text: text + FANS)
    )
    assert halved == pytest.approx(whole / 2, rel=0.1)  # heat recovery of 50 %, and a room a little off 20 °C


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("ZoneAirBalance:OutdoorAir,Sum,Room,Quadrature,0,Always;", "takes the place of ZoneVentilation"),
        ("ZoneVentilation:WindandStackOpenArea,Open,Room,1,Always;", "open windows"),
        ("ZoneEarthtube,Room,Always,0.1;", "ZoneEarthtube warms outdoor air too"),
    ],
)
def test_outdoor_air_that_the_collector_cannot_count_on_is_warned_of(more, words, tmp_path):
    case = as_idf(
        box_case(skin={"kind": "air", "on": "south"}, ventilation_ach=4), tmp_path, lambda text: text + FANS + more
    )
    assert any(words in note for note in prepare(case, case.building, detail=False).notes)


def test_a_model_without_ventilation_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"skin\.facade\.kind: .* has no ventilation"):
        days(as_idf(box_case("sample:chicago", LIGHT, kinds.AIR, ventilation_ach=4), tmp_path))


@pytest.mark.long
def test_reheat_is_not_credited():
    """The medium office has gas in its air handlers, and electric reheat."""
    (idf,) = bundled_with_engine("model", "RefBldgMediumOffice")
    outcome = days(load_case({"weather": "sample:chicago", "building": {"idf": idf}, "skin": {"a": kinds.AIR}}), 10)
    assert more_of(outcome, "solar_heat", "gas") < -10
    assert more_of(outcome, "solar_heat", "electricity") == pytest.approx(0, abs=0.01)


@pytest.mark.long
@pytest.mark.needs("embreex")
def test_every_kind_at_once_on_the_small_office_in_a_street(tmp_path):
    skins = {
        "air": kinds.AIR,
        "glass": kinds.GLAZING | {"efficiency": 0.1},
        "awnings": kinds.AWNING | {"efficiency": 0.2},
    }
    keys = {"weather": "sample:chicago", "building": {"idf": small_office(tmp_path)}, "skin": skins, "surroundings": {}}
    outcome = days(load_case(keys))
    assert outcome.energies.skin_areas["glass"] == pytest.approx(6 * 2.79, rel=0.01)
    assert outcome.energies.pv.sum() > 0 and outcome.energies.solar_heat.sum() > 0
    assert outcome.figures["balance_error"] < 1e-3


@pytest.mark.long
@pytest.mark.needs("engine")
def test_heat_and_electricity_are_near_those_of_energyplus_own_collector(tmp_path):
    ours, theirs = kinds.beside_bipvt("sample:san-francisco", tmp_path)
    assert ours == pytest.approx(theirs, rel=0.15)


def test_a_multiplied_zone_has_as_many_times_the_warm_air(tmp_path):
    case = box_case("sample:chicago", LIGHT, kinds.AIR, ventilation_ach=4)
    one, five = (
        days(
            as_idf(case, tmp_path, lambda text, n=n: text.replace("Zone,Room;", f"Zone,Room,0,0,0,0,1,{n};") + FANS), 3
        )
        for n in (1, 5)
    )
    assert five.energies.solar_heat.sum() == pytest.approx(5 * one.energies.solar_heat.sum(), rel=1e-3)


@pytest.mark.needs("embreex")
def test_a_multiplied_window_has_as_many_awnings(tmp_path):
    case = as_idf(
        kinds.glazed_box("sample:chicago", kinds.AWNING), tmp_path, lambda t: t.replace("Wall,,,,1", "Wall,,,,2")
    )
    (patch,) = prepare(case, case.building, detail=False).variant.system.patches
    assert patch.area_m2 == pytest.approx(2 * 10 * 0.4**0.5, rel=1e-4)


@pytest.mark.parametrize("kind", ["air", "glazing", "shade"])
def test_attach_writes_a_case_of_each_kind(kind, tmp_path):
    path = write_starter(
        str(example_cases()["shop"].with_suffix(".idf")),
        "sample:miami",
        ["south"],
        kind,
        {},
        tmp_path,
        NoOverwriteWriter(),
    )
    assert load_case(path).skin["facade"].kind == kind
