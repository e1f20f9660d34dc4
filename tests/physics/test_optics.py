import pvlib
import pytest

from solskin.physics.building.window import clear_glazing, rated_glazing
from solskin.physics.optics import diffuse_mean, make_modifiers, tabulate_iam


@pytest.mark.parametrize("tilt", [20, 45, 90])
def test_diffuse_modifiers_are_marions_in_pvlib(tilt):
    optics, expected = (
        make_modifiers(tabulate_iam(pvlib.iam.physical), tilt),
        pvlib.iam.marion_diffuse("physical", tilt),
    )
    assert (optics["sky"], optics["ground"]) == pytest.approx((expected["sky"], expected["ground"]), abs=0.003)


def test_two_clear_panes_pass_what_two_of_ashrae_140s_must():
    glazing = clear_glazing(2)
    assert glazing.transmitted[-1] == pytest.approx(0.834**2 / (1 - 0.075**2), abs=0.001)
    assert 0.8 < diffuse_mean(glazing.transmitted) / glazing.transmitted[-1] < 0.9


@pytest.mark.parametrize(("u_value", "shgc"), [(0.5, 0.05), (1.4, 0.55), (4, 0.6), (6.9, 0.9)])
def test_rated_glazing_makes_no_light(u_value, shgc):
    glazing = rated_glazing(u_value, shgc)
    assert 0 < glazing.transmitted[-1] <= shgc
    assert (glazing.transmitted + glazing.absorbed_inside + glazing.absorbed_outside).max() <= 1 + 1e-9
