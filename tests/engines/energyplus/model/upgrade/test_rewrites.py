"""Single objects through the rules. Expected values follow from EnergyPlus's published rules for each step."""

import math

import pytest

from solskin import InputError
from solskin.engines.energyplus.model.idd import published_idd
from solskin.engines.energyplus.model.upgrade.by_rules import upgrade_idf_text
from solskin.engines.energyplus.model.upgrade.document import Document
from solskin.engines.energyplus.model.upgrade.steps import LAST_VERSION


def upgraded(text, start, end=LAST_VERSION):
    """The new text as it reads in its version, and what may move results."""
    new, changes = upgrade_idf_text(text, start, end, published_idd(start), published_idd(end))
    return Document(new, published_idd(end)), [str(change) for change in changes if change.may_move_results]


def typed(start, kind, **fields):
    document = Document("", {})
    document.add(kind, {key.replace("__", "#"): str(value) for key, value in fields.items()})
    return document.to_idf_text(published_idd(start))


def values(item, key):
    return [float(item[own]) for own in item.extensible_keys(key)]


def test_comments_and_unchanged_objects_stay_as_they_are():
    kept = "! My model\nZone,  Room ,0;   ! as built\n"
    text = f"{kept}Roof, Top, Tiles, Room, ! measured on site\n 180, !- Azimuth\n 30; !- Tilt\nTimestep,4;"
    new, (change,) = upgrade_idf_text(text, (9, 5), (9, 6), published_idd((9, 5)), published_idd((9, 6)))
    assert new.startswith(f"{kept}! measured on site\nRoof,")
    assert new.endswith("!- Tilt Angle\nTimestep,4;")
    assert Document(new, published_idd((9, 6))).find("Roof", "Top")["azimuth_angle"] == "180"
    assert str(change) == "Roof 'Top': made room for space name"


@pytest.mark.parametrize(
    ("start", "text", "message"),
    [
        ((9, 0), "FaultModel:PressureSensorOffset:OutdoorAir, Drift;", "'Drift' is of a class that 9.1 removed"),
        ((9, 2), "OtherEquipment, Tap, Water, Room, On;", "'Tap' has 'Water' as its Fuel Type"),
        ((9, 1), "Table:TwoIndependentVariables, T,,,,,,,,,,,,, t.csv;", "'T' reads its values from a file"),
        ((9, 1), "Table:TwoIndependentVariables, T,,,,,,,,,,,,,, 0,0,1, 1,1,2;", "'T' lacks an output"),
        ((22, 1), "EvaporativeFluidCooler:SingleSpeed, Cooler, A, B, 1, 1, 1;", "'Cooler' has no Performance Input"),
        ((9, 4), "Space, Hall, Room;", "class 'Space', which its version lacks"),
        ((9, 4), "Roof, Top, Tiles, Room, , 180, 30, 0, 0, 0, 5, 5;", "Roof 'Top' has 11 fields.*Version right"),
    ],
)
def test_what_cannot_be_carried_over_is_refused_by_name(start, text, message):
    with pytest.raises(InputError, match=message):
        upgraded(text, start)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Gas:Facility", "NaturalGas:Facility"),
        ("Cooking:InteriorEquipment:Gas", "Cooking:InteriorEquipment:NaturalGas"),
        ("Gas:InteriorEquipment:Gas:Zone:Gas", "Gas:InteriorEquipment:NaturalGas:Zone:Gas"),
        ("InteriorEquipment:Gas:Zone:Kitchen", "InteriorEquipment:NaturalGas:Zone:Kitchen"),
        ("Gas:Zone:Gas Use", "NaturalGas:Zone:Gas Use"),
        ("FuelOil#1Emissions:CO2", "FuelOilNo1Emissions:CO2"),
        *((name, name) for name in ("Steam:InteriorLights:Electricity", "Electricity:Zone:Electric Power Room")),
        ("Heating:FuelOil#2", "Heating:FuelOilNo2"),
        ("Heating:DistrictHeating", "Heating:DistrictHeatingWater"),
        ("Steam:Facility", "DistrictHeatingSteam:Facility"),
        ("ElectricEmissions:CO2", "ElectricityEmissions:CO2"),
        ("Facility Total Electric Demand Power", "Facility Total Electricity Demand Rate"),
        ("Generator Produced Electric Power", "Generator Produced AC Electricity Rate"),
        ("Water to Water Heat Pump Electric Energy", "Heat Pump Electricity Energy"),
        ("Zone Gas Equipment Gas Rate", "Zone Gas Equipment NaturalGas Rate"),
        ("Humidifier Gas Use Energy", "Humidifier NaturalGas Energy"),
        ("District Heating Hot Water Rate", "District Heating Water Rate"),
        ("Zone Infiltration Air Change Rate", "Zone Infiltration Current Density Air Change Rate"),
        (
            "Zone Windows Total Transmitted Solar Radiation Rate",
            "Enclosure Windows Total Transmitted Solar Radiation Rate",
        ),
        *((name, name) for name in ("Zone Electric Equipment Radiant Heating Rate", "My Own Electric Power")),
    ],
)
def test_meters_and_variables_get_their_new_names_wherever_they_are_read(old, new):
    own = "EnergyManagementSystem:OutputVariable, My Own Electric Power, x, Averaged, ZoneTimestep;"
    text = f"EnergyManagementSystem:Sensor, S, *, {old}; Meter:Custom, M, Generic, *, {old}; Output:Variable, *, {old};"
    document, _ = upgraded(text + own + f"Output:Meter, {old};" * (":" in old), (9, 0))
    for item in document.of("*:Sensor Meter:Custom Output:*"):
        assert new in item.fields.values()


