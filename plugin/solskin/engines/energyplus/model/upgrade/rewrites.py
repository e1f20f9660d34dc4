"""The changes between versions that touch several objects, or compute a value."""

import math
from itertools import count

from solskin.constants import HOUR
from solskin.engines.energyplus.model.upgrade.document import Document, IdfObject, numbered_keys
from solskin.engines.energyplus.model.upgrade.rules import Edit
from solskin.errors import InputError

HEAT_PUMP_UNITS = "AirLoopHVAC:UnitarySystem AirLoopHVAC:UnitaryHeatPump:WaterToAir ZoneHVAC:WaterToAirHeatPump"
# What those units said of their cycling up to 23.1: each field's name on the coil, and its default
_CYCLING_FIELDS = {
    "maximum_cycling_rate": ("maximum_cycling_rate", 2.5),
    "heat_pump_time_constant": ("latent_capacity_time_constant", 60.0),
    "heat_pump_fan_delay_time": ("fan_delay_time", 60.0),
}
_LOSSLESS_DUCT = {  # as short and as tight as the one that EnergyPlus's Transition program adds, and wide
    "duct_length": "0.0001",
    "hydraulic_diameter": "1",
    "cross_section_area": "0.785",
    "heat_transmittance_coefficient_u_factor_for_duct_wall_construction": "1e-7",
    "overall_moisture_transmittance_coefficient_from_air_to_air": "1e-7",
}
_FLOW_RATIO = "Heat exchanger flow ratio"  # the name of an independent variable, and of its list


def give_unique_name(item: IdfObject, document: Document) -> Edit | None:
    """Name an object that has no name, or the name of an earlier one in its family of classes."""
    family = document.of(f"{item.kind.partition(':')[0]}*")
    if item["name"] and not any(other.field_equals("name", item["name"]) for other in family[: family.index(item)]):
        return None
    taken = {other["name"].upper() for other in family}
    names = (f"{item['name'] or item.kind} {number}" for number in count(1))
    item.fields["name"] = next(name for name in names if name.upper() not in taken)
    return Edit("got a name of its own")


def merge_diagnostics(item: IdfObject, document: Document) -> Edit | None:
    """Merge a further Output:Diagnostics into the first."""
    first = document.of(item.kind)[0]
    if item is first:
        return None
    keys = filter(None, [*first.fields.values(), *item.fields.values()])
    first.fields = numbered_keys("key", list(dict.fromkeys(keys)))
    document.remove(item)
    return Edit("was merged into the first, since there may be only one")


def fractions_as_schedules(equipment: IdfObject, document: Document) -> Edit | None:
    """Turn the sequential load fractions of a ZoneHVAC:EquipmentList into constant schedules."""
    edit = None
    for service in ("cooling", "heating"):
        for key in equipment.extensible_keys(f"zone_equipment_sequential_{service}_fraction"):
            if fraction := equipment.fields.pop(key):
                name = f"{equipment['name']} {service} fraction {key.partition('#')[2]}"
                document.add("Schedule:Constant", {"name": name, "hourly_value": fraction})
                equipment.fields[key.replace("#", "_schedule_name#")] = name
                edit = Edit("its sequential fractions became constant schedules")
    return edit


def _reroute_air_to_inlet(outlet: str, inlet: str, document: Document) -> None:
    """Lead the air that went straight to a zone's supply node to the terminal's new inlet."""

    def rename(item: IdfObject, keys: list[str]) -> None:
        item.fields |= {key: inlet for key in keys if item.field_equals(key, outlet)}

    for feeder in document.of("AirLoopHVAC:ZoneSplitter AirLoopHVAC:SupplyPlenum"):
        rename(feeder, feeder.extensible_keys("outlet_node_name"))
    for loop in document.of("AirLoopHVAC"):
        key = "demand_side_inlet_node_names"
        rename(loop, [key])
        nodes = document.find("NodeList", loop[key])
        if nodes and any(nodes.field_equals(node, outlet) for node in nodes.extensible_keys("node_name")):
            loop.fields[key] = f"{nodes['name']} Inlets"  # a copy, since the zone may name the same list
            rename(document.add("NodeList", nodes.fields | {"name": loop[key]}), nodes.extensible_keys("node_name"))


def _extend_airflow_network(outlet: str, inlet: str, document: Document) -> None:
    """Give an AirflowNetwork the terminal's inlet, and a link from there that neither resists nor loses heat."""
    for node in document.of("AirflowNetwork:Distribution:Node"):
        if not node.field_equals("component_name_or_node_name", outlet):
            continue
        name = f"{node['name']} Terminal"
        document.add(node.kind, node.fields | {"name": name, "component_name_or_node_name": inlet})
        document.add("AirflowNetwork:Distribution:Component:Duct", {"name": name, **_LOSSLESS_DUCT})
        for link in document.of("AirflowNetwork:Distribution:Linkage"):
            if link.field_equals("node_2_name", node["name"]):
                document.add(link.kind, link.fields | {"name": name, "node_1_name": name, "component_name": name})
                link.fields["node_2_name"] = name


