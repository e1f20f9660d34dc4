"""The reference is fair, and there is only one."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solskin import InputError, load_case, optimize, simulate, sweep
from solskin.bundled import example_cases
from tests.samples import heater
from validation.box import HEAVY, LIGHT, PV, box_case, box_idf, solid

INERT = {"kind": "pv", "efficiency": 0, "cost_per_m2": 200, "replaces_cost_per_m2": 200}
NO_UPKEEP = {"cost.maintenance_share": 0}
WITH_ENERGYPLUS = pytest.mark.needs("engine")
placements = st.fixed_dictionaries(
    {
        "on": st.lists(st.sampled_from(["north", "east", "south", "west", "roof"]), min_size=1, max_size=3),
        "coverage": st.floats(0.05, 1),
        "gap_m": st.sampled_from([0, 0.02, 0.1]),
        "ventilated": st.booleans(),
    }
)
boxes = st.builds(
    box_case,
    weather=st.sampled_from(["sample:miami", "sample:chicago"]),
    wall=st.sampled_from([HEAVY, LIGHT]),
    solar_absorptance=st.floats(0.3, 0.95),
    window_to_wall=st.sampled_from([0, 0.3]),
    glazing=st.just("double-clear"),
)


def in_energyplus(case, folder, text=None):
    (folder / "box.idf").write_text(text or box_idf(case).replace("Timestep,6", "Timestep,2"), encoding="utf-8")
    return load_case(case, {"building": {"idf": folder / "box.idf"}})


def as_its_cladding(box, place):
    skin = INERT | place | {"absorptance": box.building.solar_absorptance, "replaces": "rainscreen"}
    return load_case(box, NO_UPKEEP | {"skin.facade": skin})


@given(box=boxes, place=placements)
def test_a_skin_that_equals_its_cladding_is_worth_nothing(box, place):
    summary = simulate(as_its_cladding(box, place)).summary
    assert summary["npv"] == pytest.approx(0, abs=1e-3)
    assert summary["cooling_kwh"] == pytest.approx(summary["cooling_ref_kwh"], rel=1e-8)


@WITH_ENERGYPLUS
@settings(max_examples=3)
@given(box=boxes, place=placements)
def test_in_energyplus_too(box, place, tmp_path_factory):
    """A split wall is not quite the whole one to EnergyPlus, whose radiant exchange and wind go by the piece."""
    summary = simulate(in_energyplus(as_its_cladding(box, place), tmp_path_factory.mktemp("box"))).summary
    assert abs(summary["npv"]) < 0.005 * summary["cladding_credit"]
    assert summary["cooling_kwh"] == pytest.approx(summary["cooling_ref_kwh"], rel=1e-3)


def test_a_table_describes_the_panel():
    panel = {"absorptance": 0.35, "emissivity": 0.2, "gap_m": 0.04, "heat_capacity": 3000}
    skin = INERT | panel | {"on": "south", "replaces": panel}
    assert simulate(load_case(box_case(skin=skin), NO_UPKEEP)).summary["npv"] == pytest.approx(0, abs=1e-3)


def test_a_credit_against_a_bare_wall_is_warned_of_with_its_amount():
    inert = {f"skin.facade.{key}": value for key, value in (INERT | {"absorptance": 0.7}).items()}
    case = load_case(example_cases()["akamphon"], inert | {"carrier.electricity.price": 0.15})
    unstated, fair = (
        simulate(load_case(case, {"skin.facade.replaces": what})).summary for what in (None, "rainscreen")
    )
    assert unstated["npv"] > 1000
    assert any(
        f"{unstated['npv']:+,.0f} THB" in text and "skin.facade.replaces" in text for text in unstated["warnings"]
    )
    assert fair["npv"] == pytest.approx(0, abs=1e-3)
    assert not any("replaces" in text for text in fair["warnings"])


@given(
    area=st.floats(0.5, 30),
    volume=st.floats(0.02, 5),
    heated=st.floats(0.1, 0.7),
    replaces=st.sampled_from(["nothing", "rainscreen", "outer-layer"]),
)
def test_the_reference_is_the_same_for_all_sizes(area, volume, heated, replaces):
    skin = {"kind": "pvt", "preset": "uncovered-pvt", "on": "south", "replaces": replaces}
    case = load_case(box_case("sample:chicago", LIGHT), {"skin.facade": skin, "hot_water": {}, "space_heating": {}})
    sizes = {"skin.facade.area_m2": area, "store.volume_m3": volume, "store.backup_share": heated}
    usual, other = (simulate(load_case(case, keys)).summary for keys in ({}, sizes))
    references = [key for key in usual if "_ref_" in key]
    assert {key: other[key] for key in references} == pytest.approx({key: usual[key] for key in references})


@WITH_ENERGYPLUS
def test_an_energyplus_reference_with_panels_is_run_once_for_all_sizes(tmp_path):
    case = in_energyplus(box_case(skin=PV | {"replaces": "rainscreen"}), tmp_path)
    whole, half = (simulate(load_case(case, {"skin.facade.coverage": share})) for share in (1, 0.5))
    assert half.summary["cooling_ref_kwh"] == whole.summary["cooling_ref_kwh"]
    assert half._run.outcome.keep_alive[0].reused
    assert half.summary["area_m2"] == pytest.approx(15)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_larger_store_that_burns_more_gas_is_worth_less():
    case = load_case(example_cases()["task52-dhw-sfh"], {"optimize.bounds": {"store.volume_m3": [0.2, 2]}})
    small, large = sweep(case, {"store.volume_m3": [0.4, 1.5]}, workers=1).to_dict("records")
    assert large["gas_ref_kwh"] == small["gas_ref_kwh"]
    assert large["gas_kwh"] > small["gas_kwh"]
    assert large["npv"] < small["npv"]
    assert optimize(case, workers=1)["store.volume_m3"][0] == pytest.approx(0.65, abs=0.08)


def test_a_runs_own_case_repeats_it_with_a_small_store(tmp_path):
    result = simulate(heater({"store.volume_m3": 0.1}))
    result.write(tmp_path)
    assert simulate(tmp_path / "case.toml").summary["npv"] == pytest.approx(result.summary["npv"])


CLAD = [solid(0.05, 0.04, 30, 1030), *HEAVY]


@pytest.mark.parametrize("engine", ["native", pytest.param("energyplus", marks=WITH_ENERGYPLUS)])
def test_the_outer_layer_goes_under_the_skin_and_stays_in_the_reference(engine, tmp_path):
    def roof(layers, replaces):
        case = load_case(
            box_case("sample:chicago", skin=PV | {"on": "roof", "replaces": replaces}), {"building.roof": layers}
        )
        return simulate(case if engine == "native" else in_energyplus(case, tmp_path)).summary

    stripped, on_top, never_there = roof(CLAD, "outer-layer"), roof(CLAD, "nothing"), roof(HEAVY, "nothing")
    assert stripped["heating_ref_kwh"] == pytest.approx(on_top["heating_ref_kwh"], rel=1e-9)
    assert stripped["heating_kwh"] == pytest.approx(never_there["heating_kwh"], rel=1e-6)
    assert stripped["heating_kwh"] > 1.2 * on_top["heating_kwh"]
    with pytest.raises(InputError, match=r"skin\.facade\.replaces: .*layer"):
        roof(HEAVY, "outer-layer")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"skin.facade.replaces": "tiles"}, r"skin\.facade\.replaces: 'tiles' is not a choice"),
        ({"skin.facade.replaces": {"absorbance": 1}}, r"replaces\.absorbance: .*Did you mean 'absorptance'"),
        ({"skin.b": PV | {"coverage": 0.2, "replaces": "nothing"}}, r"skin\.b\.replaces: .*one reference"),
        (
            {"skin.b": {"kind": "pv", "area_m2": 1, "tilt_deg": 0, "azimuth_deg": 0, "replaces": "rainscreen"}},
            "no host",
        ),
    ],
)
def test_what_cannot_be_replaced_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        simulate(load_case(box_case(skin=PV | {"coverage": 0.5, "replaces": "rainscreen"}), keys))
