"""The callbacks that drive the skins inside a running EnergyPlus."""

import ctypes
import time
from dataclasses import replace

import numpy as np

from solskin.arrays import Array
from solskin.constants import HOUR
from solskin.engines.energyplus.live import c_api, exchange, irradiance
from solskin.engines.energyplus.live.c_api import Variable
from solskin.engines.energyplus.live.coupling_spec import CouplingResults, CouplingSpec
from solskin.physics.heat.heat_system import scale_store_rates_to_step
from solskin.simd.compiling import machine_code_for
from solskin.simd.records import FilledRecord
from solskin.system.batch import Batch, State

_MOST_STEPS_PER_HOUR = 60


def _empty_handles(spec: CouplingSpec, api: ctypes.CDLL, state: int) -> exchange.EngineHandles:
    """Lay out the records that the compiled steps use. Their handles are fetched once EnergyPlus runs."""
    links, poas = np.zeros(len(spec.links), exchange.LINK), np.zeros(len(spec.links), irradiance.POA)
    links["hosted"] = [bool(link.surface) for link in spec.links]
    links["in_scene"] = [skin["poa_is_given"] for skin in spec.records.skins]
    for record, link in zip(links, spec.links, strict=True):
        record["air_temp_drop"], record["insulation"] = link.air_temp_drop, link.insulation.resistance
        if link.insulation.finishes:
            record["is_bare"], record["finishes"] = True, link.insulation.finishes
    for view in ("sky_view", "band_view"):
        poas[view] = [skin["face"][view] for skin in spec.records.skins]
    outer_shades = np.zeros(len(links), irradiance.OUTER_SHADE)
    for record, link in zip(outer_shades, spec.links, strict=True):
        if link.shade:
            record["exists"], record["is_cloth"] = True, link.shade.kind == "Shade"
            record["transmittance"] = link.shade.transmittance
    return exchange.EngineHandles(
        api=c_api.api_addresses(api, state),
        site=np.zeros(1, irradiance.SITE),
        clock=np.zeros(1, exchange.CLOCK),
        now=spec.outdoors.copy(),
        skies=spec.skies,
        links=links,
        poas=poas,
        outer_shades=outer_shades,
        beam_shading=np.zeros((len(links), 24 * _MOST_STEPS_PER_HOUR), irradiance.BEAM_SHADING),
        draws=np.zeros(len(spec.draws), exchange.DRAW),
        heat_meters=np.zeros(0, np.int64),
        air_meters=np.zeros(0, np.int64),
        air_multipliers=np.zeros(0),
        reheat_meters=np.zeros(0, np.int64),
        month_starts=np.array(spec.month_starts, np.int64),
    )


