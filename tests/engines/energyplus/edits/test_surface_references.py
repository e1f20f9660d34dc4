"""Objects that name a wall keep their meaning when it is clad or split, or say that they cannot."""

import pytest

from solskin import InputError
from solskin.engines.energyplus.edits.reference_rules import RULES, WALL_LISTS
from solskin.engines.energyplus.installation import find_engine
from solskin.engines.energyplus.model import idd
from tests.engines.energyplus.trials import heating_effect, prepared, reported, trial
from validation import ROOT


def test_every_class_that_can_name_a_wall_or_a_construction_has_a_rule(either_engine):
    lists = WALL_LISTS | {"ConstructionNames"}
    kinds = idd.read_engine_idd(find_engine(None, None).library).values()
    naming = {kind.name for kind in kinds if any(lists.intersection(field.lists) for field in kind.fixed + kind.group)}
    assert len(naming) > 70
    assert naming - set(RULES) == set()


def test_the_manual_lists_every_rule():
    manual = (ROOT / "docs" / "model-objects.md").read_text(encoding="utf-8")
    assert [name for name in RULES if f"`{name}`" not in manual] == []


CRACKS = (
    "AirflowNetwork:SimulationControl,Air,MultizoneWithoutDistribution,SurfaceAverageCalculation,,LowRise;"
    "AirflowNetwork:MultiZone:Zone,Room,NoVent;AirflowNetwork:MultiZone:Surface:Crack,Gap,0.01,0.65;"
    "Output:Variable,*,AFN Zone Infiltration Volume,RunPeriod;"
) + "".join(
    f"AirflowNetwork:MultiZone:Surface,{name},Gap,,0.8;" for name in ("South Wall", "North Wall", "West Wall", "Roof")
)


def test_cracks_leak_as_before(either_engine, tmp_path):
    outcome = trial(tmp_path, CRACKS, on="*", coverage=0.5)
    bare, clad = (reported(outcome, side)["ROOM,AFN Zone Infiltration Volume"] for side in outcome.folders)
    assert bare > 1000
    assert clad == pytest.approx(bare, rel=0.002)
    assert not any("severe" in note for note in outcome.notes)


QUILT = "Material,Quilt,Rough,0.05,0.04,1,100,0.9,0.4,0.4;"


def under_a_quilt(text):
    layers = next(line for line in text.splitlines() if line.startswith("Construction,Wall,")).partition("Wall,")[2]
    return (
        text.replace("South Wall,Wall,Wall,", "South Wall,Wall,Quilted,")
        + f"{QUILT}Construction,Quilted,Quilt,{layers}"
    )


@pytest.mark.parametrize(("share", "fixed", "coverage"), [(1, under_a_quilt, 0.5), (0, str, 1)], ids=["on", "off"])
def test_movable_insulation_is_like_a_fixed_layer_while_it_is_there(share, fixed, coverage, tmp_path):
    movable = (
        f"{QUILT}Schedule:Constant,Share,,{share};SurfaceControl:MovableInsulation,Outside,South Wall,Quilt,Share;"
    )
    moved, stays = trial(tmp_path, movable, coverage=coverage), trial(tmp_path, edit=fixed, coverage=coverage)
    assert moved.energies.heating_ref.sum() == pytest.approx(stays.energies.heating_ref.sum(), rel=1e-3)
    assert heating_effect(moved) == pytest.approx(heating_effect(stays), rel=0.1, abs=0.1)


def radiant(text):
    heater = "ZoneHVAC:Baseboard:RadiantConvective:Electric"
    kept = "\n".join(line for line in text.splitlines() if not line.startswith("ZoneHVAC:IdealLoads"))
    kept = kept.replace("ZoneHVAC:IdealLoadsAirSystem", heater).replace("Equipment,Supply,,", "Equipment,,,")
    return f"{kept}{heater},Ideal,Always,HeatingDesignCapacity,30000,,,1,0.4,0,South Wall,0.6,Floor,0.4;"


