"""Each load is counted once, with or without a collector, and slips in units are caught."""

import pytest

from solskin import InputError, load_case, simulate
from tests.samples import COLLECTOR, free_pv, heater
from validation.box import PV, box_case

WATER = {"mains_c": 10}
WATER_KWH = 200 * 365 * 4.182 * 35 / 3600


def test_hot_water_beside_pv_is_a_load_on_the_heater():
    gas = simulate(free_pv({"hot_water": WATER})).summary
    assert (gas["hot_water_kwh"], gas["gas_ref_kwh"], gas["gas_kwh"]) == pytest.approx(
        (WATER_KWH, *[WATER_KWH / 0.85] * 2)
    )
    assert gas["npv"] == simulate(free_pv()).summary["npv"]
    result = simulate(free_pv({"hot_water": WATER, "supply.heating_cop": 2.5}))
    assert result.summary["electricity_kwh"] == pytest.approx(WATER_KWH / 2.5)
    assert result.summary["self_consumed_kwh"] == pytest.approx(
        result.hourly[["pv_kwh", "electricity_kwh"]].min(axis=1).sum()
    )
    assert result.summary["npv"] > gas["npv"]


@pytest.mark.parametrize("table", ["space_heating", "network"])
def test_so_is_any_stated_heating_load(table):
    assert simulate(free_pv({table: {"kwh_per_year": 8500}})).summary["gas_kwh"] == pytest.approx(10_000)


@pytest.mark.parametrize("load", [{"kwh_per_year": 8760}, {"load_kw": 1}])
@pytest.mark.parametrize("skins", [{"skin.field": COLLECTOR}, {}])
def test_a_building_with_a_stated_load_is_heated_once(load, skins):
    summary = simulate(load_case(box_case("sample:chicago", skin=PV), skins | {"space_heating": load})).summary
    change = summary["heating_kwh"] - summary["heating_ref_kwh"]
    assert summary["gas_ref_kwh"] == pytest.approx(8760 / 0.85)
    assert summary["gas_kwh"] == pytest.approx((8760 + change - (summary["solar_heat_kwh"] or 0)) / 0.85)
    assert any("replaces the building's own" in text for text in summary["warnings"])


@pytest.mark.parametrize("case", [heater, free_pv])
def test_monthly_factors_multiply_the_draws(case):
    factors = [1.2] * 6 + [0, 0.5] + [1] * 4
    plain, shaped = (
        simulate(case({"hot_water": WATER | keys})).monthly.hot_water_kwh for keys in ({}, {"monthly_factors": factors})
    )
    assert shaped.tolist() == pytest.approx((plain * factors).tolist())
    with pytest.raises(InputError, match=r"hot_water\.monthly_factors"):
        case({"hot_water": {"monthly_factors": [100] * 12}})


@pytest.mark.parametrize("backup", ["in-store", "downstream"])
def test_circulation_is_a_load_of_both_sides_that_the_sun_partly_covers(backup):
    plain, looped = (
        simulate(heater({"store.backup": backup, "hot_water.circulation_loss_w": w})).summary for w in (0, 100)
    )
    assert looped["circulation_kwh"] == pytest.approx(876)
    assert looped["backup_ref_kwh"] - plain["backup_ref_kwh"] == pytest.approx(876)
    assert 100 < looped["solar_heat_kwh"] - plain["solar_heat_kwh"] < 600
    assert looped["balance_error"] < 1e-9
    alone = simulate(free_pv({"hot_water": WATER | {"circulation_loss_w": 100}})).summary
    assert alone["gas_kwh"] == pytest.approx((WATER_KWH + 876) / 0.85)


SHEET = {"kind": "thermal", "area_m2": 5, "tilt_deg": 40, "azimuth_deg": 180}


@pytest.mark.parametrize(
    ("sheet", "slip"),
    [
        ({"eta0": 0.75, "a1": 0.75}, True),
        ({"eta0": 0.75, "a1": 0.65, "a2": 0.015}, True),
        ({"eta0": 0.45, "a1": 0.2}, True),
        ({"eta0": 0.85, "a1": 3, "covered": False}, True),
        ({"eta0": 0.75, "a1": 4.26}, False),
        ({"preset": "evacuated-tube"}, False),
        ({"preset": "uncovered-pvt"}, False),
    ],
)
def test_a_slope_in_btu_is_warned_of(sheet, slip):
    warnings = simulate(heater({"skin.field": SHEET | sheet})).summary["warnings"]
    assert any("skin.field.a1" in text for text in warnings) == slip


@pytest.mark.parametrize(
    ("key", "value", "advice"),
    [
        ("cooling_setpoint_c", 75, "give 23.9"),
        ("glazing", {"u_value": 0.35, "shgc": 0.3}, "give 1.99"),
        ("wall", [{"resistance": 19}], "give 3.35"),
    ],
)
def test_a_buildings_us_units_are_warned_of(key, value, advice):
    assert any(
        f"building.{key}" in text and advice in text for text in simulate(box_case(**{key: value})).summary["warnings"]
    )


def test_a_site_that_uses_no_electricity_is_warned_of():
    def warned(case):
        return any("exported" in text for text in simulate(case).summary["warnings"])

    assert warned(box_case(skin=PV))  # although its chiller uses some
    assert warned(free_pv())
    assert warned(load_case({"given": {"pv_kwh": [1] * 24}}))
    assert not warned(box_case(skin=PV, electricity_w_m2=8))
    assert not warned(free_pv({"supply.base_load_kw": 0.3}))
