import numpy as np
import pytest

from solskin.physics.skin.closed_cavity import make_cavity, nusselt_iso15099


def nusselt(tilt, rayleigh, aspect):
    """The standard's tilt is 0 for a level cavity that is heated from below, as under a cool skin on a roof."""
    cavity = np.rec.array(np.array([make_cavity(tilt, aspect)]))[0]
    return nusselt_iso15099(cavity, rayleigh, 1.0)


@pytest.mark.parametrize(
    ("rayleigh", "aspect", "expected"),
    [
        (3638.21667, 83.3333, (1.404743, 1.080057, 1.057030, 1.026918, 1.019363)),
        (4633340.887, 10, (10.268098, 11.597550, 11.439853, 11.233633, 8.361460)),
    ],
)
def test_nusselt_numbers_are_those_of_lbnl_windows_calcengine(rayleigh, aspect, expected):
    assert [nusselt(tilt, rayleigh, aspect) for tilt in (30, 60, 73, 90, 134)] == pytest.approx(expected, rel=1e-5)


def test_regimes_meet_without_a_jump():
    by_rayleigh = nusselt(90, np.geomspace(1, 1e8, 20_000), 40)
    by_tilt = np.array([nusselt(tilt, 2e4, 40) for tilt in np.linspace(0, 180, 1801)])
    assert by_rayleigh[0] == pytest.approx(1, abs=1e-6)
    assert np.abs(np.diff(np.log(by_rayleigh))).max() < 1e-3
    assert np.abs(np.diff(np.log(by_tilt))).max() < 5e-3
