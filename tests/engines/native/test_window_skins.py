"""PV glazing and awnings, in the native engine."""

import numpy as np
import pytest

from solskin import InputError, load_case, simulate
from validation import kinds
from validation.kinds import AWNING, GLAZING, glazed_box
from validation.streets import block

CELLS = {"kind": "glazing", "on": "south", "cell_share": 0.5, "replaces_cost_per_m2": 0}


def summary(skin, changes=None):
    return simulate(load_case(glazed_box("sample:chicago", skin), changes or {})).summary


def test_glazing_without_cells_is_the_window_that_it_describes():
    own, plain = summary(GLAZING), summary(None, {"building.glazing": {"u_value": 1.6, "shgc": 0.25}})
    assert (own["heating_kwh"], own["cooling_kwh"]) == pytest.approx((plain["heating_kwh"], plain["cooling_kwh"]))
    assert own["cooling_ref_kwh"] == pytest.approx(summary(None)["cooling_kwh"])
    assert any("leaves lighting out" in warning for warning in own["warnings"])


def test_the_pane_makes_what_a_module_would_that_runs_as_warm():
    """It absorbs less than a module, and has an insulated back: so it lies between a vented and a bonded one."""
    glazing = summary(GLAZING | {"efficiency": 0.1, "cost_per_m2": 700, "replaces_cost_per_m2": 400})
    vented, bonded = (summary({"kind": "pv", "on": "south", "efficiency": 0.1, "gap_m": gap}) for gap in (0.2, 0))
    assert (glazing["area_m2"], glazing["investment"]) == pytest.approx((12, 12 * 300))
    assert (
        0.99 * bonded["specific_yield_kwh_kwp"]
        < glazing["specific_yield_kwh_kwp"]
        < 1.02 * vented["specific_yield_kwh_kwp"]
    )
    assert glazing["cooling_kwh"] < summary(GLAZING)["cooling_kwh"]
    assert glazing["balance_error"] < 1e-6


def test_a_share_of_cells_takes_that_share_of_the_sun():
    none, half = (summary(CELLS | {"cell_share": share}) for share in (0, 0.5))
    assert none["cooling_kwh"] == pytest.approx(none["cooling_ref_kwh"])
    rated = summary(GLAZING | {"u_value": 2.8, "shgc": 0.35 + 0.45 * 0.14, "efficiency": 0.105})
    assert half["pv_kwp"] == pytest.approx(12 * 0.105)
    assert half["cooling_kwh"] == pytest.approx(rated["cooling_kwh"], rel=0.04)


@pytest.mark.needs("embreex")
def test_plain_shades_in_the_reference_leave_only_the_electricity():
    own = summary(AWNING | {"efficiency": 0.2, "replaces": "rainscreen"})
    assert own["area_m2"] == pytest.approx(10 * 0.4**0.5)
    assert own["cooling_kwh"] == pytest.approx(own["cooling_ref_kwh"]) == pytest.approx(summary(AWNING)["cooling_kwh"])
    assert own["pv_kwh"] > 1000 and own["balance_error"] < 1e-6


@pytest.mark.needs("embreex")
def test_awnings_shade_glazing_and_cladding_and_a_neighbour_shades_them_all():
    skins = {"a": AWNING | {"efficiency": 0.2}, "g": CELLS, "w": {"kind": "pv", "on": "south", "module_size_m": None}}
    bare = simulate(load_case(glazed_box("sample:chicago"), {"skin": {"g": CELLS}})).surfaces.set_index("skin")
    street = {"surroundings": {"blocks": [block(-20, -12, 30, -6, 8)]}, "skin.w.module_size_m": [0.5, 0.5]}
    lone, hemmed = (
        simulate(load_case(glazed_box("sample:chicago"), {"skin": skins} | more)).surfaces.set_index("skin")
        for more in ({}, street)
    )
    open_wall = bare.irradiation_kwh_m2["g"]
    assert lone.irradiation_kwh_m2["g"] < 0.7 * open_wall < lone.irradiation_kwh_m2["w"] < 0.99 * open_wall
    assert np.all(hemmed.irradiation_kwh_m2 < 0.8 * lone.irradiation_kwh_m2[hemmed.index])


@pytest.mark.needs("embreex", "pyradiance")
def test_the_sun_on_a_stack_of_awnings_is_near_radiances(tmp_path):
    ours, radiance = kinds.stack_shares("sample:chicago", 20, tmp_path)
    assert ours == pytest.approx(radiance, abs=0.05)


@pytest.mark.needs("embreex")
def test_case_630_lies_among_the_reference_programs(shared):
    found = simulate(kinds.shaded_case(630)).summary
    for key, (low, high) in kinds.SHADED_RANGES[630].items():
        assert low < found[key] < high


@pytest.mark.parametrize(
    ("skin", "message"),
    [
        (GLAZING | {"on": "north"}, "skin.facade.on: 'north' has no windows"),
        (AWNING | {"on": ["south", "roof"]}, "skin.facade.on: 'roof' has no windows"),
        (GLAZING | {"efficiency": 0.18, "shgc": 0.7}, "skin.facade.shgc: it cannot hold"),
        (GLAZING | {"efficiency": 0.15, "visible_transmittance": 0.7}, "skin.facade.visible_transmittance"),
        (GLAZING | {"efficiency": 0.15, "u_value": 5.8, "shgc": 0.03}, "skin.facade.shgc: it is too low"),
        (CELLS | {"efficiency": 0.2}, "skin.facade.efficiency: cells on 50%"),
        (CELLS | {"shgc": 0.3}, "skin.facade.shgc"),
        ({"kind": "glazing", "on": "south", "shgc": 0.3}, "skin.facade.u_value: this key is missing"),
        (GLAZING | {"gap_m": 0.1}, "skin.facade.gap_m"),
        (AWNING | {"depth_m": 5, "tilt_deg": 80}, "skin.facade.depth_m: .* into the ground"),
        (AWNING | {"coverage": 0.5}, "skin.facade.coverage"),
        (AWNING | {"replaces": "outer-layer"}, "skin.facade.replaces"),
        ({"kind": "shade", "depth_m": 1}, "skin.facade.on: this key is missing"),
    ],
)
def test_faults_name_their_key(skin, message):
    with pytest.raises(InputError, match=message):
        summary(skin)


def test_awnings_may_not_overlap():
    with pytest.raises(InputError, match=r"skin\.facade\.beside_m: on 'south-wall' the awnings overlap"):
        summary(AWNING | {"beside_m": 1}, {"building.window_spacing_m": 2})