def add_distribution_unit(terminal: IdfObject, document: Document) -> Edit:
    """Give an uncontrolled terminal an inlet node, and an air distribution unit for its place in the equipment list."""
    outlet = terminal.fields.pop("zone_supply_air_node_name", "")
    inlet, unit = f"{outlet} Terminal Inlet", f"{terminal['name']} ADU"
    terminal.fields |= {"air_inlet_node_name": inlet, "air_outlet_node_name": outlet}
    sizing = "design_specification_air_terminal_sizing_object_name"
    fields = {
        "name": unit,
        "air_distribution_unit_outlet_node_name": outlet,
        "air_terminal_object_type": terminal.kind,
        "air_terminal_name": terminal["name"],
        sizing: terminal.fields.pop(sizing, ""),
    }
    document.add("ZoneHVAC:AirDistributionUnit", fields)
    for equipment in document.of("ZoneHVAC:EquipmentList"):
        for key in equipment.extensible_keys("zone_equipment_name"):
            type_key = key.replace("name", "object_type")
            if equipment.field_equals(key, terminal["name"]) and equipment.field_equals(type_key, terminal.kind):
                equipment.fields |= {key: unit, type_key: "ZoneHVAC:AirDistributionUnit"}
    _reroute_air_to_inlet(outlet, inlet, document)
    _extend_airflow_network(outlet, inlet, document)
    return Edit("got an air distribution unit and an inlet node")


def split_internal_source(construction: IdfObject, document: Document) -> Edit:
    """Split a Construction:InternalSource into a Construction and a ConstructionProperty:InternalHeatSource."""
    keys = [key for key in construction.fields if not key.startswith(("name", "outside_layer", "layer_"))]
    source = {key: construction.fields.pop(key) for key in keys}
    source["thermal_source_present_after_layer_number"] = source.pop("source_present_after_layer_number", "")
    names = {"name": f"{construction['name']} Heat Source", "construction_name": construction["name"]}
    document.add("ConstructionProperty:InternalHeatSource", names | source)
    document.change_class(construction, "Construction")
    return Edit("became a Construction and a ConstructionProperty:InternalHeatSource")


def _parent_cycling_fields(coil: IdfObject, document: Document) -> dict[str, float]:
    """Read what the unit that holds a coil says of its cycling, under the coil's keys."""
    service = coil.kind.split(":")[1].lower()
    named = (unit for unit in document.of(HEAT_PUMP_UNITS) if unit.field_equals(f"{service}_coil_name", coil["name"]))
    units = (unit for unit in named if unit.field_equals(f"{service}_coil_object_type", coil.kind))
    unit = next(units, IdfObject("", {}))
    return {new: unit.field_number(old, default) for old, (new, default) in _CYCLING_FIELDS.items()}


def copy_cycling_to_coil(coil: IdfObject, document: Document) -> Edit:
    """Copy the cycling rate, time constant and fan delay from a heat pump unit to its coil."""
    coil.fields |= {key: f"{value:g}" for key, value in _parent_cycling_fields(coil, document).items()}
    return Edit("took its cycling rate, time constant and fan delay from its unit")


def add_part_load_curve(coil: IdfObject, document: Document) -> Edit:
    """Give a coil a linear part-load curve, with the degradation coefficient of EnergyPlus's rules for 23.2."""
    cycling = _parent_cycling_fields(coil, document)
    a = 4 * cycling["latent_capacity_time_constant"] * cycling["maximum_cycling_rate"] / HOUR
    degradation = a * (1 - math.exp(-1 / a)) if a > 0 else 0.0
    coil.fields["part_load_fraction_correlation_curve_name"] = name = f"{coil['name']} part load fraction"
    line = {"coefficient1_constant": f"{1 - degradation:.8f}", "coefficient2_x": f"{degradation:.8f}"}
    document.add("Curve:Linear", {"name": name, **line, "minimum_value_of_x": "0", "maximum_value_of_x": "1"})
    return Edit("its cycling loss is now a linear part-load curve, which only approximates the old model", True)


def low_speed_at_no_load(unit: IdfObject) -> str:
    """Give `Yes` for a unit with a variable-speed DX coil, the only kind that ran at its lowest speed with no load."""
    kinds = (unit[f"{service}_coil_object_type"].upper() for service in ("heating", "cooling"))
    return "Yes" if any(kind.endswith(":DX:VARIABLESPEED") for kind in kinds) else "No"


