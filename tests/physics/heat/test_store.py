import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solskin.case.tables.heat_system import Store as Keys
from solskin.physics.heat.heat_system import HeatSystem, scale_store_rates_to_step
from solskin.physics.heat.store import LAYERS, apply_standing_loss, charge, charging_conditions, discharge
from solskin.physics.outdoor_face import Outdoors
from solskin.system.build.store_records import add_store

STEP, WATER = 1800.0, 4182.0
OUTDOORS = np.rec.array(np.zeros(1, Outdoors.dtype))[0]
profiles = st.lists(st.floats(5, 90), min_size=LAYERS, max_size=LAYERS).map(sorted)


def tank(temps, **keys):
    system = HeatSystem.new()
    add_store(system, Keys(volume_m3=0.3, **keys), 1.0, 0.0)
    scale_store_rates_to_step(system, STEP)
    store = np.rec.array(np.array([system["store"]]))[0]
    store.temps[:] = temps
    return store


def test_it_cools_as_the_closed_form_says():
    store = tank(np.linspace(40, 80, LAYERS), loss_w_k=2.6)
    for _ in range(240):
        apply_standing_loss(store, OUTDOORS, STEP)
    assert store.temps.mean() == pytest.approx(20 + 40 * np.exp(-2.6 * 240 * STEP / (300 * WATER)), rel=1e-9)


def test_a_draw_larger_than_the_store_empties_it_and_no_more():
    store = tank(60.0)
    assert discharge(store, LAYERS - 1, 3000 * WATER / STEP, 45.0, 10.0, STEP) * STEP == pytest.approx(
        300 * WATER * 50, rel=1e-3
    )


@given(profiles, st.floats(0.01, 1000), st.floats(30, 70))
def test_a_draw_keeps_order_and_heat_and_never_exceeds_its_set_point(temps, litres, setpoint):
    store, flow = tank(temps), litres * WATER / STEP
    given_w = discharge(store, LAYERS - 1, flow, setpoint, 10.0, STEP)
    assert 0 <= given_w <= flow * (setpoint - 10) * (1 + 1e-9)
    assert given_w * STEP == pytest.approx((sum(temps) - store.temps.sum()) * store.capacity, abs=1e-3)
    assert np.diff(store.temps).min() > -1e-9


@given(profiles, st.floats(1, 5000), st.floats(0, 1))
def test_a_charge_keeps_order_and_heat_and_the_limit(temps, flow, share):
    store = tank(temps)
    taken, _, most = charging_conditions(store, flow, STEP)
    charge(store, share * most, flow, taken, STEP)
    assert share * most * STEP == pytest.approx((store.temps.sum() - sum(temps)) * store.capacity, abs=1e-3)
    assert np.diff(store.temps).min() > -1e-9
    assert store.temps.max() <= 90 + 1e-6
