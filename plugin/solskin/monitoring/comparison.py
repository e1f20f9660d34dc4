"""Drives a case with an installation's measurements, and scores the model against them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from solskin.arrays import Numbers
from solskin.case.building import IdfBuilding, NativeBuilding
from solskin.case.monitoring import Compare
from solskin.case.schema import Case
from solskin.case.skins import CellKeys
from solskin.constants import HOUR
from solskin.engines.native.envelope import Envelope
from solskin.engines.native.kernel import run_native
from solskin.errors import InputError
from solskin.monitoring.measurements import Measurements, cos_incidence, plane_parts, read_measurements, weather_of
from solskin.physics.heat_system import PRESCRIBED, HeatSystem
from solskin.plant.batch import Batch
from solskin.plant.climate import ALBEDO, TERRAINS, Climate, climate_from, climate_of, make_outdoors
from solskin.plant.making import Plant, make_loop, make_plant
from solskin.plant.outcome import plant_traces
from solskin.plant.skins import alternating_kwh
from solskin.scene.placement import Patch, place
from solskin.simulation.record import input_hashes
from solskin.weather.model import Weather
from solskin.weather.sun import Sun, sun_at

UNITS = {"heat": "W", "electricity": "W", "temp_cell": "°C", "temp_wall": "°C", "temp_zone": "°C"}


@dataclass
class Compared:
    case: Case
    summary: dict[str, Any]
    hourly: pd.DataFrame
    monthly: pd.DataFrame
    hashes: dict[str, str]

    @property
    def quantities(self) -> list[str]:
        return [name for name in UNITS if name in self.summary]


def scores(pairs: pd.DataFrame, relative: bool) -> dict[str, Any]:
    """Bias is the model's excess. The relative figures are ASHRAE Guideline 14's, over the measured mean."""
    measured, modelled = pairs.to_numpy().T
    mean, error = float(measured.mean()), modelled - measured
    rmse, varies = (
        float(np.sqrt(np.mean(error**2))),
        len(measured) > 2 and np.ptp(measured) > 0 and np.ptp(modelled) > 0,
    )
    return {
        "count": len(measured),
        "measured_mean": mean,
        "modelled_mean": float(modelled.mean()),
        "bias": float(error.mean()),
        "relative_bias": float(error.mean()) / mean if relative and mean > 0 else None,
        "rmse": rmse,
        "cv_rmse": rmse / mean if relative and mean > 0 else None,
        "r2": float(np.corrcoef(measured, modelled)[0, 1] ** 2) if varies else None,
    }


def _position(case: Case, keys: Compare) -> tuple[float, float, float]:
    names = ("latitude", "longitude", "utc_offset_h")
    if missing := [name for name in names if getattr(keys, name) is None]:
        if case.weather is None:
            raise InputError(f"compare.{missing[0]}: this key is missing, and the case has no weather to take it from.")
        weather = climate_of(case.weather).weather
    latitude, longitude, zone = (getattr(weather if name in missing else keys, name) for name in names)
    return latitude, longitude, zone


def _year(case: Case, weather: pd.DataFrame, position: tuple[float, float, float]) -> Climate:
    """A whole year, for mains water, soil and schedules: the case's own, or the measurements spread over one."""
    if case.weather:
        return climate_of(case.weather)
    index = pd.date_range("2017-01-01", periods=8760, freq="h", tz=weather.index.tz)
    means = weather.groupby(np.minimum((weather.index.day_of_year - 1) * 24 + weather.index.hour, 8759)).mean()
    data = pd.DataFrame({name: np.interp(range(8760), means.index, means[name], period=8760) for name in means}, index)
    return climate_from(Weather(data, *position, 0.0, "", "measured", 0.0, ()), ALBEDO, None)


def _plane(patches: list[Patch]) -> tuple[float, float] | None:
    planes = {
        (float(spot.tilt_deg or 0), float(spot.azimuth_deg or 0))
        for spot in (patch.host or patch.skin for patch in patches)
    }
    return planes.pop() if len(planes) == 1 else None


