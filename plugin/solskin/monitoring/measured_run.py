"""Drives a case's skins, and its native building, with measured weather and flows."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from solskin.arrays import Array
from solskin.case.schema import Case
from solskin.case.tables.building import NativeBuilding
from solskin.case.tables.heat_system import Loop
from solskin.constants import HOUR
from solskin.engines.native.envelope import Envelope
from solskin.engines.native.kernel import run_time_loop
from solskin.errors import InputError
from solskin.monitoring.implied_weather import cos_aoi, implied_weather, measured_poa
from solskin.monitoring.measurements import Measurements
from solskin.physics.heat.heat_system import PRESCRIBED, HeatSystem
from solskin.scene.layout.placement import Patch, place_skins
from solskin.scene.layout.reference_cladding import cladding_of
from solskin.series.weekdays import nearest_same_weekdays
from solskin.simd.records import Records
from solskin.system.batch import Batch
from solskin.system.build.solar_system import SolarSystem, build_system, collector_area, make_loop
from solskin.system.climate import ALBEDO, TERRAINS, Climate, climate_from_weather, climate_of, make_outdoors
from solskin.system.results.readings import Readings
from solskin.system.results.skin_results import sensor_fields_to_trace, sensor_values
from solskin.system.results.system_results import system_fields_to_trace
from solskin.weather.records import Weather
from solskin.weather.sun import SolarPosition, solar_position

_WARM_UP_DAYS = 14
# Where one of these is missing, it is modelled as if it had never been measured.
_OPTIONAL_COLUMNS = ("dni", "dhi", "temp_dew", "relative_humidity", "wind_direction", "ghi_infrared")


class SitePosition(NamedTuple):
    latitude: float
    longitude: float
    utc_offset_h: float


class ModelledPeriod(NamedTuple):
    """The model's results over the measured period."""

    values: dict[str, Array]  # by quantity, for each interval
    needed: list[str]  # the measured columns without which an interval means nothing
    sun: SolarPosition
    notes: list[str]


def _annual_climate(case: Case, temp_air: pd.Series, position: SitePosition) -> Climate:
    """Give a whole year for mains water, soil and schedules: the case's own, or the measurements spread over one."""
    if case.weather:
        return climate_of(case.weather)
    calm = dict.fromkeys(("ghi", "dni", "dhi", "wind_speed", "wind_direction", "albedo"), 0.0)
    weather = pd.DataFrame(calm, temp_air.index).assign(temp_air=temp_air, ghi_infrared=300.0, pressure=101325.0)
    index = pd.date_range("2017-01-01", periods=8760, freq="h", tz=weather.index.tz)
    means = weather.groupby(np.minimum((weather.index.day_of_year - 1) * 24 + weather.index.hour, 8759)).mean()
    data = pd.DataFrame({name: np.interp(range(8760), means.index, means[name], period=8760) for name in means}, index)
    return climate_from_weather(Weather(data, *position, 0.0, "", "measured", 0.0, ()), ALBEDO, None)


def _common_tilt_azimuth(patches: list[Patch]) -> tuple[float, float] | None:
    """Give the tilt and azimuth that all patches share, or None."""
    planes = {patch.tilt_and_azimuth for patch in patches}
    return planes.pop() if len(planes) == 1 else None


def _prescribe_poa(system: SolarSystem, data: dict[str, Array], weather: dict[str, Array], sun: SolarPosition) -> None:
    """Drive the skins with the measured POA irradiance, if there is any."""
    total, diffuse = measured_poa(data)
    if total is None:
        return
    if (plane := _common_tilt_azimuth(system.patches)) is None:
        raise InputError("compare.columns: irradiance in the plane needs all skins in one plane. Give ghi instead.")
    cosine = cos_aoi(data, sun, plane)
    measured = total - (np.nan if diffuse is None else diffuse)
    beam = np.clip(np.where(np.isnan(measured), weather["dni"] * cosine, measured), 0, total)
    for index, skin in enumerate(system.records.skins):
        skin["poa_is_given"] = 1
        for name, values in (("poa_direct", beam), ("poa_sky_diffuse", total - beam), ("cos_aoi", cosine)):
            system.records.set_field(("skins", index, f"face.{name}"), values)


def _prescribe_flow(system: SolarSystem, loop: Loop, data: dict[str, Array]) -> None:
    records = system.records
    records.systems.append(HeatSystem.new(mode=PRESCRIBED, loop=make_loop(loop, collector_area(system.patches), 0.0)))
    records.set_field(("systems", 0, "loop.flow"), np.maximum(data["mass_flow"], 0) * loop.specific_heat)
    records.set_field(("systems", 0, "temp_inlet"), data["temp_inlet"])


def _notes_without_building(notes: list[str], case: Case, data: dict[str, Array]) -> list[str]:
    """Keep the weather warnings that matter without a building, where most of what was modelled has no effect."""
    irrelevant = []
    if len(case.collectors) == len(case.skin):
        irrelevant.append("wind_direction")
    if all(getattr(skin, "a4", 1) == 0 for skin in case.skin.values()):
        irrelevant.append("infrared")
    if measured_poa(data)[1] is not None:
        irrelevant += ["horizontal", "no dhi", "no dni"]
    return [note for note in notes if not any(word in note for word in irrelevant)]


