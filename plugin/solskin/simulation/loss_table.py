"""The account of every loss, from the sun on open ground to the meter or the tap."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import pairwise

import pandas as pd

from solskin.arrays import Values
from solskin.case.fields import not_none
from solskin.case.tables.collector_keys import CollectorKeys
from solskin.case.tables.pv_keys import PvKeys
from solskin.case.tables.skin_kinds import AirSkin
from solskin.simulation.method import Run
from solskin.system.climate import ground_albedo
from solskin.system.results.annual_yields import HeatYear, PatchYear
from solskin.weather.sun import poa_irradiation

LossStep = tuple[str, float]  # a step, and the kWh that are left after it
CONVERSION = "Rated efficiency"
COLUMNS = ("product", "step", "kwh", "share", "left_kwh")


def _albedo(run: Run) -> Values:
    site, weather = not_none(run.case.weather), not_none(run.outcome.weather)
    given = site.albedo if site.states("albedo") else run.outcome.derived.get("weather.albedo", site.albedo)
    return ground_albedo({"albedo": weather.data["albedo"].to_numpy()}, given)


def _sun(year: PatchYear, ghi_kwh_m2: float, in_the_open: Callable[[float, float], float]) -> Iterator[LossStep]:
    yield "Sun on open ground", ghi_kwh_m2 * year.patch.area_m2
    yield "Tilt and bearing", in_the_open(*year.patch.plane) * year.patch.area_m2
    yield "Shade and surroundings", year.irradiance
    yield "Dirt", year.after_soiling


def _passed(skin: PvKeys) -> float:
    return 1 - skin.glass.loss if skin.glass else 1.0


def _electricity(year: PatchYear, skin: PvKeys) -> Iterator[LossStep]:
    kept = 1 - not_none(skin.system_loss)
    yield "Slanting light", year.poa_effective / _passed(skin)
    yield "Colour", year.poa_effective
    yield CONVERSION, year.poa_effective * not_none(skin.efficiency)
    yield "Weak light", year.matched_power / kept
    yield "Mismatch", year.power_at_25c / kept
    yield "Temperature", year.electricity / kept
    yield "System loss", year.electricity
    yield "Clipping", year.unclipped
    yield "Inverters", year.ac


def _heat(year: PatchYear, skin: CollectorKeys) -> Iterator[LossStep]:
    yield "Slanting light", year.absorbed / not_none(skin.eta0)
    yield "Peak efficiency", year.absorbed
    yield "Collector's heat loss", year.heat


def _warm_air(year: PatchYear, skin: AirSkin) -> Iterator[LossStep]:
    """Its heat loss holds the electricity too, and all hours in which the fan stands."""
    yield "Slanting light", (entering := year.poa_effective / _passed(skin))
    yield "Peak efficiency", entering * skin.absorptance
    yield "Collector's heat loss", year.heat


def _beyond_collectors(collected: float, year: HeatYear) -> Iterator[LossStep]:
    yield "Pipes", (left := collected - year.pipe_loss)
    yield "Store", (left := left - year.store_loss)
    yield "Left in the store", (left := left - year.stored)
    yield "Conventional store's loss avoided", left + year.reference_loss


def _summed(chains: Sequence[list[LossStep]]) -> list[LossStep]:
    return [(levels[0][0], sum(kwh for _, kwh in levels)) for levels in zip(*chains, strict=True)]


def _rows(product: str, levels: list[LossStep]) -> Iterator[tuple[str, str, float, float, float]]:
    for (_, before), (step, after) in pairwise([("", 0.0), *levels]):
        yield product, step, after - before, after / before - 1 if before else float("nan"), after


def loss_table(run: Run) -> pd.DataFrame:
    """For each product, `kwh` adds up to its yield."""
    years = run.outcome.patch_years
    if not years:
        return pd.DataFrame(columns=COLUMNS)
    weather, albedo = not_none(run.outcome.weather), _albedo(run)
    in_the_open = cache(lambda tilt, azimuth: poa_irradiation(weather, tilt, azimuth, albedo))
    ghi = float(weather.data["ghi"].sum()) / 1000

    electricity, heat = [], []
    for year in years:
        sun, skin = list(_sun(year, ghi, in_the_open)), year.patch.skin
        if isinstance(skin, PvKeys) and skin.makes != "thermal":
            electricity.append([*sun, *_electricity(year, skin)])
        if isinstance(skin, CollectorKeys):
            heat.append([*sun, *_heat(year, skin)])
        if isinstance(skin, AirSkin):
            heat.append([*sun, *_warm_air(year, skin)])

    rows = list(_rows("electricity", _summed(electricity)))
    levels = _summed(heat)
    if run.outcome.heat_year:
        levels += _beyond_collectors(levels[-1][1], run.outcome.heat_year)
    if run.outcome.air_unused_kwh is not None:
        levels.append(("Warm air that saves no heating", levels[-1][1] - run.outcome.air_unused_kwh))
    rows += _rows("heat", levels)
    return pd.DataFrame(rows, columns=COLUMNS)