def _give_sun(plant: Plant, data: dict[str, Numbers], weather: dict[str, Numbers], sun: Sun) -> None:
    total, diffuse = plane_parts(data)
    if total is None:
        return
    if (plane := _plane(plant.patches)) is None:
        raise InputError("compare.columns: irradiance in the plane needs all skins in one plane. Give ghi instead.")
    cosine = cos_incidence(data, sun, plane)
    measured = total - (np.nan if diffuse is None else diffuse)
    beam = np.clip(np.where(np.isnan(measured), weather["dni"] * cosine, measured), 0, total)
    for index, skin in enumerate(plant.assembly.skins):
        skin["sun_is_given"] = 1
        for name, values in (("beam", beam), ("sky", total - beam), ("cos_incidence", cosine)):
            plant.assembly.drive(("skins", index, f"face.{name}"), values)


def simulate_period(
    case: Case, measured: Measurements, position: tuple[float, float, float]
) -> tuple[dict[str, Numbers], list[str]]:
    frame, per_hour = measured.data, measured.per_hour
    data = {name: column.to_numpy() for name, column in frame.interpolate(limit_direction="both").items()}
    sun = sun_at(frame.index + pd.Timedelta(seconds=round(frame.attrs["sun_after_s"])), *position[:2])
    steps = -(-case.simulation.steps_per_hour // per_hour)
    step = HOUR / per_hour / steps

    def build(climate: Climate) -> tuple[Envelope | None, list[Patch]]:
        envelope = Envelope(case.building, climate, step) if isinstance(case.building, NativeBuilding) else None
        return envelope, place(case, envelope.hosts if envelope else [])

    blank = pd.DataFrame(
        dict.fromkeys(("ghi", "dni", "dhi", "wind_speed", "wind_direction", "albedo"), 0.0), frame.index
    )
    rough = _year(case, blank.assign(temp_air=data["temp_air"], ghi_infrared=300.0, pressure=101325.0), position)
    envelope, patches = build(rough)
    weather, notes = weather_of(data, sun, _plane(patches), per_hour)

    if envelope is None:  # then most of what was modelled has no effect
        idle = ["wind_direction"] * (len(case.collectors) == len(case.skin))
        idle += ["infrared"] * all(getattr(skin, "a4", 1) == 0 for skin in case.skin.values())
        idle += ["horizontal", "no dhi", "no dni"] * (plane_parts(data)[1] is not None)
        notes = [note for note in notes if not any(word in note for word in idle)]

    prescribed = bool(case.collectors) and {"temp_inlet", "mass_flow"} <= set(data)
    if case.collectors and not prescribed and not (case.hot_water or case.space_heating or case.network):
        raise InputError("compare.columns: collectors need temp_inlet and mass_flow, or a heat demand in the case.")
    plant = make_plant(
        case.model_copy(update={"loop": None}) if prescribed else case,
        rough,
        patches,
        envelope.wind if envelope else TERRAINS["suburbs"],
        step,
    )
    assembly = envelope.furnish(plant.assembly, patches) if envelope else plant.assembly
    # Schedules are for a whole year; each interval takes its own day's, moved by up to three days to keep the weekday.
    year = rough.weather.index
    lead = (frame.index.day_of_week - (frame.index.day_of_year - 1) - year[0].day_of_week + 3) % 7 - 3
    day = frame.index.day_of_year - 1 + lead
    day = np.where(day < 0, day + 7, np.where(day >= len(year) // 24, day - 7, day))
    hour_of_year = np.asarray(day * 24 + frame.index.hour)
    assembly.series = {address: values[hour_of_year] for address, values in assembly.series.items()}
    if prescribed and case.loop:
        area = sum(patch.area_m2 for patch in patches if patch.name in case.collectors)
        assembly.systems.append(HeatSystem.new(mode=PRESCRIBED, loop=make_loop(case.loop, area, 0.0)))
        assembly.drive(("systems", 0, "loop.flow"), np.maximum(data["mass_flow"], 0) * case.loop.specific_heat)
        assembly.drive(("systems", 0, "temp_inlet"), data["temp_inlet"])
    _give_sun(plant, data, weather, sun)
    if "wind_speed" in data and envelope is None:  # measured at the collectors, not at a weather station
        for skin in assembly.skins:
            skin["face"]["wind_factor"] = skin["rear"]["wind_factor"] = 1.0

    albedo = case.weather.albedo if case.weather and case.weather.albedo != "file" else ALBEDO
    outdoors = make_outdoors(weather, sun, float(albedo), rough.horizon)
    for name in ("temp_year", "temp_season"):
        outdoors[name] = rough.outdoors[name][hour_of_year]
    traced = plant_traces(plant, detail=True) + [("zones", 0, "sums.temp_air")] * len(assembly.zones)
    batch = Batch([assembly])
    hourly = batch.hourly(len(outdoors), traced)
    # A building or a store settles on the first day, repeated. Skins alone need only the first interval.
    for _ in range(14):
        run_native(batch.parts, hourly, outdoors[: 24 * per_hour if envelope or not prescribed else 1], 0, steps, step)
    run_native(batch.parts, hourly, outdoors, 0, steps, step)
    return _modelled(case, patches, dict(zip(traced, hourly.trace[0], strict=True))), notes + plant.notes


def _modelled(case: Case, patches: list[Patch], traces: dict[Any, Numbers]) -> dict[str, Numbers]:
    def summed(name: str, chosen: list[int]) -> Any:
        return sum(patches[index].area_m2 * traces["skins", index, f"sums.{name}"] for index in chosen)

    found = {
        "heat": traces.get(("systems", 0, "sums.collected")),
        "temp_zone": traces.get(("zones", 0, "sums.temp_air")),
    }
    for name, skin in case.skin.items():
        if isinstance(skin, CellKeys):
            own = [index for index, patch in enumerate(patches) if patch.name == name]
            made = 1000 * alternating_kwh(
                skin, sum(patches[index].area_m2 for index in own), summed("electricity", own)
            )
            found["electricity"] = found.get("electricity", 0.0) + made
    for name, chosen in (
        ("temp_cell", range(len(patches))),
        ("temp_wall", [i for i, p in enumerate(patches) if p.host]),
    ):
        if chosen:
            found[name] = summed(name, list(chosen)) / sum(patches[index].area_m2 for index in chosen)
    return {name: values for name, values in found.items() if values is not None}


def run_comparison(case: Case, path: Path) -> Compared:
    if isinstance(case.building, IdfBuilding) or case.given:
        raise InputError(
            "compare: measurements drive the native engine only. Describe the host with [building] surfaces."
        )
    keys = case.compare or Compare.model_validate({})
    position = _position(case, keys)
    measured = read_measurements(path, keys, position[2], case.loop.specific_heat if case.loop else 0.0)
    if empty := [name for name, column in measured.data.items() if column.isna().all()]:
        raise InputError(f"{path}: the column for {empty[0]} holds no number. Fill it, or remove it.")
    modelled, notes = simulate_period(case, measured, position)
    names = [name for name in UNITS if name in modelled and name in measured.data]
    if not names:
        raise InputError(
            f"compare.columns: nothing was measured that the case models. Name one of: {', '.join(modelled)}."
        )

    def by_hour(values: Any) -> Any:
        return np.asarray(values, dtype=float).reshape(-1, measured.per_hour).mean(axis=1)

    # A gap in the inputs was bridged, so the hour after it starts from a made-up state.
    bridged = by_hour(measured.data.isna().any(axis=1)) > 0
    scored = (by_hour(measured.complete) == 1) & ~np.r_[False, bridged[:-1]]
    if not scored.any():
        raise InputError(
            f"{path}: no whole hour has all its values, enough flow and nothing excluded, so none can be scored."
        )
    sides = {"measured": measured.data, "modelled": modelled}
    columns = {f"{name}_{side}": by_hour(table[name]) for name in names for side, table in sides.items()}
    hourly = pd.DataFrame(columns, measured.data.index[:: measured.per_hour].rename("time")).assign(scored=scored)
    months = hourly[scored].drop(columns="scored").groupby(hourly.index[scored].strftime("%Y-%m").rename("month"))
    monthly = months.mean().assign(hours=months.size())
    if not scored.all():
        notes.append(
            f"{len(scored) - scored.sum():,} of {len(scored):,} hours are not scored: "
            "values are missing or excluded, or the flow is low."
        )
    summary: dict[str, Any] = {"name": case.name, "hours": int(scored.sum())}
    for name in names:
        pair = [f"{name}_measured", f"{name}_modelled"]
        totals = (months.sum() if UNITS[name] == "W" else months.mean())[pair]
        summary[name] = {
            "hourly": scores(hourly.loc[scored, pair], relative=UNITS[name] == "W"),
            "monthly": scores(totals, relative=UNITS[name] == "W"),
        }
        if abs(np.log(max(1 + (summary[name]["hourly"]["relative_bias"] or 0), 1e-9))) > np.log(5):
            notes.append(f"The {name} is off by a factor of over 5. It must be in W; a column's `scale` converts it.")
    return Compared(
        case, summary | {"warnings": [*case._notes, *notes]}, hourly, monthly, input_hashes(case, [str(path)])
    )
