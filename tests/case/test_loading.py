import contextlib
import json
import math
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solskin import Case, InputError, load_case, simulate
from solskin.bundled import example_cases
from tests.samples import COLLECTOR, FREE_PV, heater, saved, written
from tests.weather.test_repairs import damage, damaged
from validation.box import PV, box_case

BOX_FAULTS = [
    ({"skin.facade.gap": 0.1}, r"skin\.facade\.gap: .*Did you mean 'gap_m'"),
    ({"bulding.length_m": 3}, "bulding: .*Did you mean 'building'"),
    ({"skin.facade.efficiency": 18}, r"skin\.facade\.efficiency: .*for 18 %, write 0\.18"),
    ({"skin.facade.efficiency": "0,18"}, r"efficiency: '0,18' is not a number"),
    ({"building.length_m": math.nan}, r"building\.length_m: nan is not a number"),
    ({"building.length_m": True}, "length_m: True is not a number"),
    ({"building.heating_setpoint_c": 30}, "heating_setpoint_c: 30 °C is above cooling_setpoint_c"),
    ({"skin.second": PV | {"coverage": 0.5}}, r"skin\.second\.coverage: .*150\.0%"),
    ({"skin.facade.area_m2": 31}, r"skin\.facade\.area_m2: .*30\.0 m²"),
    ({"skin.facade.on": "souht"}, r"skin\.facade\.on: .*Did you mean 'south'"),
    ({"skin.facade.tilt_deg": 30}, "tilt_deg: A skin with `on`"),
    ({"skin.facade.kind": "wind"}, r"skin\.facade\.kind: "),
    ({"weather": "nowhere.epw"}, r"weather: there is no file .*nowhere\.epw"),
    ({"weather": "sample:maimi"}, "Did you mean 'sample:miami'"),
    ({"building.wall.0.conductivity": 0}, r"building\.wall\.0\.conductivity: 0 is out of range"),
    ({"building.wall.3.density": 1}, "index from 0 to 0"),
    ({"building.wall": [{"resistance": 1}] * 31}, r"building\.wall: .*limit is 30"),
    ({"building.terrain": "moon"}, r"building\.terrain: 'moon' is not a choice"),
    ({"building.glazing": {"u_value": 1}}, r"building\.glazing\.shgc: this key is missing"),
    ({"economics.years": 1000}, r"economics\.years: .*from 1 to 100"),
    ({"economics.discount_rate": 3}, r"for 3 %, write 0\.03"),
    ({"economics.inflation": 0.02}, "nominal"),
    ({"carrier.electrcity.price": 1}, "Did you mean 'electricity'"),
    ({"supply.heating_efficiency": 3}, "heating_cop"),
    ({"store": {}}, "store: No thermal or pvt skin"),
    ({"skin.facade.gap_m": 50}, "Lengths are in metres"),
    ({"skin.facade.temp_coefficient": -0.4}, r"write -0\.004"),
    ({"skin.fasade.gap_m": 0.1}, "no such skin. Did you mean 'facade'"),
    ({"carrier.electricity.price": "tariff.csv"}, "for a file, give a table"),
    ({"supply.base_load_kw": pd.Series(1, pd.date_range("2022-07-01", periods=8760, freq="h"))}, "from 1 January"),
    ({"format": 2}, "Upgrade"),
]
HEAT_FAULTS = [
    ({"skin.field.eta0": 74}, r"skin\.field\.eta0: .*0\.74"),
    ({"skin.field.a1": -1}, r"skin\.field\.a1"),
    ({"skin.field.a5": 7.3}, r"skin\.field\.a5: .*7300"),
    ({"skin.field.a3": 2}, r"skin\.field\.a3: .*2013"),
    ({"skin.field.iam": [1, 0.9]}, r"skin\.field\.iam: there are 2 modifiers for 9"),
    ({"skin.field.back_resistance": 0.1}, "back alone would lose more"),
    ({"store.max_temp_c": 40}, r"hot_water\.setpoint_c: 45 °C is above store\.max_temp_c"),
    ({"hot_water": None}, r"skin\.field: this skin has nothing to heat"),
    ({"hot_water.mains_c": 50}, r"hot_water\.mains_c"),
    ({"space_heating": {}}, "space_heating: no heated"),
]


