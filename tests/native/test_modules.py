"""Modules from the library or from a data sheet, and their efficiency in weak light."""

import json

import pytest

from solskin import InputError, load_case, simulate, sweep
from solskin.plant.modules import curves_of
from tests.samples import free_pv

CANADIAN = "Canadian_Solar_Inc__CS6P_250P"


def skin(**keys):
    return free_pv({f"skin.pv.{key}": value for key, value in keys.items()}).skin["pv"]


@pytest.mark.parametrize("name", [CANADIAN, "Canadian Solar Inc. CS6P-250P", "canadian solar inc cs6p 250p"])
def test_a_module_is_found_by_pvlibs_name_or_by_sams(name):
    found = skin(module=name)
    assert found.module == CANADIAN
    assert found.efficiency == pytest.approx(249.83 / 1549)  # the library's STC over its A_c


def test_a_near_miss_gets_suggestions():
    with pytest.raises(InputError, match=f"skin.pv.module: .*{CANADIAN}.*solskin modules"):
        skin(module="Canadien Solar CS6P-250P")


def test_a_data_sheet_gives_the_efficiency_and_its_slips_are_refused():
    sheet = {"power_w": 400, "width_m": 1, "height_m": 2}
    assert skin(module=sheet).efficiency == 0.2
    with pytest.raises(InputError, match=r"skin.pv.module.power_w: .*efficiency of 0.2%"):
        skin(module=sheet | {"power_w": 4})
    with pytest.raises(InputError, match=r"skin.pv.module.width_m: 1000 is out of range"):
        skin(module=sheet | {"width_m": 1000})


def test_stated_keys_win_over_the_library():
    own = skin(module=CANADIAN, efficiency=0.1, weak_light=0.9, temp_coefficient=-0.002)
    relative, temp_coefficient = curves_of(own)
    assert (own.efficiency, relative.at(1), temp_coefficient.at(0.5)) == (0.1, 1, -0.002)
    assert relative.at(0.2) == pytest.approx(0.9)


def test_the_default_curve_lies_among_sandias_modules():
    """Sandia's flash tests of 2019. At 400 W/m² and above, only their mean is at hand."""
    curve = curves_of(skin()).relative
    assert 0.896 < curve.at(0.1) < 0.957
    assert 0.940 < curve.at(0.2) < 0.983
    assert [curve.at(suns) for suns in (0.4, 0.6, 0.8)] == pytest.approx([0.986, 0.996, 1], abs=0.001)


def test_weak_light_costs_a_north_wall_more_than_a_roof():
    def kept(tilt, azimuth):
        case = free_pv({"skin.pv.tilt_deg": tilt, "skin.pv.azimuth_deg": azimuth})
        real, flat = sweep(case, {"skin.pv.weak_light": [0.96, 1]}, workers=1).pv_kwh
        return real / flat

    assert 0.88 < kept(90, 0) < 0.94
    assert 0.975 < kept(30, 180) < 0.99


def test_a_library_module_is_no_assumption_and_its_record_repeats_the_run(tmp_path):
    result = simulate(free_pv({"skin.pv.module": CANADIAN}))
    listed = " ".join(result.summary["assumptions"])
    assert not any(f"pv.{key}" in listed for key in ("efficiency", "weak_light", "temp_coefficient"))
    result.write(tmp_path)
    assert simulate(load_case(tmp_path / "case.toml")).summary["pv_kwh"] == result.summary["pv_kwh"]


def test_the_command_searches_the_library(solskin_cli):
    assert CANADIAN in solskin_cli("modules", "canadian", "CS6P-250").stdout
    assert {module["technology"] for module in json.loads(solskin_cli("modules", "cdte", "--json").stdout)} == {"CdTe"}
