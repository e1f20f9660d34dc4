"""The skins' readings as energies and temperatures."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from solskin.arrays import Array, Values
from solskin.case.fields import not_none
from solskin.case.tables.pv_keys import PvKeys
from solskin.scene.layout.reference_cladding import on_unstated_reference
from solskin.system.batch import FieldAddress
from solskin.system.build.solar_system import PlacedSkin, SolarSystem
from solskin.system.results.annual_yields import PatchYear
from solskin.system.results.inverters import InverterBank, inverter_banks
from solskin.system.results.outcome import Outcome
from solskin.system.results.readings import Readings

_DETAIL = ("irradiance", "poa_effective", "temp_cell", "temp_gap", "temp_wall", "wall_heat")


def skin_traces(system: SolarSystem, detail: bool) -> list[FieldAddress]:
    traced = []
    for index, patch in system.placed:
        names = ("electricity",) if isinstance(patch.skin, PvKeys) else ()
        traced += [("skins", index, f"sums.{name}") for name in (*names, *(_DETAIL if detail else ()))]
    return traced


def _placed(system: SolarSystem, name: str | None) -> list[PlacedSkin]:
    return [entry for entry in system.placed if name in (None, entry.patch.name)]


def _with_cells(placed: Sequence[PlacedSkin]) -> list[PlacedSkin]:
    return [entry for entry in placed if isinstance(entry.patch.skin, PvKeys)]


def _area(placed: Sequence[PlacedSkin]) -> float:
    return sum(patch.area_m2 for _, patch in placed)


def _mean(readings: Readings, placed: Sequence[PlacedSkin], quantity: str) -> Array:
    return readings.mean_by_area("skins", {index: patch.area_m2 for index, patch in placed}, quantity)


class SkinElectricity(NamedTuple):
    """A skin's electricity, in kW by the hour."""

    dc: Array
    ac: Array
    fed: Array  # DC, by all that share its inverters
    bank: InverterBank


def _share(part: Values, whole: Array) -> Array:
    return np.asarray(part / np.maximum(whole, 1e-30))


def _areas(system: SolarSystem) -> dict[str, float]:
    return {name: _area(_placed(system, name)) for name in system.case.skin}


def _electricity(system: SolarSystem, readings: Readings, banks: list[InverterBank]) -> dict[str, SkinElectricity]:
    """Skins that share inverters share their output by what each feeds in."""
    made = {}
    for bank in banks:
        owns = {name: _placed(system, name) for name in bank.kwp}
        dc = {name: _area(own) / 1000 * _mean(readings, own, "electricity") for name, own in owns.items()}
        fed = reduce(np.add, dc.values())
        ac = bank.ac_kw(fed)
        for name, own in dc.items():
            made[name] = SkinElectricity(own, ac if own is fed else ac * _share(own, fed), fed, bank)
    return made


def sensor_traces(system: SolarSystem) -> list[FieldAddress]:
    """What `probes` needs, beyond the detailed traces."""
    return [("skins", index, "sums.temp_back") for index, _ in system.placed]


def sensor_values(system: SolarSystem, readings: Readings) -> dict[str, Array]:
    """What sensors on the skins would show, by the names of measurements."""
    placed, columns = system.placed, skin_columns(system, readings)
    found: dict[str, Array] = {
        name: columns[name] for name in ("temp_cell", "temp_gap", "temp_wall") if name in columns
    }
    found |= {"irradiance": columns["poa_global"], "temp_module": _mean(readings, placed, "temp_back")}
    if hosted := [entry for entry in placed if entry.patch.host]:
        found["heat_flux"] = _mean(readings, hosted, "wall_heat")
    if cells := _with_cells(placed):
        found["dc_power"] = _area(cells) * _mean(readings, cells, "electricity")
        made = _electricity(system, readings, inverter_banks(system.case, _areas(system)))
        found["electricity"] = 1000 * reduce(np.add, (own.ac for own in made.values()))
    return found


