"""Solar heat saves what the model's own plant would have burnt."""

import tomllib

import pytest

from solskin import InputError
from solskin.simulation.run_record import filled_case_files
from tests.engines.energyplus.trials import prepared, reported, trial
from validation import plants
from validation.plants import PLANTS, saved_kwh, solar_heated


@pytest.mark.parametrize("name", PLANTS)
def test_space_heat_is_credited_at_the_plants_efficiency(name, tmp_path):
    edit, carrier, efficiency = PLANTS[name]
    result = solar_heated(edit, tmp_path)
    summary = result.summary
    assert summary["solar_heat_kwh"] > 3000
    assert saved_kwh(summary, carrier) == pytest.approx(summary["solar_heat_kwh"] / efficiency, rel=0.02)
    assert carrier == "gas" or summary["gas_kwh"] == summary["gas_ref_kwh"]
    assert result.hourly[f"{carrier}_kwh"].min() > -1e-9
    if edit is plants.boiler_and_cylinder:
        assert saved_kwh(summary, "gas") == pytest.approx(plants.saved_when_given_the_heat(result, tmp_path), rel=0.1)


WATER = {
    "taps on a loop": (lambda text: plants.boiler(text) + plants.TAPS, "propane", 0.7, 4e-6 * 40),
    "a cylinder on the boiler": (plants.boiler_and_cylinder, "gas", 0.9, 1e-5 * 39),
    "a tap on no loop": (
        lambda text: f"{text}{plants.TEMPERATURES}WaterUse:Equipment,Tap,,4e-6,Always,At 50,At 60,At 10;",
        *("gas", 0.85, 4e-6 * 40),
    ),
}


@pytest.mark.parametrize("name", WATER)
def test_hot_water_is_the_models_own(name, tmp_path):
    edit, carrier, efficiency, flow_times_rise = WATER[name]
    result = solar_heated(edit, tmp_path, "hot_water")
    summary = result.summary
    assert summary["hot_water_kwh"] == pytest.approx(flow_times_rise * 4180 * 8760, rel=0.03)
    assert 0.3 < summary["solar_heat_kwh"] / summary["hot_water_kwh"] < 1
    assert saved_kwh(summary, carrier) == pytest.approx(summary["solar_heat_kwh"] / efficiency, rel=0.02)
    assert not any(entry.startswith("hot_water.litres") for entry in summary["assumptions"])
    assert not {"litres_per_day", "profile"} & set(
        tomllib.loads(filled_case_files(result._run)["case.toml"])["hot_water"]
    )


def test_stated_draws_come_on_top_and_a_bare_table_beside_pv_adds_nothing(tmp_path):
    stated = trial(tmp_path, edit=plants.boiler_and_cylinder, changes={"hot_water.litres_per_day": 100})
    assert stated.energies.hot_water.sum() > 1000
    assert any("on top of the model's own water use" in note for note in stated.notes)
    assert trial(tmp_path, edit=plants.boiler_and_cylinder, changes={"hot_water": {}}).energies.hot_water is None
    with pytest.raises(InputError, match=r"store\.backup"):
        solar_heated(plants.boiler_and_cylinder, tmp_path, "hot_water", **{"store.backup": "in-store"})


def test_a_load_on_the_plant_is_no_heating_of_the_zone(either_engine, tmp_path):
    def process(text):
        load = "LoadProfile:Plant,Bath,Bath in,Bath out,Watts,1e-4,Always;Schedule:Constant,Watts,,2000;"
        heating = plants.loop("Heating", plants.BOILER, plants.RADIATOR, ("LoadProfile:Plant", "Bath", "Bath"))
        return plants.with_radiator(text, plants.BOILER_OBJECT, load, heating)

    outcome = trial(tmp_path, edit=process)
    zone = reported(outcome)["ROOM,Zone Air System Sensible Heating Energy"] / 3.6e6
    assert outcome.energies.heating.sum() == pytest.approx(zone, rel=1e-6)


def test_a_fuel_without_a_price_is_refused_before_the_run(tmp_path):
    with pytest.raises(InputError, match=r"carrier\.other_fuel1: the model burns OtherFuel1"):
        prepared(tmp_path, edit=lambda text: plants.boiler(text).replace("NaturalGas", "OtherFuel1"))
