"""The callbacks that drive the skins inside a running EnergyPlus."""

import ctypes
import hashlib
from dataclasses import dataclass

import numpy as np

from solskin import __version__
from solskin.arrays import Numbers
from solskin.engines.energyplus import exchange
from solskin.plant.batch import Address, Assembly, Batch, State
from solskin.simd.compiling import DIGEST
from solskin.simd.records import Filled, Records


@dataclass
class Order:
    """What the variant's process needs. It holds nothing that takes long to import."""

    assembly: Assembly
    traced: list[Address]
    surfaces: list[str]  # for each skin; empty where it stands free
    boundaries: list[str]
    air_drops: list[float]
    heat_meters: list[str]
    climate: Records  # an Outdoors record for each zone step
    month_starts: list[int]
    steps_per_hour: int

    def digest(self) -> str:
        """Changes with the skins, their sun, or the code that steps them."""
        records = [self.climate, *self.assembly.skins]
        return __version__ + DIGEST + hashlib.sha256(b"".join(record.tobytes() for record in records)).hexdigest()


@dataclass
class Results:
    """What the variant's process leaves behind."""

    trace: Numbers
    before: State
    after: State
    steps: int  # zone steps of the year that the skins saw
    handover_error: float  # the heat that a skin gave its wall against EnergyPlus's conduction there, at worst


class Coupling:
    def __init__(self, order: Order, api: ctypes.CDLL, state: int) -> None:
        self.order, self.api, self.state = order, api, ctypes.c_void_p(state)
        self.batch = Batch([order.assembly])
        self.hourly = self.batch.hourly(len(order.climate) // order.steps_per_hour, order.traced)
        self.hourly.trace[:] = 0
        self.session = np.zeros(1, exchange.SESSION)
        self.session["state"] = state
        for name in exchange.FUNCTIONS:
            self.session[name] = ctypes.cast(getattr(api, name), ctypes.c_void_p).value
        self.links = np.zeros(len(order.surfaces), exchange.LINK)
        self.links["hosted"] = [bool(name) for name in order.surfaces]
        self.links["air_drop"], self.links["first_light"] = order.air_drops, 1.0
        for view in ("sky_view", "band_view"):
            self.links[view] = [skin["face"][view] for skin in order.assembly.skins]
        self.wiring = exchange.Wiring(
            self.session,
            self.links,
            np.zeros(0, np.int64),
            np.array(order.month_starts),
            order.climate[:1].copy(),
            order.steps_per_hour,
        )
        self.start: State | None = None  # the records as the year begins
        self.acting = self.sensing = False
        for _, _, variable, key in self._variables():
            api.requestVariable(self.state, variable, key)

    def _hosts(self, names: list[str]) -> list[tuple[Filled, bytes]]:
        return [(link, name.encode()) for link, name in zip(self.links, names, strict=True) if name]

    def _variables(self) -> list[tuple[Filled, str, bytes, bytes]]:
        """The record and field that take each handle, and the variable's name and key."""
        wanted = [
            (self.session[0], field, name.encode(), b"Environment") for field, name in exchange.SITE_VARIABLES.items()
        ]
        for link, surface in self._hosts(self.order.surfaces):
            wanted += [(link, field, name.encode(), surface) for field, name in exchange.SURFACE_VARIABLES.items()]
        return wanted

    def _connect(self) -> None:
        """`apiDataFullyReady` is false all through sizing, so ask for the handles until they come.

        Waiting for it would size the plant for walls with no boundary.
        """
        api, state = self.api, self.state
        if not self.acting:
            for link, boundary in self._hosts(self.order.boundaries):
                for field, control in exchange.ACTUATORS.items():
                    link[field] = api.getActuatorHandle(
                        state, b"Other Side Boundary Conditions", control.encode(), boundary
                    )
                    if link[field] < 0:
                        raise RuntimeError(f"EnergyPlus offers no actuator {control!r} for {boundary.decode()!r}")
            self.acting = True
        if not self.sensing:
            self.missing = []
            for record, field, name, key in self._variables():
                record[field] = api.getVariableHandle(state, name, key)
                self.missing += [f"{name.decode()} for {key.decode()}"] * int(record[field] < 0)
            self.session["sensing"] = self.sensing = not self.missing

    def _begin_year(self) -> None:
        if not self.sensing:
            raise RuntimeError(f"EnergyPlus offers no {self.missing[0]}")
        handles = [self.api.getMeterHandle(self.state, name.encode()) for name in self.order.heat_meters]
        self.wiring = self.wiring._replace(heat_meters=np.array([h for h in handles if h >= 0], dtype=np.int64))
        self.batch.parts.memory[self.hourly.traced_rows] = 0
        self.batch.forget_peaks()
        self.start = self.batch.records()

    def before(self) -> None:
        if self.start is None:
            self._connect()
            if self.api.kindOfSim(self.state) == exchange.WEATHER_RUN and not self.api.warmupFlag(self.state):
                self._begin_year()
        exchange.before_step(self.batch.parts, self.hourly, self.order.climate, self.wiring)

    def after(self) -> None:
        if self.acting:
            exchange.after_step(self.batch.parts, self.hourly, self.wiring)

    def results(self) -> Results:
        handover = np.abs(self.links["mismatch"]) / np.maximum(self.links["conducted"], 1.0)
        steps = int(self.session["recorded"][0])
        return Results(self.hourly.trace, self.start or {}, self.batch.records(), steps, float(handover.max()))
