"""What changed in each version of EnergyPlus since 9.0, as a table of rules for each step.

The sources are EnergyPlus's `src/Transition/InputRulesFiles`, its lists of renamed report variables, and its schemas.
A new optional field at the end of an object needs no rule. A test holds the tables against the schemas.
"""

from collections.abc import Mapping

from solskin.engines.energyplus.installation import Version
from solskin.engines.energyplus.model.upgrade import lookup_tables, rewrites
from solskin.engines.energyplus.model.upgrade.rules import (
    AddedFields,
    CoefficientsToCurves,
    FilledBlanks,
    NewDefault,
    NewMinimum,
    Refused,
    RemovedFields,
    RenamedChoices,
    RenamedClass,
    RenamedFields,
    RenamedMeters,
    RenamedVariables,
    Respelt,
    Rewritten,
    Rule,
    SplitOffDesignObject,
)

FIRST_VERSION = (9, 0)

_FUEL_USERS = (
    "Boiler:* WaterHeater:* Generator:* Chiller* Coil:* AirConditioner:* ZoneHVAC:HybridUnitaryHVAC HVACTemplate:* "
    "OtherEquipment Exterior:FuelEquipment Meter:Custom* *OutputVariable LifeCycleCost:Use* FuelFactors"
)
_FUEL_KEYS = "*fuel_type fuel_use_type resource resource_type existing_fuel_resource_name"
_FUEL_OILS = {"Fuel ?Oil( ?#?1)?|Distillate ?Oil": "FuelOilNo1", "Fuel ?Oil ?#?2|Residual ?Oil": "FuelOilNo2"}
_DISTRICT_HEAT = {"DistrictHeating": "DistrictHeatingWater", "Steam": "DistrictHeatingSteam"}
_GAINS = "People Lights ElectricEquipment GasEquipment HotWaterEquipment SteamEquipment OtherEquipment"
_ZONE_OR_SPACE = "zone_or_zonelist_or_space_or_spacelist_name"
_UNCONTROLLED, _NO_REHEAT = "AirTerminal:SingleDuct:Uncontrolled", "AirTerminal:SingleDuct:ConstantVolume:NoReheat"
_ACTUATORS = "EnergyManagementSystem:Actuator ExternalInterface:*Actuator"
_RADIANT = "ZoneHVAC:LowTemperatureRadiant"
_TUBE_KEYS = (
    "fluid_to_radiant_surface_heat_transfer_model hydronic_tubing_outside_diameter hydronic_tubing_conductivity"
)
_SIZING_KEYS = "*_design_capacity_method *_design_capacity_per_floor_area fraction_of_autosized_*"
_ERL_ARGUMENT = r"(?:[^\s()]++|\((?:[^()]|\([^()]*\))*\))"  # a word, or brackets up to two deep
_FAN_POWER = "fan_power_per_volume_flow_rate"
_ICE_STORE = "ThermalStorage:Ice:Detailed"
_RATED_DX_COILS = "Coil:*:DX:SingleSpeed Coil:*:DX:MultiSpeed Coil:Cooling:DX:CurveFit:Speed"
_MULTISPEED_HEAT_PUMP = "AirLoopHVAC:UnitaryHeatPump:AirToAir:MultiSpeed"
_OUTPUT_READERS = (
    "Output:Variable Output:Table:Monthly Output:Table:Annual Output:Table:TimeBins Meter:Custom* UtilityCost:Tariff "
    "EnergyManagementSystem:Sensor ExternalInterface:Variable ExternalInterface:*:From:Variable "
    "DemandManagerAssignmentList ElectricLoadCenter:Distribution ElectricLoadCenter:Transformer"
)
_OUTPUT_KEYS = "variable_name output_variable_name *meter_name variable_or_meter_or_*_name"


def _variable_renames(spellings: Mapping[str, str]) -> Rule:
    return RenamedVariables(_OUTPUT_READERS, _OUTPUT_KEYS, spellings)


