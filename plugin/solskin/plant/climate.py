"""Weather as the kernel reads it, and the faces that are exposed to it."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pvlib

from solskin.arrays import Numbers
from solskin.case.site import Site
from solskin.constants import KELVIN, STEFAN_BOLTZMANN
from solskin.physics.face import Face, Outdoors
from solskin.physics.films import buoyancy_walton
from solskin.scene.horizon import horizon_at, open_shares
from solskin.series.hours import Hours
from solskin.weather.model import Weather
from solskin.weather.reading import year_of
from solskin.weather.sun import Sun, perez_sky, sun_of

ALBEDO = 0.2
# Exponent and boundary-layer height in m of the wind's profile, from ASHRAE's Handbook
TERRAINS = {
    **{"ocean": (0.10, 210.0), "country": (0.14, 270.0), "suburbs": (0.22, 370.0)},
    **{"urban": (0.22, 370.0), "city": (0.33, 460.0)},
}
Horizon = tuple[float, ...] | None


@dataclass(frozen=True, eq=False)
class Climate:
    weather: Weather
    outdoors: Any  # an `Outdoors` record for each hour
    horizon: Horizon

    def hours(self) -> Hours:
        return Hours(self.weather.index, self.weather.utc_offset_h)


def climate_of(site: Site | None) -> Climate:
    assert site is not None
    return climate_from(year_of(site), site.albedo, site.horizon_deg)


@lru_cache(maxsize=16)
def climate_from(weather: Weather, albedo: float | str, horizon: Horizon) -> Climate:
    data = {name: column.to_numpy() for name, column in weather.data.items()}
    outdoors = make_outdoors(data, sun_of(weather), ground_albedo(data, albedo), horizon)
    phase = 2 * np.pi * np.arange(len(outdoors)) / len(outdoors)
    wave = 2 * np.mean(data["temp_air"] * np.exp(-1j * phase))
    outdoors["temp_season"] = np.real(wave * np.exp(1j * (phase - np.pi / 6)))
    return Climate(weather, outdoors, horizon)


def ground_albedo(data: dict[str, Numbers], albedo: float | str) -> float | Numbers:
    return np.nan_to_num(data["albedo"], nan=ALBEDO) if albedo == "file" else float(albedo)


def make_outdoors(data: dict[str, Numbers], sun: Sun, albedo: float | Numbers, horizon: Horizon = None) -> Any:
    outdoors = np.zeros(len(sun.zenith), Outdoors.dtype)
    outdoors["sun_east"], outdoors["sun_north"], outdoors["sun_up"] = sun.vector()
    outdoors["isotropic"], outdoors["circumsolar"], outdoors["horizon_band"] = perez_sky(sun, data["dni"], data["dhi"])
    outdoors["dni"], ghi = data["dni"], data["ghi"]
    if horizon:
        clearance = 90 - sun.zenith - horizon_at(horizon, sun.azimuth)
        # The sun crosses the skyline during an hour, not at its middle.
        travel = np.maximum(np.abs(np.gradient(clearance)), 1.0)
        visible = np.where(clearance == 90 - sun.zenith, 1.0, np.clip(0.5 + clearance / travel, 0, 1))
        hidden = (data["dni"] + outdoors["circumsolar"]) * np.maximum(outdoors["sun_up"], 0) * (1 - visible)
        ghi = np.maximum(ghi - hidden - outdoors["isotropic"] * (1 - open_shares(horizon, 0.0, 0.0)[0]), 0)
        outdoors["dni"] *= visible
        outdoors["circumsolar"] *= visible
    outdoors["reflected"] = ghi * albedo
    outdoors["temp_sky"] = (data["ghi_infrared"] / STEFAN_BOLTZMANN) ** 0.25 - KELVIN
    outdoors["temp_year"] = data["temp_air"].mean()
    direction = np.radians(data["wind_direction"])
    outdoors["wind_east"], outdoors["wind_north"] = np.sin(direction), np.cos(direction)
    for name in ("temp_air", "wind_speed", "pressure"):
        outdoors[name] = data[name]
    return outdoors


def wind_factor(height_m: float, profile: tuple[float, float]) -> float:
    """Wind at a height in this terrain, over wind at a station 10 m above open country."""
    (station_exponent, station_layer), (exponent, layer) = TERRAINS["country"], profile
    return float((station_layer / 10) ** station_exponent * (max(height_m, 0.0) / layer) ** exponent)


@lru_cache(maxsize=1024)
def make_face(
    tilt_deg: float,
    azimuth_deg: float,
    wind: float,
    emissivity: float,
    roughness: float,
    horizon: Horizon = None,
    rows: int = 1,
    ground_cover: float = 0.0,
) -> Any:
    tilt, azimuth = math.radians(tilt_deg), math.radians(azimuth_deg)
    sky = (1 + math.cos(tilt)) / 2
    ground, band = 1 - sky, math.sin(tilt)
    behind = 1 - 1 / rows if tilt_deg else 0.0
    if behind:
        # Between rows, the ground is in view only through the gaps, and is itself partly in shade.
        sky += behind * (float(pvlib.bifacial.utils.vf_row_sky_2d_integ(tilt_deg, ground_cover)) - sky)
        between = float(pvlib.bifacial.utils.vf_row_ground_2d(tilt_deg, ground_cover, 0.5)) * (1 - ground_cover)
        ground += behind * (between - ground)
        band *= 1 - behind
    if horizon:
        open_sky, open_band = open_shares(horizon, tilt_deg, azimuth_deg)
        ground += sky * (1 - open_sky)  # what hides the sky is as bright as the ground
        sky, band = sky * open_sky, band * open_band
    return Face.new(
        east=math.sin(tilt) * math.sin(azimuth),
        north=math.sin(tilt) * math.cos(azimuth),
        up=math.cos(tilt),
        sky_view=sky,
        band_view=band,
        ground_view=ground,
        row_cover=ground_cover,
        behind_row=behind,
        sunlit=1.0,
        # As in EnergyPlus, the sky near the horizon is at the air's temperature.
        longwave_sky=sky * math.sqrt((1 + math.cos(tilt)) / 2),
        emissivity=emissivity,
        roughness=roughness,
        wind_factor=wind,
        buoyancy=buoyancy_walton(math.cos(tilt)),
    )
