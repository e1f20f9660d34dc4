"""The engine's own weather and sun, for the skins.

EnergyPlus finds a wall's sun only after the last moment at which the wall's boundary can be set. So a step runs on a
forecast: the present weather, in the shade of the same step a day before, which changes only with the shadow period.
Once the step is done, its irradiation and electricity are corrected, and the heat that it missed goes into the next.
"""

import math

import numpy as np

from solskin.engines.energyplus.live.c_api import Handles, read
from solskin.physics.outdoor_face import Outdoors, receive
from solskin.physics.skin.heat_balance import Skin, correct_sun
from solskin.simd.compiling import inlined
from solskin.simd.lanes import first, sqrt

SITE_VARIABLES = {
    "temp_air": "Site Outdoor Air Drybulb Temperature",
    "temp_sky": "Site Sky Temperature",
    "wind_speed": "Site Wind Speed",
    "wind_direction": "Site Wind Direction",
    "pressure": "Site Outdoor Air Barometric Pressure",
    "dni": "Site Direct Solar Radiation Rate per Area",
    "dhi": "Site Diffuse Solar Radiation Rate per Area",
    "reflected": "Site Ground Reflected Solar Radiation Rate per Area",
    "altitude": "Site Solar Altitude Angle",
    "azimuth": "Site Solar Azimuth Angle",
}
SUN_VARIABLES = {
    "sunlit": "Surface Outside Face Sunlit Fraction",
    "cos_incidence": "Surface Outside Face Beam Solar Incident Angle Cosine Value",
    "total": "Surface Outside Face Incident Solar Radiation Rate per Area",
    "beam": "Surface Outside Face Incident Beam Solar Radiation Rate per Area",
    "ground": "Surface Outside Face Incident Ground Diffuse Solar Radiation Rate per Area",
    "open_sky": "Debug Surface Solar Shading Model DifShdgRatioIsoSky",
    "open_band": "Debug Surface Solar Shading Model DifShdgRatioHoriz",
}
LOWERED = "Surface Shading Device Is On Time Fraction"
TRANSMITTANCES = {  # of a Blind or a Screen
    "beam_to_beam": "Surface Window {} Beam to Beam Solar Transmittance",
    "beam_to_diffuse": "Surface Window {} Beam to Diffuse Solar Transmittance",
    "diffuse": "Surface Window {} Diffuse to Diffuse Solar Transmittance",
}
# For each skin: whether it has an outer shade, and one that scatters all that it passes; handles; that share
OUTER_SHADE = np.dtype(
    [(name, np.int64) for name in ("exists", "is_cloth", "lowered", *TRANSMITTANCES)] + [("transmittance", np.float64)]
)
SITE = np.dtype([(name, np.int64) for name in SITE_VARIABLES])
# For each skin: handles, its unshaded views, and the heat in W/m² that the forecasts have missed so far
SUN = np.dtype(
    [(name, np.int64) for name in SUN_VARIABLES] + [(name, np.float64) for name in ("sky_view", "band_view", "owed")]
)
SHADE = np.dtype([("cos_incidence", np.float64), ("sunlit", np.float64)])  # for each skin and step of the day
# For each hour: Perez's F1 and F2, and the case's own albedo, or MODELS_ALBEDO
SKY = np.dtype([(name, np.float64) for name in ("circumsolar", "band", "albedo")])
MODELS_ALBEDO = -1.0
_LOWEST_SUN = math.cos(math.radians(85))  # for the circumsolar sky, after Perez


@inlined
def read_outdoors(now: Outdoors, api: Handles, site: Handles, sky: Handles) -> None:
    now.temp_air, now.temp_sky = read(api, site.temp_air), read(api, site.temp_sky)
    now.wind_speed, now.pressure = read(api, site.wind_speed), read(api, site.pressure)
    direction = math.radians(read(api, site.wind_direction))
    now.wind_east, now.wind_north = math.sin(direction), math.cos(direction)
    altitude, azimuth = math.radians(read(api, site.altitude)), math.radians(read(api, site.azimuth))
    now.sun_east, now.sun_north = math.cos(altitude) * math.sin(azimuth), math.cos(altitude) * math.cos(azimuth)
    now.sun_up = math.sin(altitude)
    now.dni, dhi = read(api, site.dni), read(api, site.dhi)
    now.isotropic = dhi * (1.0 - sky.circumsolar)
    now.circumsolar = dhi * sky.circumsolar / max(now.sun_up, _LOWEST_SUN)
    now.horizon_band = dhi * sky.band
    if sky.albedo == MODELS_ALBEDO:
        now.reflected = read(api, site.reflected)
    else:
        now.reflected = sky.albedo * (now.dni * max(now.sun_up, 0.0) + dhi)


@inlined
def foresee_sun(skin: Skin, now: Outdoors, api: Handles, sun: Handles, yesterday: Handles) -> None:
    face = skin.face
    face.sky_view = sun.sky_view * read(api, sun.open_sky)
    face.band_view = sun.band_view * read(api, sun.open_band)
    face.longwave_sky = face.sky_view * sqrt(sun.sky_view)
    face.cos_incidence = yesterday.cos_incidence
    receive(face, now, face.cos_incidence * yesterday.sunlit)


@inlined
def learn_sun(skin: Skin, now: Outdoors, api: Handles, sun: Handles, shade: Handles, sky: Handles) -> None:
    """After the step has been settled."""
    shade.cos_incidence, shade.sunlit = min(max(read(api, sun.cos_incidence), 0.0), 1.0), read(api, sun.sunlit)
    beam, ground = read(api, sun.beam), read(api, sun.ground)
    rest = max(read(api, sun.total) - beam - ground, 0.0)  # the sky, and what other surfaces reflect
    if sky.albedo != MODELS_ALBEDO:
        ground = first(skin.face.ground)
    elif now.reflected > 1.0:  # a surface may have a ground of its own, or see it in shade
        skin.face.ground_view = ground / now.reflected
    sun.owed += first(correct_sun(skin, now, shade.cos_incidence, beam, rest, ground))


@inlined
def pass_outer_shade(skin: Skin, now: Outdoors, api: Handles, sun: Handles, shade: Handles) -> None:
    """After the step: leave a pane the light that its shade let through. Its face keeps the light before the shade."""
    lowered, face = read(api, shade.lowered), skin.face
    direct, scattered, diffuse = 0.0, shade.transmittance, shade.transmittance
    if not shade.is_cloth:
        direct, scattered = read(api, shade.beam_to_beam), read(api, shade.beam_to_diffuse)
        diffuse = read(api, shade.diffuse)
    direct, diffuse = 1.0 - lowered * (1.0 - direct), 1.0 - lowered * (1.0 - diffuse)
    cos_incidence, beam, sky, ground = first(face.cos_incidence), first(face.beam), first(face.sky), first(face.ground)
    sky_behind = sky * diffuse + beam * lowered * scattered
    sun.owed += first(correct_sun(skin, now, cos_incidence, beam * direct, sky_behind, ground * diffuse))
    face.beam, face.sky, face.ground = beam, sky, ground