@pytest.mark.parametrize(
    ("start", "text", "key", "value"),
    [
        ((9, 2), "GlobalGeometryRules, ULC, CCW, WorldCoordinateSystem;", "coordinate_system", "World"),
        (
            (9, 2),
            "ShadowCalculation, TimestepFrequency, 7, , , , ImportedShading;",
            "shading_calculation_method",
            "Imported",
        ),
        ((9, 2), "ShadowCalculation, AverageOverDaysInFrequency, 7;", "shading_calculation_update_frequency", "7"),
        (
            (9, 2),
            "EnergyManagementSystem:Program, P, SET c = @CpAirFnWTdb w (t + 1);",
            "program_line#1",
            "SET c = @CpAirFnW w",
        ),
        ((9, 3), "PerformancePrecisionTradeoffs, , , Mode05;", "override_mode", "Mode07"),
        ((9, 2), "Building, Hall;", "minimum_number_of_warmup_days", "6"),
        ((9, 1), "RunPeriod, , 1, 1, , 12, 31;", "name", "RunPeriod 1"),
        (
            (9, 2),
            "EnergyManagementSystem:Program, P, SET c = @CpAirFnWTdb w t;",
            "program_line#1",
            "SET c = @CpAirFnW w",
        ),
        (
            (9, 3),
            "Output:Diagnostics, DisplayAllWarnings; Output:Diagnostics, ReportDuringWarmup;",
            "key#2",
            "ReportDuringWarmup",
        ),
        ((9, 3), "Output:DebuggingData, 1, 0;", "report_during_warmup", "No"),
        (
            (9, 3),
            "EnergyManagementSystem:Actuator, A, L, Lights, Electric Power Level;",
            "actuated_component_control_type",
            "Electricity Rate",
        ),
        ((9, 5), "PerformancePrecisionTradeoffs, , , Mode06;", "override_mode", "Mode07"),
    ],
)
def test_a_field_keeps_its_meaning(start, text, key, value):
    document, warnings = upgraded(text, start)
    assert ([item[key] for item in document.of("*")], warnings) == ([value], [])


def test_a_renamed_class_is_renamed_where_it_is_a_type_and_not_where_it_is_a_fuel():
    text = "DistrictHeating, Heat, In, Out, 1e5; Branch, B, , DistrictHeating, Heat, In, Out;"
    document, _ = upgraded(f"{text} Exterior:FuelEquipment, Path, DistrictHeating, On, 10;", (23, 1))
    assert document.find("DistrictHeating:Water", "Heat")["nominal_capacity"] == "1e5"
    assert document.find("Branch", "B")["component_object_type#1"] == "DistrictHeating:Water"
    assert document.find("Exterior:FuelEquipment", "Path")["fuel_use_type"] == "DistrictHeatingWater"


