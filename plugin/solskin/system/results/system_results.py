"""What an engine must trace of the plant, and what it then adds to its outcome."""

from solskin.system.batch import Address
from solskin.system.build.solar_system import Plant
from solskin.system.results.air_results import air_traces
from solskin.system.results.heat_results import heat_traces, read_heat
from solskin.system.results.outcome import Outcome
from solskin.system.results.readings import Readings
from solskin.system.results.skin_results import read_skins, skin_traces


def plant_traces(plant: Plant, detail: bool) -> list[Address]:
    """With `detail`, all hourly results; without, only what the appraisal needs."""
    return (
        skin_traces(plant, detail) + air_traces(plant) + (heat_traces(plant, detail) if plant.assembly.systems else [])
    )


def read_plant(plant: Plant, readings: Readings, outcome: Outcome, detail: bool) -> None:
    """The host's loads must be in the outcome already."""
    outcome.derived |= plant.derived
    outcome.notes += plant.notes
    if plant.patches:
        read_skins(plant, readings, outcome, detail)
    if plant.assembly.systems:
        read_heat(plant, readings, outcome, detail)