def _meter_renames(resources: Mapping[str, str]) -> tuple[Rule, ...]:
    in_readers = RenamedMeters(_OUTPUT_READERS, _OUTPUT_KEYS, resources)
    return in_readers, RenamedMeters("Output:Meter*", "key_name", resources)


STEPS: dict[Version, tuple[Rule, ...]] = {}  # by the version that each leads to

STEPS[9, 1] = (
    Refused("FaultModel:PressureSensorOffset:OutdoorAir", "is of a class that 9.1 removed. Delete it"),
    RenamedFields(
        "PlantEquipmentList CondenserEquipmentList",
        {r"equipment_(\d+)_object_type": r"equipment_object_type#\1", r"equipment_(\d+)_name": r"equipment_name#\1"},
    ),
    AddedFields("HybridModel:Zone", "calculate_zone_people_count zone_measured_air_*_schedule_name zone_input_*"),
    AddedFields("ZoneHVAC:EquipmentList", "zone_equipment_sequential_*_fraction"),
    NewDefault("UtilityCost:Charge:Block", "season"),
)

STEPS[9, 2] = (
    Rewritten("Table:One* Table:Two* Table:MultiVariableLookup", lookup_tables.convert_to_table_lookup),
    Rewritten("RunPeriod", rewrites.give_unique_name),
    Rewritten("ZoneHVAC:EquipmentList", rewrites.fractions_as_schedules),
    RenamedChoices("Schedule:File", "column_separator", {"Fixed": "Space"}),
    AddedFields("Foundation:Kiva", "initial_indoor_air_temperature"),
    RenamedFields(_ICE_STORE, {"(.*charging)_curve_object_type": r"\1_curve_variable_specifications"}),
    RenamedChoices(_ICE_STORE, "discharging_*_specifications", {"QuadraticLinear": "FractionDischargedLMTD"}),
    RenamedChoices(_ICE_STORE, "charging_*_specifications", {"QuadraticLinear": "FractionChargedLMTD"}),
    RenamedChoices(_ICE_STORE, "*_specifications", {"CubicLinear": "LMTDMassFlow"}),
    RenamedFields("ZoneProperty:UserViewFactors:BySurfaceName InternalMass", {"zone_name": "zone_or_zonelist_name"}),
    RenamedFields(
        "CoolingTower:SingleSpeed", {"free_convection_(air.*|u_factor_times_area_value)": r"free_convection_regime_\1"}
    ),
    RenamedFields("WindowShadingControl", {"construction_with_shading_name_": "construction_with_shading_name"}),
)

