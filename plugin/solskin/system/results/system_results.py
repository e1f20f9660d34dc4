"""What an engine must trace of the solar system, and what it then adds to its outcome."""

from solskin.system.batch import FieldAddress
from solskin.system.build.solar_system import SolarSystem
from solskin.system.results.air_results import air_traces
from solskin.system.results.heat_results import heat_traces, read_heat
from solskin.system.results.outcome import Outcome
from solskin.system.results.readings import Readings
from solskin.system.results.skin_results import read_skins, skin_traces


def system_traces(system: SolarSystem, detail: bool) -> list[FieldAddress]:
    """List the fields to trace: with `detail` for all hourly results, and without it only for the appraisal."""
    traces = skin_traces(system, detail) + air_traces(system)
    return traces + (heat_traces(system, detail) if system.records.systems else [])


def read_system(system: SolarSystem, readings: Readings, outcome: Outcome, detail: bool) -> None:
    """Add the skins' and the heat system's results to an outcome, which must hold the building's loads already."""
    outcome.derived |= system.derived
    outcome.notes += system.notes
    if system.patches:
        read_skins(system, readings, outcome, detail)
    if system.records.systems:
        read_heat(system, readings, outcome, detail)