def test_a_table_of_points_becomes_a_sorted_grid():
    points = "1,20,0.4, 0,10,0.1, 0,20,0.2, 1,10,0.3"
    text = f"Table:TwoIndependentVariables, T, BiQuadratic, EvaluateCurveToLimits, 0,1,10,20,,,,,, 0.3, , {points};"
    document, (warning,) = upgraded(text, (9, 1))
    lookup = document.find("Table:Lookup", "T")
    assert (values(lookup, "output_value"), lookup["normalization_divisor"]) == ([0.1, 0.2, 0.3, 0.4], "0.3")
    assert [values(axis, "value") for axis in document.of("Table:IndependentVariable")] == [[0, 1], [10, 20]]
    assert "cubic interpolation" in warning
    line, warnings = upgraded("Table:OneIndependentVariable, T, , LinearInterpolationOfTable,,,,,,,, 1,5, 0,4;", (9, 1))
    assert (values(line.find("Table:Lookup", "T"), "output_value"), warnings) == ([4, 5], [])


def test_a_table_of_matrices_runs_through_its_last_variable_first():
    """Each output spells its x1, x2 and x3. The matrices run through x1 first, here downwards."""
    head = "Table:MultiVariableLookup, T, LinearInterpolationOfTable, , , , , Descending, Ascending" + "," * 23
    document, _ = upgraded(f"{head} 3, 2,2,2, 1,2, 3,4, 5,6, 5, 235,135,245,145, 6, 236,136,246,146;", (9, 1))
    assert values(document.find("Table:Lookup", "T"), "output_value") == [135, 136, 145, 146, 235, 236, 245, 246]


def test_sequential_fractions_become_schedules():
    text = "ZoneHVAC:EquipmentList, Kit, SequentialLoad, ZoneHVAC:UnitHeater, Heater, 1, 1, 0.4, ;"
    document, _ = upgraded(text, (9, 1))
    name = document.find("ZoneHVAC:EquipmentList", "Kit")["zone_equipment_sequential_cooling_fraction_schedule_name#1"]
    assert [(one["name"], one["hourly_value"]) for one in document.of("Schedule:Constant")] == [(name, "0.4")]


def test_an_uncontrolled_terminal_gets_an_inlet_that_its_splitter_and_its_ducts_feed():
    text = """AirTerminal:SingleDuct:Uncontrolled, Diffuser, On, Supply, 0.5, , , Sizing;
        ZoneHVAC:EquipmentList, Kit, SequentialLoad, AirTerminal:SingleDuct:Uncontrolled, Diffuser, 1, 1;
        AirLoopHVAC:ZoneSplitter, Splitter, Main, Other, supply;
        AirflowNetwork:Distribution:Node, Register, Supply;
        AirflowNetwork:Distribution:Linkage, L, Tee, Register, Duct;"""
    document, warnings = upgraded(text, (9, 0))
    (terminal,), (unit,) = document.of("AirTerminal:*"), document.of("ZoneHVAC:AirDistributionUnit")
    assert (terminal["air_outlet_node_name"], terminal["maximum_air_flow_rate"]) == ("Supply", "0.5")
    assert (
        document.find("AirLoopHVAC:ZoneSplitter", "Splitter")["outlet_node_name#2"] == terminal["air_inlet_node_name"]
    )
    assert list(unit.fields.values())[1:] == ["Supply", terminal.kind, "Diffuser", "", "", "Sizing"]
    assert list(document.find("ZoneHVAC:EquipmentList", "Kit").fields.values())[2:4] == [unit.kind, unit["name"]]
    links = [list(link.fields.values())[1:] for link in document.of("*:Linkage")]
    (added,) = document.of("*:Component:Duct")
    assert links == [["Tee", "Register Terminal", "Duct"], ["Register Terminal", "Register", added["name"]]]
    assert (added["duct_length"], warnings) == ("0.0001", [])


