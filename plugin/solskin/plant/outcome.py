"""What an engine returns, and the part of it that comes from the solar plant."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from solskin.appraisal.energies import HEAT, Energies, Use
from solskin.arrays import Numbers
from solskin.case.fields import filled
from solskin.case.skins import CellKeys
from solskin.plant.batch import Address
from solskin.plant.making import Plant
from solskin.plant.readings import Readings
from solskin.plant.skins import alternating_kwh
from solskin.scene.placement import Patch
from solskin.weather.model import Weather

_SKIN_COLUMNS = {"poa_global": "irradiance", "temp_cell": "temp_cell", "temp_gap": "temp_gap", "temp_wall": "temp_wall"}
_MUCH_STAGNATION_H = 300
_HEAT_SUMS = ("hot_water", "space_heating", "network", "backup", "pump")
_HEAT_DETAIL = ("collected", "pipe_loss", "store_loss", "stagnation", "temp_top", "temp_bottom")


@dataclass
class Outcome:
    energies: Energies
    weather: Weather | None = None
    figures: dict[str, float] = field(default_factory=dict)  # summary entries that are not energies
    columns: dict[str, Numbers] = field(default_factory=dict)  # hourly results that are not energies to appraise
    derived: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    engine: str = "native"
    folders: dict[str, Path] = field(default_factory=dict)  # EnergyPlus's own files
    keep_alive: Any = None  # whatever owns those folders


def plant_traces(plant: Plant, detail: bool) -> list[Address]:
    """What `read_plant` needs by the hour."""
    names = ("electricity", *_SKIN_COLUMNS.values(), "wall_heat") if detail else ("electricity",)
    traced = [
        ("skins", index, f"sums.{name}")
        for index, patch in enumerate(plant.patches)
        for name in names
        if name != "electricity" or isinstance(patch.skin, CellKeys)
    ]
    if plant.assembly.systems:
        traced += [("systems", 0, f"sums.{name}") for name in _HEAT_SUMS + _HEAT_DETAIL * detail]
        traced += [("systems", 0, "sums.solar_space_heating")] * plant.case.heats_zone
    return traced


def read_plant(plant: Plant, readings: Readings, outcome: Outcome, detail: bool) -> None:
    """Add the skins' and the heat system's results. The host's loads must be there already."""
    energies, patches = outcome.energies, list(enumerate(plant.patches))
    outcome.derived |= plant.derived
    outcome.notes += plant.notes
    if not patches:
        return
    for name, skin in plant.case.skin.items():
        own = [(index, patch) for index, patch in patches if patch.name == name]
        area = energies.skin_areas[name] = sum(patch.area_m2 for _, patch in own)
        prefix = f"skin.{name}." if len(plant.case.skin) > 1 else None
        if isinstance(skin, CellKeys):
            made = alternating_kwh(skin, area, area * _mean(readings, own, "electricity"))
            energies.pv = made if energies.pv is None else energies.pv + made
            if detail and prefix:
                outcome.columns[f"{prefix}pv_kwh"] = made
        if detail and prefix:
            outcome.columns |= {prefix + key: values for key, values in _skin_columns(readings, own).items()}
    area = energies.area_m2 = sum(energies.skin_areas.values())
    skins = readings.after["skins"]
    hosted = skins["has_host"] > 0
    sun = sum(patch.area_m2 * readings.total("skins", index, "irradiance") for index, patch in patches)
    outcome.figures |= {
        "irradiation_kwh_m2": sun / area / 1000,
        "peak_skin_c": skins["peak_temp"].max(),
    }
    if hosted.any():
        outcome.figures["peak_wall_c"] = skins["peak_temp_wall"][hosted].max()
    if detail:
        outcome.columns = _skin_columns(readings, patches) | outcome.columns
    if plant.assembly.systems:
        _read_heat(plant, readings, outcome, detail)


