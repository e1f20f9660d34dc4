"""A cached reference is checked, and a meter that is missing is never read as zero."""

import pytest

from solskin import SimulationError, simulate, sweep
from solskin.bundled import example_cases
from solskin.engines.energyplus.run.engine_run import EngineRun
from solskin.engines.energyplus.run.meters import Meters
from tests.engines.energyplus.trials import model_case, trial
from tests.samples import DAMAGE, change_in_place, written

SCHEDULE = "Schedule:File, Use, , use.csv, 1, 0; ElectricEquipment, Tills, Room, Use, EquipmentLevel, 1000;"


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SOLSKIN_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_an_emptied_meter_file_is_made_again_with_a_note(cache):
    sound = simulate(example_cases()["shop"]).summary
    DAMAGE["emptied"](next(cache.rglob("eplusout.mtr")))
    again = simulate(example_cases()["shop"]).summary
    assert again["warnings"].pop() == "The cached run of the reference was damaged, so it was run again."
    assert again == sound


@pytest.mark.parametrize("name", ["eplusout.mtr", "eplusout.eio", "eplusout.err", "checksums.json"])
def test_any_damage_to_a_reference_costs_only_time(name, cache, tmp_path):
    def run():
        outcome = trial(tmp_path, changes={"skin": {}}, days=2)
        return outcome.energies.heating_ref.sum(), outcome.keep_alive[0].reused, len(outcome.cache_notes)

    heating = run()[0]
    for damage in DAMAGE.values():
        damage(next(cache.rglob(name)))
        assert run() == (heating, False, 1)
    assert run() == (heating, True, 0)
    assert heating > 0


def test_a_run_that_could_not_write_its_meters_is_not_cached(cache, tmp_path, monkeypatch):
    stop = EngineRun.stop

    def stop_on_a_full_disk(run):
        stop(run)
        DAMAGE["cut short"](run.folder / "eplusout.mtr")

    monkeypatch.setattr(EngineRun, "stop", stop_on_a_full_disk)
    with pytest.raises(SimulationError, match="cut short"):
        trial(tmp_path, changes={"skin": {}}, days=2)
    assert not list(cache.rglob("eplusout.mtr"))


def test_a_byte_of_a_models_schedule_retires_its_reference(cache, tmp_path):
    def electricity():
        uses = trial(tmp_path, SCHEDULE, changes={"skin": {}}, days=2).energies.uses
        return sum(use.reference.sum() for use in uses if use.source == "electricity")

    schedule = written(tmp_path / "use.csv", ["1"] * 8760)
    before = electricity()
    change_in_place(schedule, b"1\n1", b"0\n0")
    assert electricity() == pytest.approx(before - 2)  # 1 kW for two hours


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_calibration_is_made_again(damage, cache, tmp_path):
    case = model_case(tmp_path, edit=lambda text: text.replace("Timestep,6", "Timestep,1"))

    def screened():
        with pytest.warns(UserWarning) as caught:
            table = sweep(case, {"skin.facade.gap_m": [0.02, 0.1]}, workers=1, screen=True, confirm=0)
        return table.to_json(), any("calibration for screening was damaged" in str(note.message) for note in caught)

    table, _ = screened()
    DAMAGE[damage](next(cache.rglob("calibration.pickle")))
    assert [screened(), screened()] == [(table, True), (table, False)]


def test_a_meter_that_the_engine_owes_is_an_error_and_one_without_equipment_is_zero(tmp_path):
    (run,) = trial(tmp_path, changes={"skin": {}}, days=2).keep_alive
    path = run.folder / "eplusout.mtr"
    text = path.read_text()

    def meters(content):
        path.write_text(content)
        read = Meters(8760)
        read.read_meters(run, 48)
        return read

    assert meters(text)["solskin heating"].any()
    assert not meters(text)["Coal:Facility"].any()
    with pytest.raises(SimulationError, match="did not report SOLSKIN HEATING"):
        meters(text.replace("SOLSKIN HEATING", "ANOTHER"))["solskin heating"]
    for content in ("", text[: text.rindex("End of Data")]):
        with pytest.raises(SimulationError, match="cut short"):
            meters(content)
