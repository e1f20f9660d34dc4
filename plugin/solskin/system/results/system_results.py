"""What an engine must trace of the plant, and what it then adds to its outcome."""

from solskin.system.batch import FieldAddress
from solskin.system.build.solar_system import SolarSystem
from solskin.system.results.air_results import air_traces
from solskin.system.results.heat_results import heat_traces, read_heat
from solskin.system.results.outcome import Outcome
from solskin.system.results.readings import Readings
from solskin.system.results.skin_results import read_skins, skin_traces


def system_traces(system: SolarSystem, detail: bool) -> list[FieldAddress]:
    """With `detail`, all hourly results; without, only what the appraisal needs."""
    return (
        skin_traces(system, detail)
        + air_traces(system)
        + (heat_traces(system, detail) if system.records.systems else [])
    )


def read_system(system: SolarSystem, readings: Readings, outcome: Outcome, detail: bool) -> None:
    """The host's loads must be in the outcome already."""
    outcome.derived |= system.derived
    outcome.notes += system.notes
    if system.patches:
        read_skins(system, readings, outcome, detail)
    if system.records.systems:
        read_heat(system, readings, outcome, detail)
