"""Finds the boilers, heat pumps and water heaters that supply a model's space heating and hot water."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from solskin.engines.energyplus.live.c_api import Variable
from solskin.engines.energyplus.live.coupling_spec import WaterDrawVariables
from solskin.engines.energyplus.model.idf_model import Model
from solskin.engines.energyplus.model.idf_text import Fields

Component = tuple[str, str]  # a class and a name, in upper case

_EMITTERS = ("COIL:HEATING:", "ZONEHVAC:", "AIRTERMINAL:", "SWIMMINGPOOL:")
_LOOP_LINKS = ("WATERHEATER:", "HEATEXCHANGER:FLUIDTOFLUID", "THERMALSTORAGE:HOTWATER")  # they join two loops
_TANK_CLASSES = ("WaterHeater:Mixed", "WaterHeater:Stratified")


class HeaterVariables(NamedTuple):
    """The output variables for the heat and the fuel of a class of heater. `{}` in a name stands for the fuel."""

    heat: str
    fuel: str
    fuel_field: str = ""
    fixed_fuel: str = "Electricity"
    under_heating: bool = True  # EnergyPlus meters its fuel as the end use Heating


def _district_heat_variables(fuel: str, variable: str) -> HeaterVariables:
    return HeaterVariables(variable, variable, fixed_fuel=fuel)


_HEAT_PUMP = HeaterVariables("Heat Pump Load Side Heat Transfer Energy", "Heat Pump Electricity Energy")
_TANK_COIL = HeaterVariables(
    "Cooling Coil Total Water Heating Energy", "Cooling Coil Water Heating Electricity Energy", under_heating=False
)
_VARIABLE_SPEED_COIL = _TANK_COIL._replace(heat="Cooling Coil Water Side Heat Transfer Energy")
_BOILER = HeaterVariables("Boiler Heating Energy", "Boiler {} Energy", "fuel_type")
_TANK = HeaterVariables(
    "Water Heater Heating Energy", "Water Heater {} Energy", "heater_fuel_type", under_heating=False
)
_OUTPUTS_BY_CLASS = {
    **dict.fromkeys(("Boiler:HotWater", "Boiler:Steam"), _BOILER),
    **dict.fromkeys(_TANK_CLASSES, _TANK),
    "DistrictHeating": _district_heat_variables("DistrictHeating", "District Heating Hot Water Energy"),
    "DistrictHeating:Water": _district_heat_variables("DistrictHeatingWater", "District Heating Water Energy"),
    "DistrictHeating:Steam": _district_heat_variables("DistrictHeatingSteam", "District Heating Steam Energy"),
    "HeatPump:PlantLoop:EIR:Heating": _HEAT_PUMP,
    "HeatPump:WaterToWater:EquationFit:Heating": _HEAT_PUMP,
    "HeatPump:WaterToWater:ParameterEstimation:Heating": _HEAT_PUMP,
    "Coil:WaterHeating:AirToWaterHeatPump:Pumped": _TANK_COIL,
    "Coil:WaterHeating:AirToWaterHeatPump:Wrapped": _TANK_COIL,
    "Coil:WaterHeating:AirToWaterHeatPump:VariableSpeed": _VARIABLE_SPEED_COIL,
}
# A tap that is on no loop is metered as district heat.
_TAP_HEAT = "Water Use Equipment Heating Energy"
_STANDALONE_TAP = HeaterVariables(_TAP_HEAT, _TAP_HEAT, fixed_fuel="DistrictHeatingWater", under_heating=False)


class Heater(NamedTuple):
    """A boiler, heat pump, water heater or district supply, with the variables of its heat and its fuel use."""

    fuel: str  # as EnergyPlus names it
    made: Variable
    fuel_use: Variable
    under_heating: bool


@dataclass
class Heaters:
    """A model's heaters, by what they serve, and its hot water draws."""

    every: list[Heater]
    for_space_heating: list[Heater]  # that heat the water and steam of coils, baseboards and radiant systems
    for_hot_water: list[Heater]
    steam_coils: list[Variable]  # their heat, which no meter of the loops holds
    draws: list[WaterDrawVariables]

    def output_variables(self) -> list[Variable]:
        """List the output variables that a run must report for these heaters."""
        heaters = self.every + self.for_hot_water
        return [*(variable for heater in heaters for variable in (heater.made, heater.fuel_use)), *self.steam_coils]


class PlantLoop(NamedTuple):
    """The components on the supply side and on the demand side of a plant loop."""

    supply: set[Component]
    demand: set[Component]


def _component_key(kind: str, name: str) -> Component:
    return kind.upper(), name.upper()


def _heater(model: Model, fields: Fields, outputs: HeaterVariables) -> Heater:
    fuel = model.field(fields, outputs.fuel_field) or outputs.fixed_fuel
    made, fuel_use = (Variable(fields[1], name.format(fuel)) for name in (outputs.heat, outputs.fuel))
    return Heater(fuel, made, fuel_use, outputs.under_heating)


