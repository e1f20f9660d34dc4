"""The skins' readings as energies and temperatures."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from solskin.arrays import Numbers, Values
from solskin.case.fields import filled
from solskin.case.tables.pv_keys import CellKeys
from solskin.scene.layout.reference_cladding import on_unstated_reference
from solskin.system.batch import Address
from solskin.system.build.solar_system import Placed, Plant
from solskin.system.results.annual_yields import PatchYear
from solskin.system.results.inverters import Bank, banks_of
from solskin.system.results.outcome import Outcome
from solskin.system.results.readings import Readings

_DETAIL = ("irradiance", "on_cells", "temp_cell", "temp_gap", "temp_wall", "wall_heat")


def skin_traces(plant: Plant, detail: bool) -> list[Address]:
    traced = []
    for index, patch in plant.placed:
        names = ("electricity",) if isinstance(patch.skin, CellKeys) else ()
        traced += [("skins", index, f"sums.{name}") for name in (*names, *(_DETAIL if detail else ()))]
    return traced


def _placed(plant: Plant, name: str | None) -> list[Placed]:
    return [entry for entry in plant.placed if name in (None, entry.patch.name)]


def _with_cells(placed: Sequence[Placed]) -> list[Placed]:
    return [entry for entry in placed if isinstance(entry.patch.skin, CellKeys)]


def _area(placed: Sequence[Placed]) -> float:
    return sum(patch.area_m2 for _, patch in placed)


def _mean(readings: Readings, placed: Sequence[Placed], quantity: str) -> Numbers:
    return readings.mean_by_area("skins", {index: patch.area_m2 for index, patch in placed}, quantity)


class Made(NamedTuple):
    """A skin's electricity, in kW by the hour."""

    direct: Numbers
    alternating: Numbers
    fed: Numbers  # DC, by all that share its inverters
    bank: Bank


def _share(part: Values, whole: Numbers) -> Numbers:
    return np.asarray(part / np.maximum(whole, 1e-30))


def _areas(plant: Plant) -> dict[str, float]:
    return {name: _area(_placed(plant, name)) for name in plant.case.skin}


def _electricity(plant: Plant, readings: Readings, banks: list[Bank]) -> dict[str, Made]:
    """Skins that share inverters share their output by what each feeds in."""
    made = {}
    for bank in banks:
        owns = {name: _placed(plant, name) for name in bank.kwp}
        direct = {name: _area(own) / 1000 * _mean(readings, own, "electricity") for name, own in owns.items()}
        fed = reduce(np.add, direct.values())
        alternating = bank.alternating_kw(fed)
        for name, own in direct.items():
            made[name] = Made(own, alternating if own is fed else alternating * _share(own, fed), fed, bank)
    return made


def probe_traces(plant: Plant) -> list[Address]:
    """What `probes` needs, beyond the detailed traces."""
    return [("skins", index, "sums.temp_back") for index, _ in plant.placed]


def probes(plant: Plant, readings: Readings) -> dict[str, Numbers]:
    """What sensors on the skins would show, by the names of measurements."""
    placed, columns = plant.placed, skin_columns(plant, readings)
    found: dict[str, Numbers] = {
        name: columns[name] for name in ("temp_cell", "temp_gap", "temp_wall") if name in columns
    }
    found |= {"irradiance": columns["poa_global"], "temp_module": _mean(readings, placed, "temp_back")}
    if hosted := [entry for entry in placed if entry.patch.host]:
        found["heat_flux"] = _mean(readings, hosted, "wall_heat")
    if cells := _with_cells(placed):
        found["dc_power"] = _area(cells) * _mean(readings, cells, "electricity")
        made = _electricity(plant, readings, banks_of(plant.case, _areas(plant)))
        found["electricity"] = 1000 * reduce(np.add, (own.alternating for own in made.values()))
    return found


