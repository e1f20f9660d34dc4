"""What an EnergyPlus process is given, and what it leaves behind. Nothing here takes long to import."""

import hashlib
from dataclasses import dataclass, field
from typing import NamedTuple

from solskin import __version__
from solskin.arrays import Array
from solskin.engines.energyplus.live.c_api import Variable
from solskin.simd.compiling import SOURCE_DIGEST
from solskin.simd.records import Records
from solskin.system.batch import FieldAddress, State, VariantRecords


class SurfaceFinish(NamedTuple):
    absorptance: float
    emissivity: float
    roughness: float  # DOE-2's multiplier


class MovableInsulation(NamedTuple):
    """Movable, on the outside of a wall."""

    resistance: float = 0.0  # m²K/W
    schedule: str = ""  # which multiplies it
    finishes: tuple[SurfaceFinish, ...] = ()  # where nothing covers it: the wall's, and its own


class OuterShade(NamedTuple):
    """What a WindowShadingControl lowers before a window."""

    kind: str  # Shade, Blind or Screen
    transmittance: float = 0.0  # of a shade. EnergyPlus reports that of the others


class SurfaceLink(NamedTuple):
    """Where EnergyPlus holds the other side of a skin. One that stands free has no names."""

    surface: str = ""
    boundary: str = ""
    air_drop: float = 0.0  # K by which the air there is colder than at the station
    insulation: MovableInsulation = MovableInsulation()
    room: str = ""  # behind a window's pane, which has no boundary
    shade: OuterShade | None = None  # before that pane


class AirMeters(NamedTuple):
    masses: dict[str, float]  # of the ventilation's outdoor air, each with its zones' multiplier
    reheat: list[str]  # the part of the heating that it cannot save


class WaterDraw(NamedTuple):
    """One of the model's uses of hot water."""

    heat: Variable  # W, of either sign
    cold: Variable  # °C
    hot: Variable


@dataclass
class CouplingSpec:
    records: VariantRecords
    links: list[SurfaceLink]  # for each skin
    outdoors: Records  # one record, which holds until the engine reports its own
    skies: Records  # for each hour
    month_starts: list[int]  # in days
    traced: list[FieldAddress] = field(default_factory=list)
    heat_meters: list[str] = field(default_factory=list)
    draws: list[WaterDraw] = field(default_factory=list)
    air_meters: AirMeters = field(default_factory=lambda: AirMeters({}, []))

    def digest(self) -> str:
        """Changes with the skins, their sun, or the code that steps them."""
        records = (self.outdoors, self.skies, *self.records.skins, *self.records.series.values())
        content = b"".join(record.tobytes() for record in records)
        return __version__ + SOURCE_DIGEST + hashlib.sha256(content + repr(self.links).encode()).hexdigest()


@dataclass
class CouplingResults:
    trace: Array
    before: State
    after: State
    steps_per_hour: int  # as the engine chose them
    steps: int  # zone steps of the year that the skins saw
    handover_error: float  # the heat that a skin gave its wall against EnergyPlus's conduction there, at worst
    seconds: float  # that those steps took
    compiling_s: float  # which the next run will not need