def _mean(readings: Readings, patches: list[tuple[int, Patch]], name: str) -> Numbers:
    if len(patches) == 1:
        return readings.hourly("skins", patches[0][0], name)
    total: Any = sum(patch.area_m2 * readings.hourly("skins", index, name) for index, patch in patches)
    return np.asarray(total / sum(patch.area_m2 for _, patch in patches))


def _skin_columns(readings: Readings, patches: list[tuple[int, Patch]]) -> dict[str, Numbers]:
    """Means by area, each over the patches that have such a thing."""
    hosted = [(index, patch) for index, patch in patches if patch.host]
    among = {"temp_wall": hosted, "temp_gap": [(index, patch) for index, patch in hosted if patch.skin.gap_m]}
    columns = {
        column: _mean(readings, among.get(column, patches), name)
        for column, name in _SKIN_COLUMNS.items()
        if among.get(column, patches)
    }
    if hosted:
        columns["skin_to_wall_kwh"] = _mean(readings, hosted, "wall_heat") * sum(p.area_m2 for _, p in hosted) / 1000
    return columns


def _read_heat(plant: Plant, readings: Readings, outcome: Outcome, detail: bool) -> None:
    case, energies = plant.case, outcome.energies
    assert case.loop is not None
    water, space, network, backup = (readings.hourly("systems", 0, name) / 1000 for name in _HEAT_SUMS[:4])
    duty = readings.hourly("systems", 0, "pump")
    standing = plant.reference_loss_w / 1000
    # A heater downstream keeps its own store, and so that store's loss.
    energies.backup = backup + standing if plant.derived.get("store.backup") == "downstream" else backup
    needed = water + network + standing + (0.0 if case.heats_zone else space)
    energies.solar_heat = needed + (space if case.heats_zone else 0.0) - energies.backup
    energies.backup_ref = needed + filled(energies.heating_to_store_ref) if case.heats_zone else needed
    energies.hot_water = water if case.hot_water else None
    energies.pump = (duty * plant.derived["loop.pump_w"] + case.loop.controller_w) / 1000
    energies.store_m3 = plant.derived.get("store.volume_m3")
    energies.uses += [
        Use("other", HEAT, needed, needed),
        Use("solar_heat", HEAT, None, -energies.solar_heat),
        Use("pumps", "electricity", None, energies.pump),
    ]
    totals = {
        name: readings.total("systems", 0, name) for name in ("collected", "pipe_loss", "store_loss", "stagnation")
    }
    outcome.figures |= {
        "collected_kwh": totals["collected"] / 1000,
        "pipe_loss_kwh": totals["pipe_loss"] / 1000,
        "pump_hours": duty.sum(),
        "stagnation_hours": totals["stagnation"],
    }
    if case.store:
        outcome.figures["store_loss_kwh"] = totals["store_loss"] / 1000
    arrived, useful = (totals["collected"] - totals["pipe_loss"]) / 1000, energies.solar_heat.sum()
    if useful > 1.02 * arrived + 1:
        outcome.notes.append(
            f"The useful solar heat, {useful:,.0f} kWh, exceeds the {arrived:,.0f} that the collectors deliver. "
            "The rest is heat that a cold store takes from its room, or loss that only the reference's store has."
        )
    if totals["stagnation"] > _MUCH_STAGNATION_H:
        outcome.notes.append(
            f"The collectors stagnate for {totals['stagnation']:,.0f} hours: the field is large for its store and "
            "demand. The yield then depends on loop.max_temp_c, above which the pump cannot restart."
        )
    if not detail:
        return
    for name in ("collected", "pipe_loss", "store_loss")[: 3 if case.store else 2]:
        outcome.columns[f"{name}_kwh"] = readings.hourly("systems", 0, name) / 1000
    outcome.columns |= {"pump_hours": duty, "stagnation_hours": readings.hourly("systems", 0, "stagnation")}
    if case.store:
        outcome.columns |= {
            f"temp_store_{end}": readings.hourly("systems", 0, f"temp_{end}") for end in ("top", "bottom")
        }