_CORNERS = {"ULC": "UpperLeftCorner", "LLC": "LowerLeftCorner", "LRC": "LowerRightCorner", "URC": "UpperRightCorner"}
_DIRECTIONS = {"CCW": "Counterclockwise", "CW": "Clockwise"}
_COORDINATE_SYSTEMS = {"WCS|World.*|Absolute": "World", "Rel.*|Local": "Relative"}
_SHADING_UPDATES = {"AverageOverDaysInFrequency": "Periodic", "TimestepFrequency": "Timestep"}
_SHADING_METHODS = {
    "InternalCalculation": "PolygonClipping",
    "ScheduledShading": "Scheduled",
    "ImportedShading": "Imported",
}
STEPS[9, 3] = (
    Rewritten(_UNCONTROLLED, rewrites.add_distribution_unit),
    RenamedClass(_UNCONTROLLED, _NO_REHEAT),
    Respelt(
        f"{_ACTUATORS} EnergyManagementSystem:InternalVariable RoomAir:Node:*", "*_type", {_UNCONTROLLED: _NO_REHEAT}
    ),
    AddedFields("HeatPump:WaterToWater:EIR:*", "condenser_type"),
    RenamedClass("HeatPump:WaterToWater:EIR:Cooling", "HeatPump:PlantLoop:EIR:Cooling"),
    RenamedClass("HeatPump:WaterToWater:EIR:Heating", "HeatPump:PlantLoop:EIR:Heating"),
    RenamedChoices(
        _FUEL_USERS,
        _FUEL_KEYS,
        {"(Natural )?Gas": "NaturalGas", "Elec(tric)?": "Electricity", "Propane ?Gas|LPG": "Propane", **_FUEL_OILS},
    ),
    NewDefault("Coil:Heating:Fuel", "fuel_type"),
    RenamedChoices("GlobalGeometryRules", "*", _CORNERS | _DIRECTIONS | _COORDINATE_SYSTEMS),
    RenamedFields(
        "ShadowCalculation",
        {
            "calculation_method": "shading_calculation_update_frequency_method",
            "calculation_frequency": "shading_calculation_update_frequency",
            "external_shading_calculation_method": "shading_calculation_method",
        },
    ),
    AddedFields("ShadowCalculation", "pixel_counting_resolution"),
    RenamedChoices("ShadowCalculation", "*_method", _SHADING_UPDATES | _SHADING_METHODS),
    RenamedChoices(
        "Output:Table:SummaryReports",
        "report_name",
        {
            **{"ABUPS|BEPS": "AnnualBuildingUtilityPerformanceSummary", "IVRS": "InputVerificationandResultsSummary"},
            **{"CSS": "ComponentSizingSummary", "SHAD": "SurfaceShadowingSummary", "EIO": "InitializationSummary"},
        },
    ),
    RenamedFields("Controller:MechanicalVentilation", {r"zone_name#(\d+)": r"zone_or_zonelist_name#\1"}),
    FilledBlanks("Building", "minimum_number_of_warmup_days", "6"),
    Respelt(
        "EnergyManagementSystem:Program EnergyManagementSystem:Subroutine",
        "program_line",
        {rf"@CpAirFnWTdb\s*({_ERL_ARGUMENT})\s*{_ERL_ARGUMENT}": r"@CpAirFnW \1"},
    ),
    _variable_renames({"^Water to Water Heat Pump ": "Heat Pump "}),
)

STEPS[9, 4] = (
    AddedFields("Construction:InternalSource", "two_dimensional_temperature_calculation_position"),
    FilledBlanks("ZoneHVAC:HybridUnitaryHVAC", "fan_heat_included_in_lookup_tables", "Yes"),
    AddedFields("ZoneHVAC:HybridUnitaryHVAC", "fan_heat_gain_location fan_heat_in_air_stream_fraction"),
    RenamedChoices("PerformancePrecisionTradeoffs", "override_mode", {"Mode05": "Mode06"}),
    RemovedFields("ZoneHVAC:HybridUnitaryHVAC", "number_of_operating_modes"),
    AddedFields(f"{_RADIANT}:VariableFlow", f"{_TUBE_KEYS} setpoint_control_type"),
    AddedFields(f"{_RADIANT}:ConstantFlow", f"{_TUBE_KEYS} running_mean_outdoor_dry_bulb_temperature_weighting_factor"),
    AddedFields(f"{_RADIANT}:Electric", "setpoint_control_type"),
    FilledBlanks("Controller:WaterCoil", "minimum_actuated_flow", "0.0000001"),
    RenamedFields("Curve:DoubleExponentialDecay", {"coefficient3_c([45])": r"coefficient\1_c\1"}),
    RenamedFields("Meter:Custom*", {"fuel_type": "resource_type"}),
    RenamedFields("Output:Diagnostics PythonPlugin:*", {r"(key|search_path|variable_name)_(\d+)": r"\1#\2"}),
    Rewritten("Output:Diagnostics", rewrites.merge_diagnostics),
    RenamedChoices("Output:DebuggingData", "*", {r"1(\.0*)?": "Yes", r"[-+.\d]+": "No"}),
    RenamedChoices("PythonPlugin:OutputVariable", _FUEL_KEYS, _FUEL_OILS),
    RenamedChoices(
        _ACTUATORS,
        "actuated_component_control_type",
        {"Electric Power Level": "Electricity Rate", "Gas Power Level": "NaturalGas Rate"},
    ),
    *_meter_renames({"Gas": "NaturalGas", "Electric": "Electricity", **_FUEL_OILS}),
    *_meter_renames({f"FuelOil#{number}Emissions": f"FuelOilNo{number}Emissions" for number in (1, 2)}),
    _variable_renames(
        {
            "^Generator Produced Electric ": "Generator Produced AC Electric ",
            "Electric ((Demand |Loss )?)Power": r"Electricity \1Rate",
            "(?<!Zone Air Chiller Fan )Electric (Energy|Loss)": r"Electricity \1",
            "Natural Gas": "NaturalGas",
            r"\bGas (?:Use )?(Rate|Energy)": r"NaturalGas \1",
            r"\bGas (Mass Flow Rate|HHV|Use|Consumption)": r"NaturalGas \1",
            "Fuel ?Oil ?#": "FuelOilNo",
        }
    ),
)

