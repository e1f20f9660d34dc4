import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from solskin.appraisal import discounted_payback, irr, levelised_cost, npv, simple_payback


def test_irr_picks_the_useful_one_of_several_roots():
    """numpy-financial 1.0 returns -99.98 % for this."""
    with pytest.warns(UserWarning, match="several"):
        assert irr([-1678.87, 771.96, 1814.05, 3520.30, 3552.95, 3584.99, 4789.91, -1]) == pytest.approx(
            1.0043, abs=5e-5
        )


@pytest.mark.parametrize("flows", [[100, 10, 10], [-100, -1, -1], [0, 0, 0], [-100, 150, -100]])
def test_irr_without_a_root_is_nan(flows):
    with pytest.warns(UserWarning, match="no rate"):
        assert math.isnan(irr(flows))


@given(st.floats(1, 1e6), st.floats(0.002, 50), st.integers(1, 100))
def test_irr_is_scipys_root(cost, share, years):
    flows = np.array([-cost] + [cost * share] * years)
    expected = brentq(lambda log: flows @ np.exp(-log * np.arange(years + 1)), -6.5, 5, xtol=1e-14)
    assert np.log1p(irr(flows)) == pytest.approx(expected, abs=1e-9)


def test_arrays_give_what_single_flows_give():
    flows = np.c_[np.full(5000, -100.0), np.random.default_rng(0).uniform(0, 30, (5000, 10))]
    assert irr(flows)[::997] == pytest.approx([irr(flow) for flow in flows[::997]])
    assert npv(irr(flows), flows) == pytest.approx(0, abs=1e-7)


def test_closed_forms():
    assert npv(0.1, [-100, 55, 60.5]) == pytest.approx(0, abs=1e-12)
    assert levelised_cost(1000, 10, 500, 0, 20) == pytest.approx(0.12)
    assert (simple_payback(100, 8), simple_payback(-5, 8)) == (12.5, 0)
    assert discounted_payback(0, [-100, 40, 40, 40]) == 2.5
    assert discounted_payback(0, [-100, 120, -40, 40]) == 2.5  # a replacement puts it back in debt
    assert np.isnan(
        [simple_payback(100, 0), discounted_payback(0.1, [-100, 50, 50]), levelised_cost(1, 1, 0, 0, 5)]
    ).all()