@pytest.mark.parametrize(("overrides", "message"), BOX_FAULTS + HEAT_FAULTS)
def test_bad_input_names_the_file_the_key_and_the_mend(overrides, message, tmp_path):
    is_heat = message in [text for _, text in HEAT_FAULTS]
    path = saved(heater() if is_heat else box_case(skin=PV), tmp_path / "my.toml")
    with pytest.raises(InputError, match=rf"my\.toml: .*{message}"):
        simulate(load_case(path, overrides))


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"carrier.electricity.price": 24}, "not in cents"),
        ({"economics.co2_price_per_kg": 80}, "per tonne"),
        ({"carrier.district_heat.price": 0.03}, "Nothing uses carrier.district_heat"),
        ({"building.heating_setback_c": 16}, "no effect"),
    ],
)
def test_valid_but_doubtful_input_warns(overrides, message):
    assert message in " ".join(simulate(load_case(box_case(skin=PV), overrides)).summary["warnings"])


def test_a_case_that_the_first_release_wrote_still_runs():
    summary = simulate(Path(__file__).with_name("format-1.toml")).summary
    assert None not in (summary["lcoh"], summary["lcoe"], summary["energy_payback_years"])


def test_a_case_can_be_built_in_python():
    assert simulate(Case(weather="sample:miami", skin={"a": FREE_PV})).summary["area_m2"] == 10
    with pytest.raises(InputError, match=r"skin\.a\.area_m2"):
        Case(weather="sample:miami", skin={"a": {"kind": "pv"}})


def test_overrides_leave_the_original_and_refill_dependent_defaults():
    case = heater()
    changed = load_case(case, {"skin.field.preset": "evacuated-tube", "hot_water": {"setpoint_c": 50}})
    assert (case.skin["field"].a1, changed.skin["field"].a1) == (3.5, 1.0)
    assert load_case(changed, {"skin.field": COLLECTOR, "hot_water": {}}) == case


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_case_as_windows_saves_it(encoding, tmp_path):
    (tmp_path / "new données").mkdir()
    written(tmp_path / "new données" / "tariff.csv", ["kWh"] + ["2"] * 8760)
    text = ['name = "Façade"', "[given]", r'pv_kwh = { file = ".\new données\tariff.csv", column = "KWH" }']
    summary = simulate(written(tmp_path / "a.toml", text, encoding, "\r\n")).summary
    assert (summary["name"], summary["pv_kwh"]) == ("Façade", 17520)
    assert any("Windows-1252" in warning for warning in summary["warnings"]) == (encoding == "cp1252")


def test_broken_toml_names_its_line(tmp_path):
    with pytest.raises(InputError, match=r"line 2.*'gap_m = 0,1'.*decimals with a point"):
        load_case(written(tmp_path / "a.toml", ["[skin.a]", "gap_m = 0,1"]))


@given(
    name=st.sampled_from(["office", "house", "solar-wall", "streicher-1"]),
    edits=st.lists(damage, min_size=1, max_size=3),
)
def test_a_damaged_case_gives_a_result_or_our_own_error(name, edits, tmp_path_factory):
    lines = damaged(example_cases()[name].read_text(encoding="utf-8").splitlines(), edits)
    with contextlib.suppress(InputError):
        summary = simulate(written(tmp_path_factory.getbasetemp() / "damaged.toml", lines)).summary
        assert json.dumps(summary, allow_nan=False)


def test_an_entry_of_a_default_list_can_be_set_from_a_file_and_beside_other_keys():
    changes = {"building.length_m": 30, "building.wall.0.thickness_m": 0.21, "building.roof.0.thickness_m": 0.11}
    for source in (example_cases()["us-office"], load_case(example_cases()["us-office"])):
        building = load_case(source, changes).building
        assert (building.length_m, building.wall[0].thickness_m, building.roof[0].thickness_m) == (30, 0.21, 0.11)
    with pytest.raises(InputError, match="no list 'walls'"):
        load_case(example_cases()["us-office"], {"building.walls.0.thickness_m": 0.2})