STEPS[9, 5] = (
    Rewritten("Construction:InternalSource", rewrites.split_internal_source),
    RemovedFields(
        "Construction:AirBoundary", "solar_and_daylighting_method radiant_exchange_method", now="GroupedZones"
    ),
    RenamedFields(
        "ZoneAirMassFlowConservation",
        {"adjust_zone_mixing_for.*": "adjust_zone_mixing_and_return_for_air_mass_flow_balance"},
    ),
    RenamedChoices("ZoneAirMassFlowConservation", "adjust_*", {"Yes": "AdjustMixingOnly", "No": "None"}),
    SplitOffDesignObject(
        "ZoneHVAC:Baseboard:RadiantConvective:Water ZoneHVAC:Baseboard:RadiantConvective:Steam",
        f"{_SIZING_KEYS} convergence_tolerance fraction_radiant fraction_of_radiant_energy_incident_on_people",
    ),
    SplitOffDesignObject(
        f"{_RADIANT}:VariableFlow {_RADIANT}:ConstantFlow",
        f"{_SIZING_KEYS} {_TUBE_KEYS} hydronic_tubing_inside_diameter *_control_type *_throttling_range running_mean_* "
        "*motor_* heating_control_temperature_* cooling_control_temperature_* condensation_* changeover_*",
    ),
    CoefficientsToCurves(
        "Coil:Cooling:WaterToAirHeatPump:EquationFit",
        {"total_cooling_capacity": "wxyz", "sensible_cooling_capacity": "vwxyz", "cooling_power_consumption": "wxyz"},
    ),
    CoefficientsToCurves(
        "Coil:Heating:WaterToAirHeatPump:EquationFit", {"heating_capacity": "wxyz", "heating_power_consumption": "wxyz"}
    ),
    CoefficientsToCurves(
        "HeatPump:WaterToWater:EquationFit:Heating", {"heating_capacity": "wxyz", "heating_compressor_power": "wxyz"}
    ),
    CoefficientsToCurves(
        "HeatPump:WaterToWater:EquationFit:Cooling", {"cooling_capacity": "wxyz", "cooling_compressor_power": "wxyz"}
    ),
    RenamedChoices("UtilityCost:Variable", "variable_type", {"Power": "Demand"}),
)