def skin_columns(plant: Plant, readings: Readings, name: str | None = None) -> dict[str, Numbers]:
    """Of one skin or of all: means by area, each over the patches that have such a thing."""
    placed = _placed(plant, name)
    hosted = [entry for entry in placed if entry.patch.host]
    with_gap = [entry for entry in hosted if entry.patch.skin.gap_m]
    columns = {"poa_global": _mean(readings, placed, "irradiance"), "temp_cell": _mean(readings, placed, "temp_cell")}
    if cells := _with_cells(placed):
        columns["poa_effective"] = _mean(readings, cells, "on_cells")
    if with_gap:
        columns["temp_gap"] = _mean(readings, with_gap, "temp_gap")
    if hosted:
        columns["temp_wall"] = _mean(readings, hosted, "temp_wall")
        columns["skin_to_wall_kwh"] = _mean(readings, hosted, "wall_heat") * _area(hosted) / 1000
    return columns


def _sun_kwh_m2(readings: Readings, placed: Sequence[Placed]) -> float:
    sun = sum(patch.area_m2 * readings.total("skins", index, "irradiance") for index, patch in placed)
    return sun / _area(placed) / 1000


def _pv_figures(plant: Plant, readings: Readings, made: Sequence[Made]) -> dict[str, float]:
    """The performance ratio is that of IEC 61724-1: the AC over what the rating promises of the sun in the plane."""
    direct, alternating = sum(own.direct.sum() for own in made), sum(own.alternating.sum() for own in made)
    kwp = promised = 0.0
    for index, patch in plant.placed:
        if isinstance(patch.skin, CellKeys):
            kwp += (own := filled(patch.skin.efficiency) * patch.area_m2)
            promised += own * readings.total("skins", index, "irradiance") / 1000
    figures = {"pv_kwp": kwp, "pv_dc_kwh": direct}
    if kwp and promised:
        figures |= {"specific_yield_kwh_kwp": alternating / kwp, "performance_ratio": alternating / promised}
    return figures


def _patch_year(readings: Readings, placed: Placed, made: Made | None) -> PatchYear:
    index, patch = placed
    sums = (readings.total("skins", index, name) * patch.area_m2 / 1000 for name in PatchYear._fields[1:-3])
    unclipped = alternating = 0.0
    if made:
        direct = readings.hourly("skins", index, "electricity") * patch.area_m2 / 1000
        unclipped = float(direct @ np.minimum(_share(made.bank.dc_limit_kw, made.fed), 1))
        alternating = float(direct @ _share(made.alternating, made.direct))
    return PatchYear._make((patch, *sums, unclipped, alternating, readings.after["skins"]["peak_temp"][index]))


def read_skins(plant: Plant, readings: Readings, outcome: Outcome, detail: bool) -> None:
    energies = outcome.energies
    energies.skin_areas = _areas(plant)
    energies.area_m2 = sum(energies.skin_areas.values())
    banks = banks_of(plant.case, energies.skin_areas)
    made = _electricity(plant, readings, banks)
    for bank in banks:
        outcome.notes += bank.doubts()
        energies.inverters |= bank.units_by_skin()
    energies.on_unstated_reference = on_unstated_reference([patch for _, patch in plant.placed])
    if made:
        energies.pv = reduce(np.add, (own.alternating for own in made.values()))
        outcome.figures |= _pv_figures(plant, readings, list(made.values()))

    peaks, wall_peaks = readings.after["skins"]["peak_temp"], readings.after["skins"]["peak_temp_wall"]
    outcome.figures["irradiation_kwh_m2"] = _sun_kwh_m2(readings, plant.placed)
    outcome.figures["peak_skin_c"] = max(peaks[index] for index, _ in plant.placed)
    if walls := [wall_peaks[index] for index, patch in plant.placed if patch.host]:
        outcome.figures["peak_wall_c"] = max(walls)
    if not detail:
        return
    outcome.patch_years = [_patch_year(readings, entry, made.get(entry.patch.name)) for entry in plant.placed]
    outcome.columns = skin_columns(plant, readings) | outcome.columns
    if made:
        outcome.columns["pv_dc_kwh"] = reduce(np.add, (own.direct for own in made.values()))
    for name in plant.case.skin if len(plant.case.skin) > 1 else ():
        own = {"pv_kwh": made[name].alternating} if name in made else {}
        own |= skin_columns(plant, readings, name)
        outcome.columns |= {f"skin.{name}.{key}": values for key, values in own.items()}
