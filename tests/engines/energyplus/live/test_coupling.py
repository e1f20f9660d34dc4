"""The co-simulation, with the real engine."""

import csv

import pytest

from solskin import load_case, simulate
from tests.samples import COLLECTOR, epw_lines, made_up_year, written
from validation import engines
from validation.box import PV, WALLS, box_case, plain_run, run_period_values
from validation.doe import small_office
from validation.engines import as_idf, figures


def folder_of(result, side):
    return result._run.outcome.folders[side]


def design_loads(folder, kind):
    with open(folder / "eplusout.eio", encoding="utf-8") as stream:
        return {
            row[1].strip(): float(row[3])
            for row in csv.reader(stream)
            if row[0] == " Zone Sizing Information" and kind in row[2]
        }


def test_the_small_offices_reference_is_a_plain_run_and_its_sizing_sees_the_skin(tmp_path):
    idf = small_office(tmp_path)
    original = idf.read_bytes()
    # Bonded to the wall, a collector insulates it, which no default boundary would do by this little.
    skins = {"south": PV, "north": {"kind": "thermal", "on": "north", "preset": "flat-plate", "back_resistance": 1}}
    result = simulate(
        load_case(
            {"weather": "sample:chicago", "building": {"idf": idf}, "skin": skins, "hot_water": {"litres_per_day": 0}}
        )
    )
    metered = written(
        tmp_path / "metered.idf",
        [idf.read_text(), *(f"Output:Meter,{f}:Facility,RunPeriod;" for f in ("Electricity", "NaturalGas"))],
    )
    plain_run(metered, "sample:chicago", tmp_path)
    plain = run_period_values(tmp_path, "eplusout.mtr")
    assert result.summary["electricity_ref_kwh"] == pytest.approx(plain["Electricity:Facility"] / 3.6e6, rel=1e-3)
    assert result.summary["gas_ref_kwh"] == pytest.approx(plain["NaturalGas:Facility"] / 3.6e6, rel=1e-3)
    assert idf.read_bytes() == original

    bare, clad = (design_loads(folder_of(result, side), "Heating") for side in ("reference", "variant"))
    assert 0.98 < clad["PERIMETER_ZN_1"] / bare["PERIMETER_ZN_1"] < 1.01  # undriven, it falls by a quarter
    assert 0.8 < clad["PERIMETER_ZN_3"] / bare["PERIMETER_ZN_3"] < 0.95
    bare, clad = (design_loads(folder_of(result, side), "Cooling") for side in ("reference", "variant"))
    assert 0.8 < clad["PERIMETER_ZN_1"] / bare["PERIMETER_ZN_1"] < 0.999  # shaded from the design day's sun


@pytest.mark.parametrize("skin", [PV, engines.THERMAL], ids=["pv", "thermal"])
@pytest.mark.parametrize(
    ("weather", "wall"), [("sample:miami", "heavy"), ("sample:chicago", "light"), ("sample:chicago", "heavy")]
)
def test_both_engines_agree(weather, wall, skin, tmp_path):
    own, coupled = engines.both_engines(weather, WALLS[wall], skin, tmp_path)
    assert coupled["yield"] == pytest.approx(own["yield"], rel=0.03)
    for key in ("heating_effect", "cooling_effect"):
        assert coupled[key] == pytest.approx(own[key], rel=0.15, abs=15)


@pytest.mark.parametrize("wall", [*WALLS.values(), [{"resistance": 1.5}]], ids=[*WALLS, "massless"])
def test_the_skins_heat_is_energyplus_own_conduction(wall, either_engine, tmp_path):
    name = "Surface Outside Face Conduction Heat Transfer Energy"
    case = as_idf(
        box_case(wall=wall, skin=PV), tmp_path, lambda text: f"{text}Output:Variable,South Wall,{name},RunPeriod;"
    )
    result = simulate(case)
    outwards = run_period_values(folder_of(result, "variant"))[f"SOUTH WALL,{name}"] / 3.6e6
    assert -outwards == pytest.approx(
        result.hourly.skin_to_wall_kwh.sum(), abs=0.005 * result.hourly.skin_to_wall_kwh.abs().sum()
    )
    assert result.summary["balance_error"] < 0.005


def test_two_skins_and_a_window_share_a_wall(either_engine, tmp_path):
    box = box_case("sample:chicago", window_to_wall=0.3, glazing="double-clear", rotation_deg=20)
    skins = {"a": PV | {"coverage": 0.45}, "b": engines.THERMAL, "free": COLLECTOR}
    case = load_case(box, {"skin": skins, "hot_water": {}})
    own, coupled = simulate(case).summary, simulate(as_idf(case, tmp_path)).summary
    assert coupled["area_m2"] == pytest.approx(0.75 * 21 + 6, rel=1e-3)
    for key in ("pv_kwh", "solar_heat_kwh", "store_loss_kwh"):
        assert coupled[key] == pytest.approx(own[key], rel=0.03)
    assert figures(coupled)["heating_effect"] == pytest.approx(figures(own)["heating_effect"], rel=0.15)


