"""What makes a model's heat: which boilers, heat pumps and tanks stand behind its coils and its taps."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from solskin.engines.energyplus.live.c_api import Variable
from solskin.engines.energyplus.live.coupling_spec import WaterDraw
from solskin.engines.energyplus.model.idf_model import Model
from solskin.engines.energyplus.model.idf_text import Fields

Component = tuple[str, str]  # a class and a name, in upper case

_EMITTERS = ("COIL:HEATING:", "ZONEHVAC:", "AIRTERMINAL:", "SWIMMINGPOOL:")
_CONDUITS = ("WATERHEATER:", "HEATEXCHANGER:FLUIDTOFLUID", "THERMALSTORAGE:HOTWATER")  # from one loop to the next
_TANKS = ("WaterHeater:Mixed", "WaterHeater:Stratified")


class OutputVariables(NamedTuple):
    """A class's variables. `{}` stands for its fuel."""

    heat: str
    fuel: str
    fuel_field: str = ""
    fixed_fuel: str = "Electricity"
    under_heating: bool = True  # EnergyPlus meters its fuel as the end use Heating


def _district(fuel: str, variable: str) -> OutputVariables:
    return OutputVariables(variable, variable, fixed_fuel=fuel)


_PUMP = OutputVariables("Heat Pump Load Side Heat Transfer Energy", "Heat Pump Electricity Energy")
_TANK_COIL = OutputVariables(
    "Cooling Coil Total Water Heating Energy", "Cooling Coil Water Heating Electricity Energy", under_heating=False
)
_OUTPUTS = {
    **dict.fromkeys(
        ("Boiler:HotWater", "Boiler:Steam"), OutputVariables("Boiler Heating Energy", "Boiler {} Energy", "fuel_type")
    ),
    **dict.fromkeys(
        _TANKS,
        OutputVariables(
            "Water Heater Heating Energy", "Water Heater {} Energy", "heater_fuel_type", under_heating=False
        ),
    ),
    "DistrictHeating": _district("DistrictHeating", "District Heating Hot Water Energy"),
    "DistrictHeating:Water": _district("DistrictHeatingWater", "District Heating Water Energy"),
    "DistrictHeating:Steam": _district("DistrictHeatingSteam", "District Heating Steam Energy"),
    "HeatPump:PlantLoop:EIR:Heating": _PUMP,
    "HeatPump:WaterToWater:EquationFit:Heating": _PUMP,
    "HeatPump:WaterToWater:ParameterEstimation:Heating": _PUMP,
    "Coil:WaterHeating:AirToWaterHeatPump:Pumped": _TANK_COIL,
    "Coil:WaterHeating:AirToWaterHeatPump:Wrapped": _TANK_COIL,
    "Coil:WaterHeating:AirToWaterHeatPump:VariableSpeed": _TANK_COIL._replace(
        heat="Cooling Coil Water Side Heat Transfer Energy"
    ),
}
# A tap that is on no loop is metered as district heat.
_BARE_TAP = _district("DistrictHeatingWater", "Water Use Equipment Heating Energy")._replace(under_heating=False)


class Heater(NamedTuple):
    fuel: str  # as EnergyPlus names it
    made: Variable
    burnt: Variable
    under_heating: bool


@dataclass
class Heaters:
    every: list[Heater]
    of_rooms: list[Heater]  # behind the water and steam of coils, baseboards and radiant systems
    of_taps: list[Heater]
    steam_coils: list[Variable]  # their heat, which no meter of the loops holds
    draws: list[WaterDraw]

    def variables(self) -> list[Variable]:
        heaters = self.every + self.of_taps
        return [*(variable for heater in heaters for variable in (heater.made, heater.burnt)), *self.steam_coils]


class PlantLoop(NamedTuple):
    supply: set[Component]
    demand: set[Component]


def _component(kind: str, name: str) -> Component:
    return kind.upper(), name.upper()


def _heater(model: Model, fields: Fields, outputs: OutputVariables) -> Heater:
    fuel = model.field(fields, outputs.fuel_field) or outputs.fixed_fuel
    made, burnt = (Variable(fields[1], name.format(fuel)) for name in (outputs.heat, outputs.fuel))
    return Heater(fuel, made, burnt, outputs.under_heating)