STEPS[9, 6] = (
    AddedFields("BuildingSurface:Detailed Wall:* Roof RoofCeiling:Detailed Ceiling:* Floor:*", "space_name"),
    AddedFields("InternalMass", "space_or_spacelist_name"),
    RenamedFields(f"{_GAINS} ZoneProperty:UserViewFactors:BySurfaceName", {"zone_or_zonelist_name": _ZONE_OR_SPACE}),
    RenamedFields("ZoneBaseboard:OutdoorTemperatureControlled", {"zone_name": _ZONE_OR_SPACE}),
    RenamedFields("People", {"(people_per_|)zone_(floor_area.*)": r"\1\2"}),
    RenamedFields(
        "ElectricEquipment:ITE:AirCooled Daylighting:Controls Daylighting:ReferencePoint",
        {"zone_name": "zone_or_space_name"},
    ),
    RenamedFields("Daylighting:Controls", {"fraction_of_zone_(.*)": r"fraction_of_lights_\1"}),
    RenamedFields("Construction:ComplexFenestrationState", {"layer_3_material": "layer_3_name"}),
    RenamedFields(
        "AirConditioner:VariableRefrigerantFlow",
        {"(m..imum)_outdoor_(temperature_in_.*)": r"\1_condenser_inlet_node_\2"},
    ),
    FilledBlanks("AirflowNetwork:MultiZone:ReferenceCrackConditions", "reference_temperature", "20"),
    RenamedChoices(
        "Sizing:System Controller:MechanicalVentilation",
        "system_outdoor_air_method",
        {"VentilationRateProcedure": "Standard62.1VentilationRateProcedure"},
    ),
    NewDefault("Controller:MechanicalVentilation", "system_outdoor_air_method"),
    RemovedFields("AirLoopHVAC:OutdoorAirSystem", "availability_manager_list_name"),
    AddedFields("GroundHeatExchanger:System", "g_function_calculation_method"),
    RenamedChoices("PerformancePrecisionTradeoffs", "override_mode", {"Mode06": "Mode07", "Mode07": "Mode08"}),
)

STEPS[22, 1] = (
    AddedFields("PythonPlugin:SearchPaths", "add_epin_environment_variable_to_search_path"),
    *_meter_renames({"ElectricEmissions": "ElectricityEmissions"}),
)

STEPS[22, 2] = (
    AddedFields("Space", "ceiling_height volume"),
    RenamedFields(
        "ZoneInfiltration:* ZoneVentilation:* ZoneMixing ZoneCrossMixing",
        {
            "zone_or_zonelist_name": _ZONE_OR_SPACE,
            "(source_|)zone_name": r"\1zone_or_space_name",
            "flow_(?:rate_)?per_zone_floor_area": "flow_rate_per_floor_area",
            "flow_per_exterior_surface_area": "flow_rate_per_exterior_surface_area",
            "(m..imum)_zone_(temperature_schedule_name)": r"\1_receiving_\2",
            "(m..imum)_source_zone_(temperature_schedule_name)": r"\1_source_\2",
        },
    ),
    RenamedFields(_RATED_DX_COILS, {f"(.*{_FAN_POWER})": r"2017_\1"}),
    AddedFields(_RATED_DX_COILS, f"2023_*{_FAN_POWER}"),
    AddedFields("Coil:Cooling:WaterToAirHeatPump:EquationFit", "rated_entering_*_temperature"),
    AddedFields(
        "Coil:Heating:WaterToAirHeatPump:EquationFit", "rated_entering_*_temperature ratio_of_rated_heating_capacity_*"
    ),
    NewDefault("CoolingTower:*", "cell_control"),
    RemovedFields("FuelFactors", "units_of_measure energy_per_unit_factor"),
    NewMinimum("ConstructionProperty:InternalHeatSource", "tube_spacing", 0.01),
)

STEPS[23, 1] = ()

