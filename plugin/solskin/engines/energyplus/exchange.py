"""The compiled halves of the coupling, which read and set EnergyPlus's values through its C API.

A call from Python costs a microsecond for each value, which on a clad building would be a large
share of EnergyPlus's own step.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import intrinsic

from solskin.arrays import Numbers
from solskin.physics.heat_system import HeatSystem
from solskin.physics.skin import Skin, expose_skin
from solskin.physics.stepping import couple, settle
from solskin.plant.batch import Parts
from solskin.simd.compiling import inlined, kernel
from solskin.simd.intervals import Hourly, collect, feed
from solskin.simd.lanes import first, maximum, sqrt
from solskin.simd.records import Records, as_records

_SKIN, _HEAT = Skin.dtype, HeatSystem.dtype
WEATHER_RUN = 3

FUNCTIONS = (
    *("getVariableValue", "getMeterValue", "setActuatorValue", "kindOfSim", "warmupFlag"),
    *("month", "dayOfMonth", "hour", "zoneTimeStepNum"),
)
SITE_VARIABLES = {
    "temp_air": "Site Outdoor Air Drybulb Temperature",
    "temp_sky": "Site Sky Temperature",
    "wind_speed": "Site Wind Speed",
    "wind_direction": "Site Wind Direction",
    "pressure": "Site Outdoor Air Barometric Pressure",
}
SURFACE_VARIABLES = {
    "temp": "Surface Outside Face Temperature",
    "conduction": "Surface Outside Face Conduction Heat Transfer Rate per Area",
    "sunlit": "Surface Outside Face Sunlit Fraction",
    "cos_incidence": "Surface Outside Face Beam Solar Incident Angle Cosine Value",
    "beam": "Surface Outside Face Incident Beam Solar Radiation Rate per Area",
    "sun": "Surface Outside Face Incident Solar Radiation Rate per Area",
    "open_sky": "Debug Surface Solar Shading Model DifShdgRatioIsoSky",
    "open_band": "Debug Surface Solar Shading Model DifShdgRatioHoriz",
}
ACTUATORS = {
    "air_temp": "Convection Bulk Air Temperature",
    "air_h": "Convection Heat Transfer Coefficient",
    "radiant_temp": "Radiation Effective Temperature",
    "radiant_h": "Radiation Linear Heat Transfer Coefficient",
}

# Addresses of the functions and of EnergyPlus's state, handles of the site's variables, and the clock
SESSION = np.dtype([(name, np.int64) for name in (*FUNCTIONS, "state", *SITE_VARIABLES, "sensing", "step", "recorded")])
# For each skin: handles, its unshaded views, and two sums that set its heat beside EnergyPlus's
LINK = np.dtype(
    [(name, np.int64) for name in ("hosted", "was_lit", *SURFACE_VARIABLES, *ACTUATORS)]
    + [(name, np.float64) for name in ("air_drop", "sky_view", "band_view", "first_light", "mismatch", "conducted")]
)


class Wiring(NamedTuple):
    session: Records  # one SESSION
    links: Records
    heat_meters: Numbers  # handles
    month_starts: Numbers  # in days
    now: Records  # one Outdoors record
    steps_per_hour: int


def _c_call(result: types.Type, *parameters: types.Type) -> Callable[..., Any]:
    """An intrinsic that calls a C function at an address, with EnergyPlus's state as its first argument."""

    def build(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
    ) -> ir.Value:
        kinds = [context.get_value_type(kind) for kind in (types.voidptr, *parameters)]
        returned = ir.VoidType() if result is types.none else context.get_value_type(result)
        function = builder.inttoptr(values[0], ir.FunctionType(returned, kinds).as_pointer())
        value = builder.call(function, [builder.inttoptr(values[1], kinds[0]), *values[2:]])
        return context.get_dummy_value() if result is types.none else value

    typed = result(types.int64, types.int64, *parameters), build
    forms = (lambda c, f, s: typed, lambda c, f, s, handle: typed, lambda c, f, s, handle, value: typed)
    return intrinsic(forms[len(parameters)])


_ask = _c_call(types.int32)
_get = _c_call(types.float64, types.int32)
_set = _c_call(types.none, types.int32, types.float64)


@inlined
def _read(session: Any, handle: int) -> float:
    return _get(session.getVariableValue, session.state, handle)


@inlined
def _step_of_year(session: Any, wiring: Wiring) -> int:
    """Counted in standard time, whatever daylight saving does to the schedules; -1 outside the weather's year."""
    state = session.state
    if _ask(session.kindOfSim, state) != WEATHER_RUN:
        return -1
    day = wiring.month_starts[_ask(session.month, state) - 1] + _ask(session.dayOfMonth, state) - 1
    return (day * 24 + _ask(session.hour, state)) * wiring.steps_per_hour + _ask(session.zoneTimeStepNum, state) - 1