def _plant_loops(model: Model) -> Iterator[PlantLoop]:
    branches = {
        fields[1].upper(): set(map(_component_key, fields[3::4], fields[4::4])) for fields in model.of("Branch")
    }
    lists = {fields[1].upper(): fields[2:] for fields in model.of("BranchList")}

    def side(loop: Fields, key: str) -> set[Component]:
        names = lists.get(model.field(loop, key).upper(), ())
        return {component for name in names for component in branches.get(name.upper(), ())}

    for loop in model.of("PlantLoop"):
        yield PlantLoop(side(loop, "plant_side_branch_list_name"), side(loop, "demand_side_branch_list_name"))


def _heat_pump_water_heaters(model: Model) -> Iterator[set[Component]]:
    """Yield each heat-pump water heater with its tank and its coil. A branch may name either of the first two."""
    for fields in model.of_class_prefix("WaterHeater:HeatPump:"):
        tank = model.field(fields, "tank_object_type"), model.field(fields, "tank_name")
        coil = model.field(fields, "dx_coil_object_type"), model.field(fields, "dx_coil_name")
        yield {_component_key(*part) for part in (fields[:2], tank, coil)}


def _with_suppliers(users: set[Component], loops: list[PlantLoop], assemblies: list[set[Component]]) -> set[Component]:
    """Give these demand-side components and all that supplies them, also through tanks and heat exchangers."""
    reached: set[Component] = set()
    while users:
        reached |= users
        users = users.union(*(parts for parts in assemblies if parts & users))
        supply = set().union(*(loop.supply for loop in loops if loop.demand & users))
        supply = supply.union(users, *(parts for parts in assemblies if parts & supply))
        users = {component for component in supply - reached if component[0].startswith(_LOOP_LINKS)}
        reached |= supply
    return reached


def _water_draw(key: str, prefix: str, *names: str) -> WaterDrawVariables:
    return WaterDrawVariables(*(Variable(key, f"{prefix} {name}") for name in names))


def _standalone_tanks(model: Model) -> list[Fields]:
    """List the water heaters that state their own draw, with no plant loop on their use side."""
    drawing = [tank for tank in model.of(*_TANK_CLASSES) if model.field(tank, "peak_use_flow_rate").strip("0.")]
    return [tank for tank in drawing if not model.field(tank, "use_side_inlet_node_name")]


def _standalone_taps(model: Model) -> Iterator[Fields]:
    """Yield the WaterUse:Equipment objects that are on no plant loop."""
    plumbed = {
        name.upper()
        for fields in model.of("WaterUse:Connections")
        if model.field(fields, "inlet_node_name")
        for name in fields[len(model.classes["wateruse:connections"].fixed) + 1 :]
    }
    return (tap for tap in model.of("WaterUse:Equipment") if tap[1].upper() not in plumbed)


def _water_draws(model: Model) -> list[WaterDrawVariables]:
    standalone = list(_standalone_taps(model))
    hot_supply = "hot_water_supply_temperature_schedule_name"
    heated = [tap for tap in model.of("WaterUse:Equipment") if tap not in standalone or model.field(tap, hot_supply)]
    tap_names = ("Heating Rate", "Cold Water Temperature", "Hot Water Temperature")
    tank_names = ("Heat Transfer Rate", "Inlet Temperature", "Outlet Temperature")
    taps = [_water_draw(tap[1], "Water Use Equipment", *tap_names) for tap in heated]
    return taps + [_water_draw(tank[1], "Water Heater Use Side", *tank_names) for tank in _standalone_tanks(model)]


def find_heaters(model: Model) -> Heaters:
    """Find a model's heaters, and trace through its plant loops which serve the rooms and which the hot water."""
    every = {
        _component_key(*fields[:2]): _heater(model, fields, outputs)
        for kind, outputs in _OUTPUTS_BY_CLASS.items()
        for fields in model.of(kind)
    }
    loops, assemblies = list(_plant_loops(model)), list(_heat_pump_water_heaters(model))
    users = set().union(*(loop.demand for loop in loops))

    def heaters_for(components: Iterable[Component]) -> list[Heater]:
        suppliers = _with_suppliers(set(components), loops, assemblies)
        return [heater for component, heater in every.items() if component in suppliers]

    taps = [user for user in users if user[0] == "WATERUSE:CONNECTIONS"]
    taps += [_component_key(*tank[:2]) for tank in _standalone_tanks(model)]
    return Heaters(
        every=list(every.values()),
        for_space_heating=heaters_for(user for user in users if user[0].startswith(_EMITTERS)),
        for_hot_water=heaters_for(taps) + [_heater(model, tap, _STANDALONE_TAP) for tap in _standalone_taps(model)],
        steam_coils=[Variable(coil[1], "Heating Coil Heating Energy") for coil in model.of("Coil:Heating:Steam")],
        draws=_water_draws(model),
    )