def _loops(model: Model) -> Iterator[PlantLoop]:
    branches = {fields[1].upper(): set(map(_component, fields[3::4], fields[4::4])) for fields in model.of("Branch")}
    lists = {fields[1].upper(): fields[2:] for fields in model.of("BranchList")}

    def side(loop: Fields, key: str) -> set[Component]:
        names = lists.get(model.field(loop, key).upper(), ())
        return {component for name in names for component in branches.get(name.upper(), ())}

    for loop in model.of("PlantLoop"):
        yield PlantLoop(side(loop, "plant_side_branch_list_name"), side(loop, "demand_side_branch_list_name"))


def _assemblies(model: Model) -> Iterator[set[Component]]:
    """A heat-pump water heater, its tank and its coil: a branch may name either of the first two."""
    for fields in model.named("WaterHeater:HeatPump:"):
        parts = [
            [model.field(fields, f"{part}_{key}") for key in ("object_type", "name")] for part in ("tank", "dx_coil")
        ]
        yield {_component(*part) for part in (fields[:2], *parts)}


def _behind(users: set[Component], loops: list[PlantLoop], assemblies: list[set[Component]]) -> set[Component]:
    """The users, and all that supplies them, also through tanks and heat exchangers."""
    found: set[Component] = set()
    while users:
        found |= users
        users = users.union(*(parts for parts in assemblies if parts & users))
        supply = set().union(*(loop.supply for loop in loops if loop.demand & users))
        supply = supply.union(users, *(parts for parts in assemblies if parts & supply))
        users = {component for component in supply - found if component[0].startswith(_CONDUITS)}
        found |= supply
    return found


def _draw(key: str, prefix: str, *names: str) -> WaterDraw:
    return WaterDraw(*(Variable(key, f"{prefix} {name}") for name in names))


def _lone_tanks(model: Model) -> list[Fields]:
    """Those that state their own draw, with no loop on their use side."""
    return [
        tank
        for tank in model.of(*_TANKS)
        if model.field(tank, "peak_use_flow_rate").strip("0.") and not model.field(tank, "use_side_inlet_node_name")
    ]


def _bare_taps(model: Model) -> Iterator[Fields]:
    plumbed = {
        name.upper()
        for fields in model.of("WaterUse:Connections")
        if model.field(fields, "inlet_node_name")
        for name in fields[len(model.classes["wateruse:connections"].fixed) + 1 :]
    }
    return (tap for tap in model.of("WaterUse:Equipment") if tap[1].upper() not in plumbed)


def _draws(model: Model) -> list[WaterDraw]:
    bare = list(_bare_taps(model))
    plumbed_or_heated = [
        tap
        for tap in model.of("WaterUse:Equipment")
        if tap not in bare or model.field(tap, "hot_water_supply_temperature_schedule_name")
    ]
    taps = [
        _draw(tap[1], "Water Use Equipment", "Heating Rate", "Cold Water Temperature", "Hot Water Temperature")
        for tap in plumbed_or_heated
    ]
    tanks = [
        _draw(tank[1], "Water Heater Use Side", "Heat Transfer Rate", "Inlet Temperature", "Outlet Temperature")
        for tank in _lone_tanks(model)
    ]
    return taps + tanks


def find_heaters(model: Model) -> Heaters:
    every = {
        _component(*fields[:2]): _heater(model, fields, outputs)
        for kind, outputs in _OUTPUTS.items()
        for fields in model.of(kind)
    }
    loops, assemblies = list(_loops(model)), list(_assemblies(model))
    users = set().union(*(loop.demand for loop in loops))

    def behind(components: Iterable[Component]) -> list[Heater]:
        found = _behind(set(components), loops, assemblies)
        return [heater for component, heater in every.items() if component in found]

    taps = [user for user in users if user[0] == "WATERUSE:CONNECTIONS"]
    taps += [_component(*tank[:2]) for tank in _lone_tanks(model)]
    return Heaters(
        every=list(every.values()),
        of_rooms=behind(user for user in users if user[0].startswith(_EMITTERS)),
        of_taps=behind(taps) + [_heater(model, tap, _BARE_TAP) for tap in _bare_taps(model)],
        steam_coils=[Variable(coil[1], "Heating Coil Heating Energy") for coil in model.of("Coil:Heating:Steam")],
        draws=_draws(model),
    )