@inlined
def _shade(skin: Skin, link: Any, session: Any) -> None:
    """Take over the model's shading, which EnergyPlus reports for the start of this step."""
    face = skin.face
    face.sky_view = link.sky_view * _read(session, link.open_sky)
    face.band_view = link.band_view * _read(session, link.open_band)
    face.longwave_sky = face.sky_view * sqrt(link.sky_view)
    # Until the sun is on the wall it reports no share, so the first step takes the one of the day before.
    lit = _read(session, link.cos_incidence) > 0.0
    sunlit = _read(session, link.sunlit)
    if lit and not link.was_lit:
        link.first_light = sunlit
    link.was_lit = lit
    face.sunlit = sunlit if lit else link.first_light


@inlined
def _borrow_sun(skin: Skin, link: Any, session: Any) -> None:
    """A design day's sun is not in the weather file, so take EnergyPlus's own, one step late."""
    face = skin.face
    face.cos_incidence = _read(session, link.cos_incidence)
    face.beam = _read(session, link.beam)
    face.sky = maximum(_read(session, link.sun) - face.beam, 0.0)
    face.ground = 0.0


@kernel
def before_step(parts: Parts, hourly: Hourly, climate: Records, wiring: Wiring) -> None:
    """Set each host's boundary for the coming zone step."""
    skins, systems = as_records(parts.skins, _SKIN), as_records(parts.systems, _HEAT)
    session, step = wiring.session[0], 3600.0 / wiring.steps_per_hour
    session.step = _step_of_year(session, wiring)
    counts = session.step >= 0 and not _ask(session.warmupFlag, session.state)
    wiring.now[0] = climate[max(session.step, 0)]
    now = wiring.now[0]
    if session.sensing:
        now.temp_air, now.temp_sky = _read(session, session.temp_air), _read(session, session.temp_sky)
        now.wind_speed, now.pressure = _read(session, session.wind_speed), _read(session, session.pressure)
        direction = np.radians(_read(session, session.wind_direction))
        now.wind_east, now.wind_north = np.sin(direction), np.cos(direction)
    if counts and session.step % wiring.steps_per_hour == 0:
        feed(parts.memory, hourly, session.step // wiring.steps_per_hour)
    for index in range(len(skins)):
        skin, link = skins[index], wiring.links[index]
        skin.sun_is_given = 1.0 if session.step < 0 else 0.0
        if link.hosted and session.sensing:
            if session.step < 0:
                _borrow_sun(skin, link, session)
            else:
                _shade(skin, link, session)
        expose_skin(skin, now)
    # In sizing and warm-up the pump stands still, so that the store starts the year as it was given.
    couple(skins, systems[: len(systems) if counts else 0], now, step)
    for index in range(len(skins)):
        link = wiring.links[index]
        if link.hosted:
            temp, h = first(skins[index].temp_eq) - link.air_drop, first(skins[index].h_eq)
            _set(session.setActuatorValue, session.state, link.air_temp, temp)
            _set(session.setActuatorValue, session.state, link.air_h, h)
            _set(session.setActuatorValue, session.state, link.radiant_temp, temp)
            _set(session.setActuatorValue, session.state, link.radiant_h, 0.0)


@kernel
def after_step(parts: Parts, hourly: Hourly, wiring: Wiring) -> None:
    """Settle the skins and the heat system on the wall temperatures that EnergyPlus found."""
    skins, systems = as_records(parts.skins, _SKIN), as_records(parts.systems, _HEAT)
    session, step = wiring.session[0], 3600.0 / wiring.steps_per_hour
    counts = session.step >= 0 and not _ask(session.warmupFlag, session.state)
    for index in range(len(skins)):
        link = wiring.links[index]
        if link.hosted and session.sensing:
            skins[index].temp_wall = _read(session, link.temp) + link.air_drop
            if counts:
                skin = skins[index]
                conducted = -_read(session, link.conduction)  # EnergyPlus counts it outwards
                link.mismatch += first(skin.h_eq * (skin.temp_eq - skin.temp_wall)) - conducted
                link.conducted += abs(conducted)
    heating = 0.0
    for handle in wiring.heat_meters:
        heating += _get(session.getMeterValue, session.state, handle) / step
    settle(skins, systems[: len(systems) if counts else 0], wiring.now[0], heating, step)
    session.recorded += counts
    if counts and (session.step + 1) % wiring.steps_per_hour == 0:
        hour = session.step // wiring.steps_per_hour
        collect(parts.memory, hourly, hour, wiring.steps_per_hour)
