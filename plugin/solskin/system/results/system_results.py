"""What an engine must trace of the solar system, and what it then adds to its outcome."""

from solskin.system.batch import FieldAddress
from solskin.system.build.solar_system import SolarSystem
from solskin.system.results.air_results import air_fields_to_trace
from solskin.system.results.heat_results import add_heat_results, heat_fields_to_trace
from solskin.system.results.outcome import Outcome
from solskin.system.results.readings import Readings
from solskin.system.results.skin_results import add_skin_results, skin_fields_to_trace


def system_fields_to_trace(system: SolarSystem, detail: bool) -> list[FieldAddress]:
    """List the fields to trace: with `detail` for all hourly results, and without it only for the appraisal."""
    traces = skin_fields_to_trace(system, detail) + air_fields_to_trace(system)
    return traces + (heat_fields_to_trace(system, detail) if system.records.systems else [])


def add_system_results(system: SolarSystem, readings: Readings, outcome: Outcome, detail: bool) -> None:
    """Add the skins' and the heat system's results to an outcome, which must hold the building's loads already."""
    outcome.derived |= system.derived
    outcome.notes += system.notes
    if system.patches:
        add_skin_results(system, readings, outcome, detail)
    if system.records.systems:
        add_heat_results(system, readings, outcome, detail)