def _run_with_warm_up(system: SolarSystem, outdoors: Records, warm_up: int, steps: int, step: float) -> Readings:
    """Simulate the period, after a warm-up that repeats its first `warm_up` intervals."""
    traced = system_fields_to_trace(system, detail=True) + sensor_fields_to_trace(system)
    if system.records.zones:
        traced.append(("zones", 0, "sums.temp_air"))
    batch = Batch([system.records])
    hourly = batch.make_hourly_transfer(len(outdoors), traced)
    for _ in range(_WARM_UP_DAYS):
        run_time_loop(batch.parts, hourly, outdoors[:warm_up], 0, steps, step)
    before = batch.copy_records()
    run_time_loop(batch.parts, hourly, outdoors, 0, steps, step)
    return Readings.split_batch(traced, hourly.trace, before, batch.copy_records(), round(HOUR / step))[0]


def _modelled_values(system: SolarSystem, readings: Readings) -> dict[str, Array]:
    values = {}
    if system.records.systems:
        values["heat"] = readings.hourly("systems", 0, "collected")
    if system.records.zones:
        values["temp_zone"] = readings.hourly("zones", 0, "temp_air")
    return values | sensor_values(system, readings) if system.patches else values


def _driving_column_names(case: Case, names: set[str], prescribed: bool) -> list[str]:
    """Name the measured columns that drive the model."""
    parts = [name for name in ("poa_direct", "poa_diffuse") if name in names]
    in_plane = parts if len(parts) == 2 else ["poa_global", *parts] if "poa_global" in names else []
    horizontal = ["ghi"] if "ghi" in names else ["dni", "dhi"]
    solar = [*in_plane, "aoi", *(horizontal if case.building else ())] if in_plane else horizontal
    flow = ["temp_inlet", "mass_flow"] if prescribed else []
    return [name for name in ("temp_air", *solar, "wind_speed", *flow) if name in names]


def _albedo(case: Case) -> float:
    stated = (table.albedo for table in (case.compare, case.weather) if table)
    return next((albedo for albedo in stated if isinstance(albedo, float)), ALBEDO)


def _prescribe_wind_at_skins(system: SolarSystem, weather: dict[str, Array]) -> None:
    """Take the measured wind speed as that at the skins. The rest of a building has it too, scaled to its height."""
    factor = float(np.mean([skin["face"]["wind_factor"] for skin in system.records.skins])) or 1.0
    weather["wind_speed"] = weather["wind_speed"] / factor
    for skin in system.records.skins:
        skin["face"]["wind_factor"] = skin["rear"]["wind_factor"] = factor


def simulate_period(case: Case, measured: Measurements, position: SitePosition) -> ModelledPeriod:
    """Simulate a case's skins, and any native building, under the measured weather and flows."""
    for name, skin in case.skin.items():
        if skin.kind not in ("pv", "thermal", "pvt"):
            raise InputError(f"skin.{name}.kind: a comparison takes pv, thermal and pvt skins, and no {skin.kind}.")
    prescribed = bool(case.collectors) and {"temp_inlet", "mass_flow"} <= set(measured.data)
    needed = _driving_column_names(case, set(measured.data), prescribed)
    frame = measured.data.interpolate(limit_direction="both")
    open_gaps = [name for name in (*_OPTIONAL_COLUMNS, "ghi") if name in frame and name not in needed]
    data = {name: (measured.data if name in open_gaps else frame)[name].to_numpy() for name in frame}
    sun = solar_position(frame.index + pd.Timedelta(seconds=round(measured.sun_after_s)), *position[:2])
    steps = -(-case.simulation.steps_per_hour // measured.per_hour)
    step = HOUR / measured.per_hour / steps
    year = _annual_climate(case, frame["temp_air"], position)
    envelope = Envelope(case.building, year, step) if isinstance(case.building, NativeBuilding) else None
    cladding = cladding_of(place_skins(case, envelope.hosts if envelope else []))
    patches = cladding.variant
    weather, notes = implied_weather(data, sun, _common_tilt_azimuth(patches), measured.per_hour)

    if case.collectors and not prescribed and not (case.hot_water or case.space_heating or case.network):
        raise InputError("compare.columns: collectors need temp_inlet and mass_flow, or a heat demand in the case.")
    wind = envelope.wind if envelope else TERRAINS["suburbs"]
    system = build_system(case.model_copy(update={"loop": None}) if prescribed else case, year, patches, wind, step)
    if case.surroundings:
        notes.append("A comparison leaves [surroundings] out. Give the measured plane-of-array irradiance.")
    if envelope:
        envelope.add_zone(system.records, patches, cladding.stripped)
    else:
        notes = _notes_without_building(notes, case, data)
    day, dates = frame.index.normalize().factorize()
    weekdays = year.weather.index.day_of_week.values[::24]
    days = nearest_same_weekdays(weekdays, dates.day_of_year.values - 1, dates.day_of_week.values)
    hour_of_year = 24 * days[day] + frame.index.hour.values
    system.records.series = {address: values[hour_of_year] for address, values in system.records.series.items()}
    if prescribed and case.loop:
        _prescribe_flow(system, case.loop, data)
    _prescribe_poa(system, data, weather, sun)
    wind_at = (case.compare and case.compare.wind_at) or ("station" if envelope else "skin")
    if "wind_speed" in data and wind_at == "skin" and patches:
        _prescribe_wind_at_skins(system, weather)

    outdoors = make_outdoors(weather, sun, _albedo(case), year.horizon)
    for name in ("temp_year", "temp_season"):
        outdoors[name] = year.outdoors[name][hour_of_year]
    # A building or a store settles on the first day. Skins alone need only the first interval.
    warm_up = 24 * measured.per_hour if envelope or not prescribed else 1
    readings = _run_with_warm_up(system, outdoors, warm_up, steps, step)
    return ModelledPeriod(_modelled_values(system, readings), needed, sun, notes + system.notes)