def _add_flow_ratio_variable(document: Document) -> None:
    if not document.find("Table:IndependentVariable", _FLOW_RATIO):
        line = {"interpolation_method": "Linear", "extrapolation_method": "Linear"}
        values = {"minimum_value": "0", "maximum_value": "10", **numbered_keys("value", ["0.75", "1"])}
        document.add("Table:IndependentVariable", {"name": _FLOW_RATIO, **line, **values})
        document.add("Table:IndependentVariableList", {"name": _FLOW_RATIO, "independent_variable_name#1": _FLOW_RATIO})


def effectiveness_as_curves(exchanger: IdfObject, document: Document) -> Edit:
    """Turn a heat exchanger's effectiveness at 75 % flow into a straight line, as a share of that at full flow."""
    may_move = False
    for heat in ("sensible", "latent"):
        for service in ("heating", "cooling"):
            keys = [f"{heat}_effectiveness_at_{percent}_{service}_air_flow" for percent in (75, 100)]
            part, full = (exchanger.field_number(key, 0) for key in keys)
            exchanger.fields.pop(keys[0], "")
            may_move |= part > full == 0  # no share of nothing gives it
            if part != full > 0:
                _add_flow_ratio_variable(document)
                name = f"{exchanger['name']} {heat} {service}"
                exchanger.fields[f"{heat}_effectiveness_of_{service}_air_flow_curve_name"] = name
                table = {"name": name, "independent_variable_list_name": _FLOW_RATIO, "minimum_output": "0"}
                document.add("Table:Lookup", table | numbered_keys("output_value", [repr(part / full), "1"]))
    if may_move:
        return Edit("an effectiveness that is 0 at full flow is now 0 at 75 % too", may_move=True)
    return Edit("its effectiveness at 75 % of the flow became a curve, where it differs from that at full flow")


def _minimum_flow_fraction(fan: IdfObject) -> str:
    if not fan.field_equals("fan_power_minimum_flow_rate_input_method", "FixedFlowRate"):
        return fan["fan_power_minimum_flow_fraction"] or "0.25"
    minimum = fan.field_number("fan_power_minimum_air_flow_rate", 0)
    if minimum and fan.field_equals("maximum_flow_rate", "Autosize"):
        raise InputError(f"{fan} has a fixed minimum flow and an autosized maximum. Give the minimum as a fraction")
    return repr(minimum / fan.field_number("maximum_flow_rate", 1)) if minimum else "0"


def fan_as_system_model(terminal: IdfObject, document: Document) -> Edit | None:
    """Turn a VRF terminal's Fan:VariableVolume, which it no longer takes, into a Fan:SystemModel."""
    fan = document.find("Fan:VariableVolume", terminal["supply_air_fan_object_name"])
    if fan is None or not terminal.field_equals("supply_air_fan_object_type", fan.kind):
        return None
    curve = {"name": f"{fan['name']} power", "minimum_value_of_x": "0", "maximum_value_of_x": "1"}
    for number, term in enumerate(("constant", "x", "x_2", "x_3", "x_4"), 1):
        curve[f"coefficient{number}_{term}"] = fan[f"fan_power_coefficient_{number}"] or "0"
    document.add("Curve:Quartic", curve)
    kept = ("name", "availability_schedule_name", "air_inlet_node_name", "air_outlet_node_name")
    fan.fields = {
        **{key: fan[key] for key in (*kept, "fan_total_efficiency", "motor_efficiency", "end_use_subcategory")},
        "design_maximum_air_flow_rate": fan["maximum_flow_rate"],
        "speed_control_method": "Continuous",
        "electric_power_minimum_flow_rate_fraction": _minimum_flow_fraction(fan),
        "design_pressure_rise": fan["pressure_rise"],
        "motor_in_air_stream_fraction": fan["motor_in_airstream_fraction"],
        "design_electric_power_consumption": "Autosize",
        "design_power_sizing_method": "TotalEfficiencyAndPressure",
        "electric_power_function_of_flow_fraction_curve_name": curve["name"],
    }
    document.change_class(fan, "Fan:SystemModel")
    terminal.fields["supply_air_fan_object_type"] = fan.kind
    return Edit("its Fan:VariableVolume became a Fan:SystemModel with the same power curve", may_move=True)


def uniform_flux_g_functions(borefield: IdfObject, document: Document) -> Edit | None:
    """Switch a borehole field's g-functions from a uniform wall temperature to a uniform heat flux.

    From 25.2 on, EnergyPlus leaves a uniform wall temperature to GHEDesigner, which PyPI's builds lack.
    """
    if not borefield.field_equals("g_function_calculation_method", "UBHWTcalc"):
        return None
    borefield.fields["g_function_calculation_method"] = "UHFcalc"
    return Edit("its g-functions are for a uniform heat flux, since UBHWTcalc now needs another program", True)