class Coupling:
    """The skins and their heat system inside one EnergyPlus run, stepped before and after each zone step."""

    def __init__(self, spec: CouplingSpec, api: ctypes.CDLL, state: int) -> None:
        self.spec, self.api, self.state = spec, api, ctypes.c_void_p(state)
        self.engine = _empty_handles(spec, api, state)
        self.clock = self.engine.clock[0]
        self.start: State | None = None  # the records as the year begins
        self.compiling_s = self.began = self.ended = 0.0  # the last two are perf_counter readings
        self.has_actuators = False
        for _, _, variable in self._site_and_surface_variables() + self._water_draw_variables():
            variable.request(api, self.state)

    def _site_and_surface_variables(self) -> list[tuple[FilledRecord, str, Variable]]:
        """List the output variables of the site and the hosts, each with the record and field for its handle."""
        engine = self.engine
        site, site_variables = engine.site[0], irradiance.SITE_VARIABLES.items()
        wanted = [(site, field, Variable("Environment", name)) for field, name in site_variables]
        for link, handles, poa in zip(self.spec.links, engine.links, engine.poas, strict=True):
            for field, name in irradiance.POA_VARIABLES.items() if link.surface else ():
                wanted.append((poa, field, Variable(link.surface, name)))
            for field, name in exchange.WALL_VARIABLES.items() if link.boundary else ():
                wanted.append((handles, field, Variable(link.surface, name)))
            if link.room:
                wanted.append((handles, "temp", Variable(link.room, "Zone Mean Air Temperature")))
            if link.insulation.resistance:
                wanted.append((handles, "schedule", Variable(link.insulation.schedule, "Schedule Value")))
        for link, shade in zip(self.spec.links, engine.outer_shades, strict=True):
            if link.shade:
                wanted.append((shade, "lowered", Variable(link.surface, irradiance.SHADE_IS_ON)))
                for field, name in () if shade["is_cloth"] else irradiance.TRANSMITTANCES.items():
                    wanted.append((shade, field, Variable(link.surface, name.format(link.shade.kind))))
        return wanted

    def _water_draw_variables(self) -> list[tuple[FilledRecord, str, Variable]]:
        pairs = zip(self.engine.draws, self.spec.draws, strict=True)
        return [(record, field, variable) for record, draw in pairs for field, variable in draw._asdict().items()]

    def _fetch_handles(self, wanted: list[tuple[FilledRecord, str, Variable]]) -> list[Variable]:
        """Fetch the variables' handles into their records, and list the variables that have none yet."""
        for record, field, variable in wanted:
            record[field] = variable.handle(self.api, self.state)
        return [variable for record, field, variable in wanted if record[field] < 0]

    def _set_up_batch_and_actuators(self) -> None:
        """Build the batch for EnergyPlus's time step, which may overrule the model's, and fetch the actuators."""
        steps = self.api.numTimeStepsInHour(self.state)
        if not 1 <= steps <= _MOST_STEPS_PER_HOUR:
            raise RuntimeError(f"EnergyPlus takes {steps} steps an hour")
        self.clock["steps_per_hour"] = steps
        systems = list(np.array(self.spec.records.systems))  # a record that was unpickled cannot be written to
        for system in systems:
            scale_store_rates_to_step(system, HOUR / steps)
        self.batch = Batch([replace(self.spec.records, systems=systems)])
        self.hourly = self.batch.make_hourly_transfer(len(self.spec.skies), self.spec.traced)
        self.hourly.trace[:] = 0
        for link, handles in zip(self.spec.links, self.engine.links, strict=True):
            for field, control in exchange.ACTUATORS.items() if link.boundary else ():
                names = ("Other Side Boundary Conditions", control, link.boundary)
                handles[field] = self.api.getActuatorHandle(self.state, *(name.encode() for name in names))
                if handles[field] < 0:
                    raise RuntimeError(f"EnergyPlus offers no actuator {control!r} for {link.boundary!r}")
        began, arguments = time.perf_counter(), (self.batch.parts, self.hourly, self.engine)
        self.before_step = machine_code_for(exchange.before_step, *arguments)
        self.after_step = machine_code_for(exchange.after_step, *arguments)
        self.has_actuators, self.compiling_s = True, time.perf_counter() - began

    def _meter_handles(self, names: list[str]) -> Array:
        """Give the handles of those of these meters that the model has."""
        handles = np.array([self.api.getMeterHandle(self.state, name.encode()) for name in names], np.int64)
        return handles[handles >= 0]

    def _begin_year(self) -> None:
        """Fetch the remaining handles and reset the sums, as the weather-file run begins."""
        for variable in self._fetch_handles(self._site_and_surface_variables() + self._water_draw_variables()):
            raise RuntimeError(f"EnergyPlus offers no {variable.name} for {variable.key}")
        masses = self.spec.air_meters.masses
        air = {name: multiplier for name, multiplier in masses.items() if self._meter_handles([name]).size}
        self.engine = self.engine._replace(
            heat_meters=self._meter_handles(self.spec.heat_meters),
            air_meters=self._meter_handles(list(air)),
            air_multipliers=np.array(list(air.values()), float),
            reheat_meters=self._meter_handles(self.spec.air_meters.reheat),
        )
        self.batch.parts.memory[self.hourly.traced_rows] = 0
        self.batch.reset_peak_temps()
        self.start, self.began = self.batch.copy_records(), time.perf_counter()

    def _try_fetch_handles(self) -> None:
        """Ask for the handles until they come, since `apiDataFullyReady` is false all through sizing.

        Waiting for it would size the plant for walls with no boundary.
        """
        if not self.has_actuators:
            self._set_up_batch_and_actuators()
        if not self.clock["has_handles"]:
            self.clock["has_handles"] = not self._fetch_handles(self._site_and_surface_variables())
        if c_api.is_in_weather_run(self.api, self.state):
            self._begin_year()

    def before_zone_step(self) -> None:
        """Set the hosts' outside boundaries for the coming zone step."""
        if self.start is None:
            self._try_fetch_handles()
        if not self.before_step(self.batch.parts, self.hourly, self.engine):
            asked = ("month", "dayOfMonth", "hour", "zoneTimeStepNum", "numTimeStepsInHour")
            clock = ", ".join(f"{name} {getattr(self.api, name)(self.state)}" for name in asked)
            raise RuntimeError(f"EnergyPlus's clock lies outside the weather's year, at {clock}")

    def after_zone_step(self) -> None:
        """Finish the skins' step with what EnergyPlus found."""
        if self.has_actuators:
            self.after_step(self.batch.parts, self.hourly, self.engine)
            self.ended = time.perf_counter()

    def results(self) -> CouplingResults:
        if self.start is None:
            raise RuntimeError("EnergyPlus never began the weather's year")
        links = self.engine.links
        handover = np.abs(links["mismatch"]) / np.maximum(links["conducted"], 1.0)
        return CouplingResults(
            trace=self.hourly.trace,
            before=self.start,
            after=self.batch.copy_records(),
            steps_per_hour=int(self.clock["steps_per_hour"]),
            steps=int(self.clock["recorded"]),
            handover_error=float(handover.max(initial=0.0)),
            seconds=self.ended - self.began,
            compiling_s=self.compiling_s,
        )