def test_a_heated_slab_becomes_a_construction_and_its_source():
    document, warnings = upgraded("Construction:InternalSource, Slab, 1, 2, 1, 0.15, Concrete, Screed;", (9, 0))
    assert list(document.find("Construction", "Slab").fields.values()) == ["Slab", "Concrete", "Screed"]
    (source,) = document.of("ConstructionProperty:InternalHeatSource")
    assert (list(source.fields.values())[1:], warnings) == (["Slab", "1", "2", "1", "0.15"], [])


def test_a_water_to_air_coil_gets_its_curves_and_its_units_cycling():
    kind, coefficients = "Coil:Cooling:WaterToAirHeatPump:EquationFit", ",".join(map(str, range(1, 17)))
    unit = dict.fromkeys(("name", "air_inlet_node_name", "air_outlet_node_name"), "Unit") | {"maximum_cycling_rate": 3}
    text = typed((9, 4), "AirLoopHVAC:UnitarySystem", **unit, cooling_coil_object_type=kind, cooling_coil_name="Coil")
    document, (warning,) = upgraded(f"{text} {kind}, Coil, A, B, C, D, 1, 1, 9000, 7000, 4, {coefficients};", (9, 4))
    coil, a = document.find(kind, "Coil"), 4 * 60 * 3 / 3600
    sensible = document.find("Curve:QuintLinear", coil["sensible_cooling_capacity_curve_name"])
    assert list(sensible.fields.values())[1:7] == ["6", "7", "8", "9", "10", "11"]
    part_load = document.find("Curve:Linear", coil["part_load_fraction_correlation_curve_name"])
    assert float(part_load["coefficient2_x"]) == pytest.approx(a * (1 - math.exp(-1 / a)))
    assert (coil["maximum_cycling_rate"], coil["latent_capacity_time_constant"]) == ("3", "60")
    assert "part-load curve" in warning


def test_a_heat_exchanger_keeps_its_effectiveness_at_part_flow():
    text = "HeatExchanger:AirToAir:SensibleAndLatent, Core, , 1, 0.8, 0.5, 0.84, 0.5, 0.7, 0, 0.7, 0, A, B, C, D;"
    document, warnings = upgraded(text, (23, 2))
    core, (table,) = document.find("HeatExchanger:AirToAir:SensibleAndLatent", "Core"), document.of("Table:Lookup")
    assert (core["sensible_effectiveness_at_100_cooling_air_flow"], core["supply_air_inlet_node_name"]) == ("0.7", "A")
    assert core["sensible_effectiveness_of_heating_air_flow_curve_name"] == table["name"]
    assert (values(table, "output_value"), warnings) == (pytest.approx([1.05, 1]), [])


def test_a_vrf_terminals_fan_keeps_its_power_curve():
    kind, fan = "ZoneHVAC:TerminalUnit:VariableRefrigerantFlow", "Fan:VariableVolume"
    required = {field.key: "A" for field in published_idd((24, 1))[kind.lower()].fixed if field.is_required}
    text = typed((24, 1), kind, name="Unit", **required, supply_air_fan_object_type=fan, supply_air_fan_object_name="F")
    fans = f"{fan}, F, , 0.6, 500, 2, FixedFlowRate, , 0.5, 0.9, 1, 0.1, 0.2, 0.3, 0.4, 0, In, Out;"
    document, _ = upgraded(text + fans, (24, 1))
    made, (curve,) = document.find("Fan:SystemModel", "F"), document.of("Curve:Quartic")
    assert (made["electric_power_minimum_flow_rate_fraction"], made["design_pressure_rise"]) == ("0.25", "500")
    assert list(curve.fields.values())[1:6] == ["0.1", "0.2", "0.3", "0.4", "0"]
    with pytest.raises(InputError, match="'F' has a fixed minimum flow and an autosized maximum"):
        upgraded(text + fans.replace("500, 2,", "500, autosize,"), (24, 1))
