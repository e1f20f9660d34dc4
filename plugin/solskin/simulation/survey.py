"""Puts PV on every outdoor surface at once, to find the best places for it."""

from dataclasses import dataclass

import pandas as pd

from solskin.case.fields import not_none
from solskin.case.loading import load_case, naming_case_file
from solskin.case.overrides import Keys
from solskin.case.schema import Case
from solskin.case.tables.building import IdfBuilding, NativeBuilding
from solskin.case.tables.skins import PvSkin
from solskin.errors import InputError
from solskin.simulation.method import run_case
from solskin.simulation.native_twin import native_building_table
from solskin.simulation.tables import Tables

SURVEY_SKIN = "survey"  # its name
_PLACEMENT_KEYS = (
    "on",
    "coverage",
    "area_m2",
    "tilt_deg",
    "azimuth_deg",
    "height_m",
    "rows",
    "ground_cover",
    "replaces",
)
_SIZING_KEYS = ("min_irradiation_kwh_m2", "inverter_kw", "inverter_count", "inverter_cost", "inverter_of")
_HEAT_TABLES = ("loop", "store", "hot_water", "space_heating", "network")
_COLUMNS = (
    "surface",
    "tilt_deg",
    "azimuth_deg",
    "area_m2",
    "irradiation_kwh_m2",
    "pv_kwp",
    "pv_kwh",
    "pv_kwh_m2",
    "specific_yield_kwh_kwp",
    "peak_skin_c",
    "lcoe",
)


@dataclass
class Survey:
    """A finished survey: the run's tables, and its surfaces in order of merit."""

    tables: Tables
    ranked: pd.DataFrame  # the cheapest electricity first
    warnings: list[str]


def _survey_skin_keys(case: Case) -> Keys:
    """Give the keys of the case's first PV skin, without those of its place or its size."""
    first = next((skin for skin in case.skin.values() if isinstance(skin, PvSkin)), None)
    keys = (
        {key: value for key, value in first.stated().items() if key not in _PLACEMENT_KEYS + _SIZING_KEYS}
        if first
        else {}
    )
    return keys | {"kind": "pv", "on": ["*"]}


def _native_building_keys(case: Case, building: IdfBuilding, notes: list[str]) -> Keys:
    from solskin.engines.energyplus.edits import solar_settings  # slow to import
    from solskin.engines.energyplus.model import building_shell, idf_model, reading
    from solskin.engines.energyplus.model.geometry import Geometry
    from solskin.engines.energyplus.run import preparing

    geometry = Geometry(idf_model.Model(reading.read_source(building)))
    solar_settings.refuse_moving_geometry(geometry.model)
    if not (hosts := [surface.host for surface in geometry.surfaces if not surface.taken]):
        raise InputError(f"{geometry.model.label}: it has no wall or roof that can take a skin.")
    notes += geometry.model.source.notes
    changes = {"building": native_building_table(hosts, building_shell.shell_of(geometry))}
    if not_none(case.weather).states("albedo"):
        return changes
    return changes | {"weather.albedo": preparing.mean_albedo(preparing.monthly_albedos(geometry.model))}


def _survey_case(case: Case, notes: list[str]) -> Case:
    from solskin.scene.geometry.native_shell import shell_of

    if case.building is None:
        raise InputError("building: a survey is of a building's surfaces, and this case has none.")
    case.require("weather", "Give a weather file, or --weather.")
    running = {"maintenance_share": case.cost.maintenance_share if case.cost.states("maintenance_share") else None}
    changes: Keys = {
        "skin": {SURVEY_SKIN: _survey_skin_keys(case)},
        "cost": running,
        "embodied": None,
        **dict.fromkeys(_HEAT_TABLES),
    }
    if isinstance(case.building, NativeBuilding) and shell_of(case.building) is None:
        notes.append("These surfaces have no vertices, so each is surveyed as an open plane.")
    elif case.surroundings is None:
        changes["surroundings"] = {}
    if isinstance(case.building, IdfBuilding):
        changes |= _native_building_keys(case, case.building, notes)
    return load_case(case, changes)


def _with_unused_surfaces(tables: Tables) -> pd.DataFrame:
    """Add the surfaces that take no module to the table, with their irradiation."""
    table, scene = tables.surfaces[list(_COLUMNS)], tables.run.outcome.scene
    if scene is None:
        return table
    from solskin.case.surface_geometry import surface_geometry

    rest = [
        (name, *surface_geometry(facet.points)[1:3], 0.0, scene.poa_on(name).annual_kwh_m2)
        for name, facet in scene.shell.facets.items()
        if name not in set(table["surface"])
    ]
    return pd.concat([table, pd.DataFrame(rest, columns=_COLUMNS[:5])]) if rest else table


def run_survey(case: Case) -> Survey:
    """Simulate PV on all outdoor surfaces, and rank them by LCOE."""
    notes: list[str] = []
    with naming_case_file(case._source):
        run = run_case(_survey_case(case, notes))
    tables, weather = Tables(run), not_none(run.outcome.weather)
    ranked = _with_unused_surfaces(tables).sort_values(
        ["lcoe", "irradiation_kwh_m2"], ascending=[True, False], kind="stable"
    )
    notes += [f"The costs rest on {entry}." for entry in run.assumptions if entry.source]
    return Survey(tables, ranked.reset_index(drop=True), [*weather.warnings, *run.outcome.notes, *notes])