WATTS = "Schedule:Constant,Watts,,60;"
INSIDE = {
    "source": (f"{WATTS}SurfaceProperty:HeatBalanceSourceTerm,South Wall,Watts;", str),
    "sun": (f"{WATTS}SurfaceProperty:SolarIncidentInside,Lamp,South Wall,Wall,Watts;", str),
    "convection": ("SurfaceProperty:ConvectionCoefficients,South Wall,Inside,Value,25;", str),
    "insulation": (f"{QUILT}SurfaceControl:MovableInsulation,Inside,South Wall,Quilt,Always;", str),
    "radiant heater": ("", radiant),
}


@pytest.mark.parametrize("name", INSIDE)
def test_half_of_a_wall_has_half_of_the_effect(name, tmp_path):
    whole, half = (heating_effect(trial(tmp_path, *INSIDE[name], coverage=coverage)) for coverage in (1, 0.5))
    assert half == pytest.approx(whole / 2, abs=0.3)


def test_lists_and_algorithms_reach_every_piece(tmp_path):
    more = (
        "SurfaceProperty:HeatTransferAlgorithm:SurfaceList,Slow,ConductionFiniteDifference,South Wall,Roof;"
        "SurfaceProperty:HeatTransferAlgorithm:Construction,Damp,MoisturePenetrationDepthConductionTransferFunction,Quilted;"
    )
    model = prepared(tmp_path, more, under_a_quilt, coverage=0.5, replaces="outer-layer").variant.model
    (listed,) = model.of("SurfaceProperty:HeatTransferAlgorithm:SurfaceList")
    assert listed[3:] == ["South Wall", "South Wall solskin 0.1", "Roof"]
    assert [fields[3] for fields in model.of("SurfaceProperty:HeatTransferAlgorithm:Construction")] == [
        "Quilted",
        "Quilted solskin",
    ]


MOIST = "CombinedHeatAndMoistureFiniteElement"


@pytest.mark.parametrize(
    ("more", "coverage", "cause"),
    [
        (f"HeatBalanceAlgorithm,{MOIST};", 1, "HAMT"),
        (f"SurfaceProperty:HeatTransferAlgorithm,south wall,{MOIST};", 1, "HAMT"),
        (f"SurfaceProperty:HeatTransferAlgorithm:MultipleSurface,All,AllExteriorWalls,{MOIST};", 1, "HAMT"),
        (f"SurfaceProperty:HeatTransferAlgorithm:Construction,All,{MOIST},Wall;", 1, "HAMT"),
        ("SurfaceProperty:HeatBalanceSourceTerm,South Wall,,Always;", 1, "heats the outside"),
        ("SurfaceControl:MovableInsulation,Outside,South Wall,Glass,Always;", 1, "not opaque"),
        ("ZoneProperty:UserViewFactors:BySurfaceName,Room,Floor,South Wall,0.2;", 0.5, "UserViewFactors.*not be split"),
        ("Generator:Photovoltaic,Old,South Wall;", 0.5, "Generator:Photovoltaic names"),
        ("ShadowCalculation,Imported;", 0.5, "imported shading"),
        ("EnergyManagementSystem:Actuator,Swap,South Wall,Surface,Construction State;", 0.5, "actuator 'Swap'"),
    ],
)
def test_what_cannot_be_kept_is_refused_before_any_run(more, coverage, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        prepared(tmp_path, more, coverage=coverage)
    assert prepared(tmp_path, more.replace("South Wall", "Roof"), changes={"skin": {}}).variant is None


@pytest.mark.parametrize(
    ("more", "lost"),
    [
        ("SurfaceProperty:ConvectionCoefficients,South Wall,Outside,Value,25;", "outside convection"),
        ("SurfaceProperty:LocalEnvironment,Here,South Wall,,,Yard air;", "local air"),
        ("Generator:Photovoltaic,Old,South Wall;", "keeps all of its solar gain"),
    ],
)
def test_what_is_lost_is_said(more, lost, tmp_path):
    assert any(lost in note for note in prepared(tmp_path, more).notes)
