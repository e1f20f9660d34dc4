import numpy as np
import pytest

from solskin import InputError, load_case, simulate
from solskin.constants import AIR_SPECIFIC_HEAT
from solskin.physics.air import air_density
from solskin.physics.outdoor_face import Outdoors
from solskin.physics.skin.air_gap import Openings, fan_pressure_drop, linearise_gap, make_gap
from solskin.simd.records import with_attributes
from validation.box import LIGHT, box_case
from validation.engines import HEAT, THERMAL
from validation.kinds import AIR


def case(changes=None, **skin):
    return load_case(box_case("sample:chicago", LIGHT, AIR | skin, ventilation_ach=4), changes or {})


def outlet_rise(flow_m3_h_m2, absorbed, loss_h):
    """Of a steady sheet before an adiabatic wall, by the gap's conductances; and its film to the air and radiation."""
    gap = with_attributes(make_gap(0.05, 3.0, 90.0, Openings(0.5), 0.8, 10.0))
    gap.fan_flow, gap.outward_h = flow_m3_h_m2 / 3600, loss_h
    linearise_gap(gap, with_attributes(Outdoors.new(temp_air=0.0, pressure=101325.0)), 0.0, 20.0, 15.0)
    across, vent = gap.across, gap.vent
    sheet, wall = np.linalg.solve([[loss_h + vent + across, -across], [-across, across + vent]], [absorbed, 0])
    to_air = vent / gap.outdoor_share
    carried = gap.fan_flow * air_density(0.0, 101325.0) * AIR_SPECIFIC_HEAT
    return vent * (sheet + wall) / carried, carried, to_air, across - to_air * (1 - gap.outdoor_share) / 2


@pytest.mark.parametrize("flow", [2, 10, 50, 500])
def test_the_outlet_is_that_of_a_uniformly_heated_duct(flow):
    """With no loss, all heat is in the air. With one, Hottel and Whillier's exponential holds."""
    rise, carried, *_ = outlet_rise(flow, 100.0, 1e-6)
    assert rise == pytest.approx(100 / carried, rel=1e-4)

    rise, carried, to_air, radiation = outlet_rise(flow, 600.0, 20.0)
    factor = 1 / (1 + 20 / (to_air + 1 / (1 / to_air + 1 / radiation)))
    assert rise == pytest.approx(600 / 20 * -np.expm1(-factor * 20 / carried), rel=1e-4)


def test_the_fan_works_against_the_gap_and_the_duct():
    """At 0.667 m/s: 0.17 Pa of laminar friction, and 13.1 velocity heads at the ends and the walls."""
    gap = with_attributes(make_gap(0.05, 3.0, 90.0, Openings(0.5), 0.8, 10.0))
    gap.fan_flow = 40 / 3600
    assert fan_pressure_drop(gap, 1.2) == pytest.approx(0.17 + 13.09 * 0.6 * (2 / 3) ** 2, rel=0.01)
    hourly = simulate(case(duct_loss_pa=96)).hourly
    assert hourly.pump_kwh.max() == pytest.approx(30 * 40 / 3600 * 100 / 0.5 / 1000, rel=0.01)
    assert not hourly.pump_kwh[hourly.poa_global < 50].any()


@pytest.mark.parametrize("flow", [0, 5, 50, 500])
def test_the_balance_closes_and_the_losses_add_up(flow):
    result = simulate(case({"building.ventilation_ach": 50}, flow_m3_h_m2=flow))
    assert result.summary["balance_error"] < 1e-6
    heat = result.losses.query("product == 'heat'")
    assert heat.kwh.sum() == pytest.approx(result.summary["solar_heat_kwh"], abs=1e-6)


def test_with_no_flow_it_is_ventilated_pv():
    still = simulate(case(flow_m3_h_m2=0)).summary
    plain_pv = simulate(case({"skin.facade.kind": "pv", "skin.facade.flow_m3_h_m2": None})).summary
    assert (still["pv_kwh"], still["heating_kwh"]) == pytest.approx((plain_pv["pv_kwh"], plain_pv["heating_kwh"]))
    assert (still["solar_heat_kwh"], still["pump_kwh"], still["lcoh"]) == (0, 0, None)


def test_no_more_is_credited_than_the_ventilation_needs():
    result = simulate(
        case(
            {"building.ventilation_ach": 0.3, "carrier.gas.price": 0.09, "supply.heating_efficiency": 0.9}, efficiency=0
        )
    )
    hourly, summary = result.hourly, result.summary
    load = 0.3 * 300 / 3600 * 1.42 * 1.006 * (hourly.temp_zone - hourly.temp_air).clip(lower=0)  # at the densest air
    assert (hourly.solar_heat_kwh <= np.minimum(load, hourly.heating_kwh) + 1e-9).all()
    assert summary["saving_solar_heat"] == pytest.approx(summary["solar_heat_kwh"] / 0.9 * 0.09)
    assert summary["gas_kwh"] == pytest.approx((summary["heating_kwh"] - summary["solar_heat_kwh"]) / 0.9)
    assert summary["lcoh"] > 0 and summary["task52_category"] is None
    assert any("takes at most 90 m³/h" in warning for warning in summary["warnings"])


def test_heat_recovery_leaves_less_to_save():
    """The same air flows, and the exchanger would have given three quarters of the preheat anyway."""
    free, recovered = (
        simulate(
            case({"building.ventilation_ach": 4 * (1 - share), "building.heating_setpoint_c": 24}, heat_recovery=share)
        )
        for share in (0, 0.75)
    )
    winter = [result.monthly.solar_heat_kwh[1] for result in (free, recovered)]
    assert winter[1] == pytest.approx(winter[0] / 4, rel=0.02)


def test_a_store_and_warm_air_do_not_save_the_same_heat():
    result = simulate(case({"skin.water": THERMAL | {"on": "roof", "coverage": 1}, **HEAT}))
    assert result.hourly.backup_kwh.min() > -1e-9
    assert result.losses.query("product == 'heat'").kwh.sum() == pytest.approx(result.summary["solar_heat_kwh"])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"building.ventilation_ach": 0}, "building.ventilation_ach: there is no ventilation"),
        ({"building.heating_setpoint_c": "off"}, "building.heating_setpoint_c: it is off"),
        ({"skin.facade.gap_m": 0}, "skin.facade.gap_m: the air flows"),
        ({"skin.facade.open_sides": True}, "skin.facade.open_sides"),
        ({"skin.facade.on": None}, "skin.facade.on: this key is missing"),
    ],
)
def test_faults_name_their_key(changes, message):
    with pytest.raises(InputError, match=message):
        case(changes)