STEPS[23, 2] = (
    RenamedClass("DistrictHeating", "DistrictHeating:Water"),
    RenamedChoices(
        _ACTUATORS,
        "actuated_component_type",
        {"Plant Component DistrictHeating": "Plant Component DistrictHeating:Water"},
    ),
    RenamedChoices(_FUEL_USERS, _FUEL_KEYS, _DISTRICT_HEAT),
    Rewritten("Coil:Cooling:WaterToAirHeatPump:* Coil:Cooling:DX:VariableSpeed", rewrites.copy_cycling_to_coil),
    Rewritten("Coil:*:WaterToAirHeatPump:EquationFit Coil:*:ParameterEstimation", rewrites.add_part_load_curve),
    RemovedFields(
        rewrites.HEAT_PUMP_UNITS,
        "maximum_cycling_rate heat_pump_time_constant fraction_of_on_cycle_power_use heat_pump_fan_delay_time",
    ),
    RenamedFields("HVACTemplate:Zone:WaterToAirHeatPump", {"heat_pump_time_constant": "latent_capacity_time_constant"}),
    RemovedFields("HVACTemplate:Zone:WaterToAirHeatPump", "fraction_of_on_cycle_power_use", now="0"),
    AddedFields(
        "Coil:*:DX:SingleSpeed Coil:*:DX:MultiSpeed Coil:*:DX:VariableSpeed Coil:*:DX:TwoStage* "
        "Coil:*:CurveFit:Performance Coil:WaterHeating:AirToWaterHeatPump:*",
        "crankcase_heater_capacity_function_of_temperature_curve_name",
    ),
    AddedFields("Coil:Cooling:DX:TwoSpeed Coil:*:DX:VariableSpeed", f"*2017_*{_FAN_POWER} *2023_*{_FAN_POWER}"),
    RenamedFields(
        "Boiler:HotWater Coil:Heating:Fuel Coil:Heating:Gas:MultiStage Coil:Heating:Desuperheater",
        {"(.*)(parasitic_electric_load)": r"\1on_cycle_\2", "(parasitic_(?:fuel|gas)_load)": r"off_cycle_\1"},
    ),
    FilledBlanks("HeatPump:PlantLoop:EIR:*", "reference_coefficient_of_performance", "7.5"),
    RenamedFields("Site:GroundTemperature:Undisturbed:Xing", {"(.*)tempeature": r"\1temperature"}),
    RenamedFields("Construction:ComplexFenestrationState", {"(.*)absoptance(.*)": r"\1absorptance\2"}),
    RenamedFields(
        "SurfaceProperty:LocalEnvironment", {"external_shading_fraction_schedule_name": "sunlit_fraction_schedule_name"}
    ),
    RenamedFields(
        "EnvironmentalImpactFactors",
        {
            "district_heating_efficiency": "district_heating_water_efficiency",
            "steam_conversion_efficiency": "district_heating_steam_conversion_efficiency",
        },
    ),
    *_meter_renames(_DISTRICT_HEAT),
    _variable_renames({"^District (Cooling|Heating) (?:Chilled Water |Hot Water )?(?!Water)": r"District \1 Water "}),
)

STEPS[24, 1] = (
    RenamedChoices("People", "mean_radiant_temperature_calculation_type", {"ZoneAveraged": "EnclosureAveraged"}),
    NewDefault("People", "mean_radiant_temperature_calculation_type"),
    RemovedFields("ComfortViewFactorAngles", "zone_name"),
    RenamedFields(
        f"{_GAINS} ElectricEquipment:ITE:AirCooled", {"(watts|power)_per_zone_floor_area": r"\1_per_floor_area"}
    ),
    FilledBlanks(
        "AirLoopHVAC:UnitarySystem ZoneHVAC:PackagedTerminal* ZoneHVAC:WaterToAirHeatPump",
        "no_load_supply_air_flow_rate_control_set_to_low_speed",
        rewrites.low_speed_at_no_load,
    ),
    Rewritten("HeatExchanger:AirToAir:SensibleAndLatent", rewrites.effectiveness_as_curves),
)