def skin_columns(system: SolarSystem, readings: Readings, name: str | None = None) -> dict[str, Array]:
    """Of one skin or of all: means by area, each over the patches that have such a thing."""
    placed = _placed(system, name)
    hosted = [entry for entry in placed if entry.patch.host]
    with_gap = [entry for entry in hosted if entry.patch.skin.gap_m]
    columns = {"poa_global": _mean(readings, placed, "irradiance"), "temp_cell": _mean(readings, placed, "temp_cell")}
    if cells := _with_cells(placed):
        columns["poa_effective"] = _mean(readings, cells, "poa_effective")
    if with_gap:
        columns["temp_gap"] = _mean(readings, with_gap, "temp_gap")
    if hosted:
        columns["temp_wall"] = _mean(readings, hosted, "temp_wall")
        columns["skin_to_wall_kwh"] = _mean(readings, hosted, "wall_heat") * _area(hosted) / 1000
    return columns


def _sun_kwh_m2(readings: Readings, placed: Sequence[PlacedSkin]) -> float:
    sun = sum(patch.area_m2 * readings.total("skins", index, "irradiance") for index, patch in placed)
    return sun / _area(placed) / 1000


def _pv_figures(system: SolarSystem, readings: Readings, made: Sequence[SkinElectricity]) -> dict[str, float]:
    """The performance ratio is that of IEC 61724-1: the AC over what the rating promises of the sun in the plane."""
    dc, ac = sum(own.dc.sum() for own in made), sum(own.ac.sum() for own in made)
    kwp = promised = 0.0
    for index, patch in system.placed:
        if isinstance(patch.skin, PvKeys):
            kwp += (own := not_none(patch.skin.efficiency) * patch.area_m2)
            promised += own * readings.total("skins", index, "irradiance") / 1000
    figures = {"pv_kwp": kwp, "pv_dc_kwh": dc}
    if kwp and promised:
        figures |= {"specific_yield_kwh_kwp": ac / kwp, "performance_ratio": ac / promised}
    return figures


def _patch_year(readings: Readings, placed: PlacedSkin, made: SkinElectricity | None) -> PatchYear:
    index, patch = placed
    sums = (readings.total("skins", index, name) * patch.area_m2 / 1000 for name in PatchYear._fields[1:-3])
    unclipped = ac = 0.0
    if made:
        dc = readings.hourly("skins", index, "electricity") * patch.area_m2 / 1000
        unclipped = float(dc @ np.minimum(_share(made.bank.dc_limit_kw, made.fed), 1))
        ac = float(dc @ _share(made.ac, made.dc))
    return PatchYear._make((patch, *sums, unclipped, ac, readings.after["skins"]["peak_temp"][index]))


def read_skins(system: SolarSystem, readings: Readings, outcome: Outcome, detail: bool) -> None:
    energies = outcome.energies
    energies.skin_areas = _areas(system)
    energies.area_m2 = sum(energies.skin_areas.values())
    banks = inverter_banks(system.case, energies.skin_areas)
    made = _electricity(system, readings, banks)
    for bank in banks:
        outcome.notes += bank.warnings()
        energies.inverters |= bank.units_by_skin()
    energies.on_unstated_reference = on_unstated_reference([patch for _, patch in system.placed])
    if made:
        energies.pv = reduce(np.add, (own.ac for own in made.values()))
        outcome.figures |= _pv_figures(system, readings, list(made.values()))

    peaks, wall_peaks = readings.after["skins"]["peak_temp"], readings.after["skins"]["peak_temp_wall"]
    outcome.figures["irradiation_kwh_m2"] = _sun_kwh_m2(readings, system.placed)
    outcome.figures["peak_skin_c"] = max(peaks[index] for index, _ in system.placed)
    if walls := [wall_peaks[index] for index, patch in system.placed if patch.host]:
        outcome.figures["peak_wall_c"] = max(walls)
    if not detail:
        return
    outcome.patch_years = [_patch_year(readings, entry, made.get(entry.patch.name)) for entry in system.placed]
    outcome.columns = skin_columns(system, readings) | outcome.columns
    if made:
        outcome.columns["pv_dc_kwh"] = reduce(np.add, (own.dc for own in made.values()))
    for name in system.case.skin if len(system.case.skin) > 1 else ():
        own = {"pv_kwh": made[name].ac} if name in made else {}
        own |= skin_columns(system, readings, name)
        outcome.columns |= {f"skin.{name}.{key}": values for key, values in own.items()}
