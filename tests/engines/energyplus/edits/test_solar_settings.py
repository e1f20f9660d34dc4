"""A model's settings for sun and shade leave a skin its true sun, or say that they do not."""

import re
from fnmatch import fnmatchcase

import pytest

from solskin import InputError
from tests.engines.energyplus.trials import prepared, trial
from validation import ROOT
from validation.box import polygon

# A wall of 12 m, 6 m to the south. It faces away from the box, so EnergyPlus must mirror it to shade that.
OPPOSITE = polygon("Shading:Building:Detailed,Opposite,", [(-20, -6, 12), (-20, -6, 0), (30, -6, 0), (30, -6, 12)])
BLOCK = {"surroundings.blocks": [{"footprint": [[-20, -16], [30, -16], [30, -6], [-20, -6]], "height_m": 20}]}
SHORT_CUTS = {
    "MinimalShadowing": lambda text: text.replace("FullExterior", "MinimalShadowing"),
    "DoNotMirrorDetachedShading": lambda text: text + "Output:Diagnostics,DoNotMirrorDetachedShading;",
    "ReportDuringWarmup": lambda text: text + "Output:Diagnostics,ReportDuringWarmup,DisplayAllWarnings;",
    "not every 365": lambda text: text + "ShadowCalculation,PolygonClipping,Periodic,365;",
    "zones shade each other": lambda text: text + "ShadowCalculation,,,,,,,,Yes,Yes,All;ZoneList,All,Room;",
    "no surface is a representative one": lambda text: text + "PerformancePrecisionTradeoffs,,,,,,Yes;",
}


@pytest.fixture(scope="module")
def shaded(tmp_path_factory):
    return trial(tmp_path_factory.mktemp("shaded"), OPPOSITE).energies


def test_short_cuts_are_undone_with_a_warning(shaded, tmp_path):
    def all_at_once(text):
        text = SHORT_CUTS["MinimalShadowing"](SHORT_CUTS["no surface is a representative one"](text))
        diagnostics = "Output:Diagnostics,DoNotMirrorDetachedShading,ReportDuringWarmup;"
        return f"{text}{diagnostics}ShadowCalculation,,,365,,,,,,Yes,Yes,All;ZoneList,All,Room;"

    outcome = trial(tmp_path, OPPOSITE, all_at_once)
    assert outcome.energies.pv == pytest.approx(shaded.pv)
    assert outcome.energies.heating_ref == pytest.approx(shaded.heating_ref)
    assert [words for words in SHORT_CUTS if words not in " ".join(outcome.notes)] == []
    assert shaded.pv.sum() < 0.5 * trial(tmp_path).energies.pv.sum()


def test_a_model_with_nothing_added_keeps_its_own_settings(tmp_path):
    ready = prepared(tmp_path, edit=SHORT_CUTS["MinimalShadowing"], changes={"skin": {}})
    assert "MinimalShadowing" in ready.reference.to_idf_text()


@pytest.mark.needs("embreex")
def test_neighbours_stay_in_the_loads_of_a_model_that_mirrors_no_shade(tmp_path):
    one_sided = trial(tmp_path, edit=SHORT_CUTS["DoNotMirrorDetachedShading"], changes=BLOCK)
    assert one_sided.energies.heating_ref == pytest.approx(trial(tmp_path, changes=BLOCK).energies.heating_ref)


def test_a_site_that_the_model_keeps_takes_the_time_shift(tmp_path):
    site, shift = "Site:Location,Plot,41.98,-87.92,-6,201,Yes;", {"weather.time_shift_min": 30}
    kept, of_weather = (trial(tmp_path, more, changes=shift, on="east") for more in (site, ""))
    assert kept.energies.pv == pytest.approx(of_weather.energies.pv, abs=1e-3)
    assert not any("own site" in note for note in kept.notes)


def test_a_site_kept_in_another_time_zone_is_warned_of(tmp_path):
    assert any("in UTC-5" in note for note in trial(tmp_path, "Site:Location,Plot,41.98,-87.92,-5,201,Yes;").notes)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("ShadowCalculation,Scheduled;", "or else no shade"),
        ("ShadowCalculation,PixelCounting;", "transmittance"),
        ("EnergyManagementSystem:Actuator,Dim,Environment,Weather Data,Direct Solar;", "'Dim' changes the weather"),
    ],
)
def test_a_setting_that_may_be_meant_is_warned_of(more, words, tmp_path):
    assert any(words in note for note in prepared(tmp_path, more).notes)


@pytest.mark.parametrize(
    ("more", "skin", "message"),
    [
        ("GeometryTransform,XY,1,2;", {}, "GeometryTransform stretches"),
        ("Site:VariableLocation,Ship,,,Always;", {}, "Site:VariableLocation moves"),
        (
            "EnergyManagementSystem:Actuator,Swap,Roof,Surface,Construction State;",
            {"on": "roof", "replaces": "outer-layer"},
            "'Swap' gives 'Roof' other constructions",
        ),
    ],
)
def test_a_setting_that_a_skin_cannot_follow_is_refused(more, skin, message, tmp_path):
    with pytest.raises(InputError, match=message):
        prepared(tmp_path, more, **skin)


def test_the_manual_has_every_class_that_sets_sun_shading_windows_or_ventilation():
    import idfkit

    schema = idfkit.get_schema((25, 2, 0))
    groups = ("Location and Climate", "Daylighting", "Zone Airflow", "Natural Ventilation", "Zone HVAC Forced Air")
    words = re.compile(
        "Shad|Window|Solar(?!Coll)|Fenestration|GeometryT|Environment$|Ventilat|Actuator|Diagn|Tradeoffs"
    )
    wanted = [name for name in schema.object_types if schema.get_group(name).startswith(groups) or words.search(name)]
    listed = re.findall(r"`([A-Z][\w:*]+)`", (ROOT / "docs" / "model-objects.md").read_text(encoding="utf-8"))
    assert len(wanted) > 120
    assert [name for name in wanted if not any(fnmatchcase(name, pattern) for pattern in listed)] == []