STEPS[24, 2] = (
    Rewritten("ZoneHVAC:TerminalUnit:VariableRefrigerantFlow", rewrites.fan_as_system_model),
    Rewritten("SetpointManager:*", rewrites.give_unique_name),
    AddedFields("HeatPump:PlantLoop:EIR:*", "heat_recovery_*let_node_name heat_recovery_reference_flow_rate"),
    FilledBlanks("OutputControl:Files", "output_space_sizing", lambda files: files["output_zone_sizing"]),
    RenamedChoices(
        "RoomAir:Node:AirflowNetwork:HVACEquipment",
        "*_type",
        {"WaterHeater:HeatPump": "WaterHeater:HeatPump:PumpedCondenser"},
    ),
    RenamedFields(
        "MaterialProperty:PhaseChange MaterialProperty:VariableThermalConductivity",
        {r"(temperature|enthalpy|thermal_conductivity)_(\d+)": r"\1#\2"},
    ),
    RenamedFields("IndoorLivingWall", {"(led_.*)_": r"\1"}),
    RenamedFields("Output:IlluminanceMap ZoneCoolTower:Shower", {"zone_name": "zone_or_space_name"}),
    RenamedFields("ZoneRefrigerationDoorMixing ZoneThermalChimney", {r"zone_(\d+)_name": r"zone_or_space_name_\1"}),
    RenamedFields("ZoneThermalChimney", {r"(.*_through)_zone_(\d+)": r"\1_inlet_\2"}),
    _variable_renames(
        {
            "^Zone (.*Windows Total Transmitted)": r"Enclosure \1",
            "^Indoor Living Wall Energy Required": "Indoor Living Wall Energy Rate Required",
        }
    ),
)

STEPS[25, 1] = (
    _variable_renames(
        {
            "DehumidificationLoad": "Dehumidification Load",
            "Heat Tansfer": "Heat Transfer",
            "^(Infiltration|Zone Infiltration|Zone Ventilation) Air Change Rate": r"\1 Current Density Air Change Rate",
        }
    ),
)

STEPS[25, 2] = (
    AddedFields(
        "Coil:*:DX:VariableSpeed Coil:*:WaterToAirHeatPump:* Coil:WaterHeating:AirToWaterHeatPump:*",
        "availability_schedule_name",
    ),
    RenamedFields(
        "Coil:Cooling:DX:VariableSpeed",
        {"(speed_.*_unit)_condenser_(?:air_)?flow_rate": r"\1_rated_condenser_air_flow_rate"},
    ),
    RenamedFields(
        "Coil:Heating:DX:VariableSpeed", {"(speed_[0-9]+)_(heating_capacity_function_of_air_flow.*)": r"\1_total_\2"}
    ),
    RenamedFields(
        "Coil:Heating:WaterToAirHeatPump:VariableSpeedEquationFit",
        {"(speed_1_reference_unit_rated_air_flow)": r"\1_rate"},
    ),
    RenamedFields("Coil:WaterHeating:AirToWaterHeatPump:VariableSpeed", {r"(rated_.*)_at_speed_(\d+)": r"speed_\2_\1"}),
    RenamedFields(
        "ComfortViewFactorAngles",
        {r"surface_(\d+)_name": r"surface_name#\1", r"angle_factor_(\d+)": r"angle_factor#\1"},
    ),
    RenamedFields("Output:Table:ReportPeriod", {"(.*name)_": r"\1"}),
    RemovedFields(_MULTISPEED_HEAT_PUMP, "minimum_outdoor_dry_bulb_temperature_for_compressor_operation"),
    AddedFields(_MULTISPEED_HEAT_PUMP, "dx_heating_coil_sizing_ratio"),
    AddedFields("GroundHeatExchanger:System", "ghe_vertical_sizing_object_*"),
    Rewritten("GroundHeatExchanger:System", rewrites.uniform_flux_g_functions),
    NewDefault("HeatExchanger:Desiccant:BalancedFlow", "economizer_lockout", may_move=True),
    NewDefault("ThermalStorage:ChilledWater:Stratified", "deadband_temperature_difference"),
    NewMinimum("ThermalStorage:ChilledWater:Stratified", "deadband_temperature_difference", 0.0001),
    _variable_renames({"Inside Faces Total Conduction": "Inside Faces Conduction"}),
)

LAST_VERSION = max(STEPS)