def test_a_multiplied_zone_counts_as_often(tmp_path):
    grouped = "Zone,Room,0,0,0,0,1,2;ZoneList,Floors,Room;ZoneGroup,Stack,Floors,3;"
    once, often = (
        simulate(as_idf(box_case(skin=PV), tmp_path, lambda text, z=zone: text.replace("Zone,Room;", z))).summary
        for zone in ("Zone,Room;", grouped)
    )
    for key in ("area_m2", "pv_kwh", "cooling_ref_kwh", "saving_cooling", "investment"):
        assert often[key] == pytest.approx(6 * once[key], rel=1e-3)


def test_infiltration_by_wall_area_still_counts_the_clad_wall(tmp_path):
    def leaky(method):
        return lambda text: text.replace("AirChanges/Hour,,,,0.0,", method)

    by_area, by_flow = (
        simulate(as_idf(box_case("sample:chicago", skin=PV | {"coverage": 0.5}), tmp_path, leaky(method))).summary
        for method in ("Flow/ExteriorWallArea,,,0.001,,", "Flow/Zone,0.12,,,,")
    )
    assert by_area["heating_kwh"] == pytest.approx(by_flow["heating_kwh"], rel=1e-4)
    assert by_area["heating_kwh"] > 45_000


def test_a_leap_year_daylight_saving_a_short_run_period_and_a_time_shift(tmp_path):
    weather = {
        "file": written(tmp_path / "a.epw", epw_lines(made_up_year(year=2020, sun_later_min=30))),
        "time_shift_min": 30,
    }
    case = box_case(weather, skin=PV | {"on": "east"})
    summer_time = "RunPeriodControl:DaylightSavingTime,3/29,10/25;"
    coupled = simulate(as_idf(case, tmp_path, lambda text: text.replace("1,1,,12,31,", "6,1,,6,30,") + summer_time))
    own = simulate(case)
    assert len(coupled.hourly) == 8784
    assert coupled.hourly.pv_kwh.corr(own.hourly.pv_kwh) > 0.99
    assert coupled.hourly.heating_ref_kwh.corr(own.hourly.heating_ref_kwh) > 0.995
    assert "the run period became one whole year; the year became 2012" in " ".join(coupled.summary["warnings"])


def test_other_weather_is_converted(tmp_path):
    from tests.weather.test_formats import tmy3

    case = box_case(written(tmp_path / "a.csv", tmy3(made_up_year())), skin=PV)
    coupled = simulate(as_idf(case, tmp_path)).summary
    assert coupled["heating_ref_kwh"] == pytest.approx(simulate(case).summary["heating_ref_kwh"], rel=0.02)
    assert "converted" in " ".join(coupled["warnings"])


def test_the_models_own_generator_is_not_ours(tmp_path):
    generator = """
    Generator:Photovoltaic,Old,Roof,PhotovoltaicPerformance:Simple,Cells,Decoupled,1,1;
    PhotovoltaicPerformance:Simple,Cells,0.9,Fixed,0.2;
    ElectricLoadCenter:Generators,List,Old,Generator:Photovoltaic,20000,Always;
    ElectricLoadCenter:Inverter:Simple,Inverter,Always,,0,0.95;
    ElectricLoadCenter:Distribution,Panel,List,Baseload,0,,,DirectCurrentWithInverter,Inverter;
    """
    alone, beside = (
        simulate(as_idf(box_case(skin=PV), tmp_path, lambda text, g=g: text + g)).summary for g in ("", generator)
    )
    for key in ("pv_kwh", "electricity_ref_kwh", "primary_saving_kwh"):
        assert beside[key] == pytest.approx(alone[key], rel=1e-6)
    assert beside["self_consumed_kwh"] < 0.1 * alone["self_consumed_kwh"]


def test_solar_space_heat_saves_the_models_own_fuel(either_engine, tmp_path):
    def electric(text):
        heater = "ZoneHVAC:Baseboard:Convective:Electric,Heater,Always,HeatingDesignCapacity,50000,,,1;"
        kept = [line for line in text.splitlines() if not line.startswith("ZoneHVAC:IdealLoads")]
        return (
            "\n".join(kept)
            .replace("ZoneHVAC:IdealLoadsAirSystem,Ideal", "ZoneHVAC:Baseboard:Convective:Electric,Heater")
            .replace("Equipment,Supply,,", "Equipment,,,")
            + heater
        )

    case = load_case(box_case("sample:chicago"), {"skin.wall": engines.THERMAL, "space_heating": {}})
    summary = simulate(as_idf(case, tmp_path, electric)).summary
    assert summary["saving_solar_heat"] == pytest.approx(0.24 * summary["solar_heat_kwh"], rel=1e-6)
    assert summary["solar_heat_kwh"] > 1000
    assert summary["gas_kwh"] is None
    assert summary["lcoh_conventional"] == pytest.approx(0.24)
