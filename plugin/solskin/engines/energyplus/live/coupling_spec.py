"""What an EnergyPlus process is given, and what it leaves behind. Nothing here takes long to import."""

from dataclasses import dataclass, field
from typing import NamedTuple

from solskin.arrays import Array
from solskin.engines.energyplus.live.c_api import Variable
from solskin.simd.records import Records
from solskin.system.batch import FieldAddress, State, VariantRecords


class SurfaceFinish(NamedTuple):
    """The solar absorptance, emissivity and roughness of an outside face."""

    absorptance: float
    emissivity: float
    roughness: float  # DOE-2's multiplier of forced convection


class MovableInsulation(NamedTuple):
    """The movable insulation on the outside of a wall."""

    resistance: float = 0.0  # m²K/W
    schedule: str = ""  # whose value multiplies the resistance
    finishes: tuple[SurfaceFinish, ...] = ()  # where nothing covers it: the wall's, and its own


class OuterShade(NamedTuple):
    """The exterior shading device that a WindowShadingControl lowers before a window."""

    kind: str  # Shade, Blind or Screen
    transmittance: float = 0.0  # of a shade. EnergyPlus reports that of the others


class SurfaceLink(NamedTuple):
    """The surface in EnergyPlus that lies behind a skin. A free-standing skin's link has no names."""

    surface: str = ""
    boundary: str = ""  # the name of its other-side conditions model
    air_temp_drop: float = 0.0  # K by which the air there is colder than at the weather station
    insulation: MovableInsulation = MovableInsulation()
    room: str = ""  # the zone behind a window's pane, which has no boundary
    shade: OuterShade | None = None  # outside that pane


class AirMeterNames(NamedTuple):
    """The names of the meters that air collectors need."""

    masses: dict[str, float]  # meters of outdoor air, each with its zones' multiplier
    reheat: list[str]  # meters of the heating that warmer outdoor air cannot save


class WaterDrawVariables(NamedTuple):
    """The output variables of one of the model's uses of hot water."""

    heat: Variable  # W, of either sign
    cold: Variable  # °C
    hot: Variable  # °C


@dataclass
class CouplingSpec:
    """All that an EnergyPlus process needs to step the skins and their heat system."""

    records: VariantRecords
    links: list[SurfaceLink]  # for each skin
    outdoors: Records  # one record, which holds until the engine reports its own
    skies: Records  # for each hour
    month_starts: list[int]  # days of the year, from 0
    traced: list[FieldAddress] = field(default_factory=list)
    heat_meters: list[str] = field(default_factory=list)
    draws: list[WaterDrawVariables] = field(default_factory=list)
    air_meters: AirMeterNames = field(default_factory=lambda: AirMeterNames({}, []))


@dataclass
class CouplingResults:
    """What a coupled run leaves: the hourly traces, and the records at the start and end of the year."""

    trace: Array
    before: State
    after: State
    steps_per_hour: int  # as the engine chose them
    steps: int  # zone steps of the year that the skins saw
    handover_error: float  # the worst relative gap between a skin's heat to its wall and EnergyPlus's conduction
    seconds: float  # that those steps took
    compiling_s: float  # which the next run will not need
