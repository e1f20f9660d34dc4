"""PV on every outdoor surface at once, to find the best places for it."""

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
from solskin.simulation.native_twin import native_twin
from solskin.simulation.tables import Tables

NAME = "survey"  # of the skin
_OF_PLACE = ("on", "coverage", "area_m2", "tilt_deg", "azimuth_deg", "height_m", "rows", "ground_cover", "replaces")
_OF_SIZE = ("min_irradiation_kwh_m2", "inverter_kw", "inverter_count", "inverter_cost", "inverter_of")
_OF_HEAT = ("loop", "store", "hot_water", "space_heating", "network")
_SHOWN = (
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
    tables: Tables
    ranked: pd.DataFrame  # the cheapest electricity first
    warnings: list[str]


def _skin(case: Case) -> Keys:
    """The case's first PV skin, without what belongs to its place or its size."""
    first = next((skin for skin in case.skin.values() if isinstance(skin, PvSkin)), None)
    keys = {key: value for key, value in first.stated().items() if key not in _OF_PLACE + _OF_SIZE} if first else {}
    return keys | {"kind": "pv", "on": ["*"]}


def _twin(case: Case, building: IdfBuilding, notes: list[str]) -> Keys:
    from solskin.engines.energyplus.edits import solar_settings  # slow to import
    from solskin.engines.energyplus.model import building_shell, idf_model, reading
    from solskin.engines.energyplus.model.geometry import Geometry
    from solskin.engines.energyplus.run import preparing

    geometry = Geometry(idf_model.Model(reading.read_source(building)))
    solar_settings.refuse_moving_geometry(geometry.model)
    if not (hosts := [surface.host for surface in geometry.surfaces if not surface.taken]):
        raise InputError(f"{geometry.model.label}: it has no wall or roof that can take a skin.")
    notes += geometry.model.source.notes
    changes = {"building": native_twin(hosts, building_shell.shell_of(geometry))}
    if not_none(case.weather).states("albedo"):
        return changes
    return changes | {"weather.albedo": preparing.mean_albedo(preparing.albedos_of(geometry.model))}


def _surveyed(case: Case, notes: list[str]) -> Case:
    from solskin.scene.geometry.native_shell import shell_of

    if case.building is None:
        raise InputError("building: a survey is of a building's surfaces, and this case has none.")
    case.require("weather", "Give a weather file, or --weather.")
    running = {"maintenance_share": case.cost.maintenance_share if case.cost.states("maintenance_share") else None}
    changes: Keys = {"skin": {NAME: _skin(case)}, "cost": running, "embodied": None, **dict.fromkeys(_OF_HEAT)}
    if isinstance(case.building, NativeBuilding) and shell_of(case.building) is None:
        notes.append("These surfaces have no vertices, so each is surveyed as an open plane.")
    elif case.surroundings is None:
        changes["surroundings"] = {}
    if isinstance(case.building, IdfBuilding):
        changes |= _twin(case, case.building, notes)
    return load_case(case, changes)


def _with_the_rest(tables: Tables) -> pd.DataFrame:
    """A surface that takes no module still has its sun."""
    table, scene = tables.surfaces[list(_SHOWN)], tables.run.outcome.scene
    if scene is None:
        return table
    from solskin.case.surface_geometry import surface_geometry

    rest = [
        (name, *surface_geometry(facet.points)[1:3], 0.0, scene.light_on(name).kwh_m2)
        for name, facet in scene.shell.facets.items()
        if name not in set(table["surface"])
    ]
    return pd.concat([table, pd.DataFrame(rest, columns=_SHOWN[:5])]) if rest else table


def run_survey(case: Case) -> Survey:
    notes: list[str] = []
    with naming_case_file(case._source):
        run = run_case(_surveyed(case, notes))
    tables, weather = Tables(run), not_none(run.outcome.weather)
    ranked = _with_the_rest(tables).sort_values(["lcoe", "irradiation_kwh_m2"], ascending=[True, False], kind="stable")
    notes += [f"The costs rest on {entry}." for entry in run.assumptions if entry.source]
    return Survey(tables, ranked.reset_index(drop=True), [*weather.warnings, *run.outcome.notes, *notes])
