"""EnergyPlus's own weather and plane-of-array (POA) irradiance, for the skins.

EnergyPlus finds a wall's irradiance only after the last moment at which the wall's boundary can be set. So a step runs
on a forecast: the present weather, with the shading of the same step a day before, which changes only with the shadow
calculation period. Once the step is done, its irradiation and electricity are corrected, and the heat that it missed
goes into the next.
"""

import math

from solskin.engines.energyplus.live.c_api import Handles, read_variable, record_dtype
from solskin.physics.outdoor_face import Outdoors, set_poa_parts
from solskin.physics.skin.heat_balance import Skin, correct_irradiance_sums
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
POA_VARIABLES = {
    "sunlit": "Surface Outside Face Sunlit Fraction",
    "cos_aoi": "Surface Outside Face Beam Solar Incident Angle Cosine Value",
    "total": "Surface Outside Face Incident Solar Radiation Rate per Area",
    "beam": "Surface Outside Face Incident Beam Solar Radiation Rate per Area",
    "ground": "Surface Outside Face Incident Ground Diffuse Solar Radiation Rate per Area",
    "open_sky": "Debug Surface Solar Shading Model DifShdgRatioIsoSky",
    "open_band": "Debug Surface Solar Shading Model DifShdgRatioHoriz",
}
SHADE_IS_ON = "Surface Shading Device Is On Time Fraction"
TRANSMITTANCES = {  # of a Blind or a Screen
    "beam_to_beam": "Surface Window {} Beam to Beam Solar Transmittance",
    "beam_to_diffuse": "Surface Window {} Beam to Diffuse Solar Transmittance",
    "diffuse": "Surface Window {} Diffuse to Diffuse Solar Transmittance",
}
# For each skin: whether it has an outer shade, and whether that diffuses all it transmits; handles; its transmittance
OUTER_SHADE = record_dtype(("exists", "is_cloth", "lowered", *TRANSMITTANCES), ("transmittance",))
SITE = record_dtype(SITE_VARIABLES)
# For each skin: handles, its unshaded view factors, and the heat in W/m² that the forecasts have missed so far
POA = record_dtype(POA_VARIABLES, ("sky_view", "band_view", "missed_gain"))
BEAM_SHADING = record_dtype((), ("cos_aoi", "sunlit"))  # for each skin and step of the day
# For each hour: Perez's F1 and F2, and the case's own albedo, or MODELS_ALBEDO
SKY = record_dtype((), ("circumsolar", "band", "albedo"))
MODELS_ALBEDO = -1.0
_LEAST_COS_ZENITH = math.cos(math.radians(85))  # for the circumsolar sky, after Perez


@inlined
def read_weather_and_sun(now: Outdoors, api: Handles, site: Handles, sky: Handles) -> None:
    """Read the present weather and solar position into `now`, and split the diffuse irradiance after Perez."""
    now.temp_air, now.temp_sky = read_variable(api, site.temp_air), read_variable(api, site.temp_sky)
    now.wind_speed, now.pressure = read_variable(api, site.wind_speed), read_variable(api, site.pressure)
    direction = math.radians(read_variable(api, site.wind_direction))
    now.wind_east, now.wind_north = math.sin(direction), math.cos(direction)
    altitude, azimuth = math.radians(read_variable(api, site.altitude)), math.radians(read_variable(api, site.azimuth))
    now.sun_east, now.sun_north = math.cos(altitude) * math.sin(azimuth), math.cos(altitude) * math.cos(azimuth)
    now.sun_up = math.sin(altitude)
    now.dni, dhi = read_variable(api, site.dni), read_variable(api, site.dhi)
    now.isotropic = dhi * (1.0 - sky.circumsolar)
    now.circumsolar = dhi * sky.circumsolar / max(now.sun_up, _LEAST_COS_ZENITH)
    now.horizon_band = dhi * sky.band
    if sky.albedo == MODELS_ALBEDO:
        now.reflected = read_variable(api, site.reflected)
    else:
        now.reflected = sky.albedo * (now.dni * max(now.sun_up, 0.0) + dhi)


@inlined
def forecast_irradiance(skin: Skin, now: Outdoors, api: Handles, poa: Handles, yesterday: Handles) -> None:
    """Set a skin's POA irradiance from the present weather, and yesterday's angle of incidence and sunlit fraction."""
    face = skin.face
    face.sky_view = poa.sky_view * read_variable(api, poa.open_sky)
    face.band_view = poa.band_view * read_variable(api, poa.open_band)
    face.longwave_sky = face.sky_view * sqrt(poa.sky_view)
    face.cos_aoi = yesterday.cos_aoi
    set_poa_parts(face, now, face.cos_aoi * yesterday.sunlit)


@inlined
def correct_to_engine_poa(skin: Skin, now: Outdoors, api: Handles, poa: Handles, shade: Handles, sky: Handles) -> None:
    """Correct a finished step to EnergyPlus's POA irradiance, and keep its shading for tomorrow's forecast."""
    shade.cos_aoi, shade.sunlit = min(max(read_variable(api, poa.cos_aoi), 0.0), 1.0), read_variable(api, poa.sunlit)
    beam, ground = read_variable(api, poa.beam), read_variable(api, poa.ground)
    rest = max(read_variable(api, poa.total) - beam - ground, 0.0)  # the sky, and what other surfaces reflect
    if sky.albedo != MODELS_ALBEDO:
        ground = first(skin.face.poa_ground_diffuse)
    elif now.reflected > 1.0:  # a surface may have a ground of its own, or see it in shade
        skin.face.ground_view = ground / now.reflected
    poa.missed_gain += first(correct_irradiance_sums(skin, now, shade.cos_aoi, beam, rest, ground))


@inlined
def apply_outer_shade(skin: Skin, now: Outdoors, api: Handles, poa: Handles, shade: Handles) -> None:
    """Correct a pane's finished step to the irradiance behind its shade. Its face keeps that before the shade."""
    lowered, face = read_variable(api, shade.lowered), skin.face
    direct, scattered, diffuse = 0.0, shade.transmittance, shade.transmittance
    if not shade.is_cloth:
        direct, scattered = read_variable(api, shade.beam_to_beam), read_variable(api, shade.beam_to_diffuse)
        diffuse = read_variable(api, shade.diffuse)
    direct, diffuse = 1.0 - lowered * (1.0 - direct), 1.0 - lowered * (1.0 - diffuse)
    cos_aoi, beam, sky, ground = (
        first(face.cos_aoi),
        first(face.poa_direct),
        first(face.poa_sky_diffuse),
        first(face.poa_ground_diffuse),
    )
    sky_behind = sky * diffuse + beam * lowered * scattered
    poa.missed_gain += first(correct_irradiance_sums(skin, now, cos_aoi, beam * direct, sky_behind, ground * diffuse))
    face.poa_direct, face.poa_sky_diffuse, face.poa_ground_diffuse = beam, sky, ground
