"""PV glazing, awnings and air collectors beside plain EnergyPlus, Radiance and ASHRAE 140."""

import numpy as np

from solskin import load_case, read_weather, simulate
from solskin.weather.sun import poa_irradiation
from validation import ashrae140, streets
from validation.box import LIGHT, box_case, box_idf, energyplus_loads, plain_run, run_period_values
from validation.engines import as_idf, figures

GLAZING = {"kind": "glazing", "on": "south", "efficiency": 0, "u_value": 1.6, "shgc": 0.25, "replaces_cost_per_m2": 0}
AWNING = {"kind": "shade", "on": "south", "efficiency": 0, "depth_m": 1.0, "tilt_deg": 20}
AIR = {"kind": "air", "on": "south", "flow_m3_h_m2": 40, "gap_m": 0.05, "replaces": "nothing"}
BY_HAND = {
    "glazing": (GLAZING, lambda text: text.replace("Rated,2.8,0.7", "Rated,1.6,0.25")),
    "shade": (AWNING, lambda text: text + "Shading:Overhang,Awning,South Window,0,110,0,0,1;"),
}


def glazed_box(weather, skin=None, **building):
    """With one window, in the middle of its south wall."""
    keys = {"window_to_wall": {"south": 0.4}, "window_spacing_m": 10, "glazing": {"u_value": 2.8, "shgc": 0.7}}
    return box_case(weather, LIGHT, skin, **keys, infiltration_ach=0.3, gains_w_m2=5, **building)


def effects(kind, weather, folder):
    """On heating and cooling: of the same thing written by hand, through `attach`, and in the native engine."""
    skin, edit = BY_HAND[kind]
    case = glazed_box(weather, skin)
    before, after = (energyplus_loads(case, folder, text) for text in (box_idf(case), edit(box_idf(case))))
    ours = [figures(simulate(variant).summary) for variant in (as_idf(case, folder), case)]
    return np.subtract(after, before), *(np.array([own["heating_effect"], own["cooling_effect"]]) for own in ours)


# ASHRAE 140-2020's six programs, as the Modelica Buildings library lists them
SHADED_RANGES = {
    610: {"heating_kwh": (4066, 4592), "cooling_kwh": (4117, 4382)},
    630: {"heating_kwh": (4356, 5139), "cooling_kwh": (2573, 3074)},
}


def _wall(name, left, right, windows):
    """From its ends in plan. Windows are 3 by 2 m, and start so far along."""

    def upright(start, stop, low, high):
        ends = [
            np.add(left, np.subtract(right, left) * along / np.hypot(*np.subtract(right, left)))
            for along in (start, stop)
        ]
        return [[*ends[end], z] for end, z in ((0, high), (0, low), (1, low), (1, high))]

    whole = upright(0, np.hypot(*np.subtract(right, left)), 0, 2.7)
    return {"name": name, "vertices": whole, "windows": [upright(at, at + 3, 0.2, 2.2) for at in windows] or None}


def shaded_case(number):
    plan = [(0, 0), (8, 0), (8, 6), (0, 6)]
    windows = {610: {"south": (0.5, 4.5)}, 630: {"east": (1.5,), "west": (1.5,)}}[number]
    faces = ("south", "east", "north", "west")
    surfaces = [_wall(face, plan[n], plan[(n + 1) % 4], windows.get(face, ())) for n, face in enumerate(faces)]
    surfaces += [{"name": "top", "vertices": [[*corner, 2.7] for corner in plan]}]
    surfaces += [{"name": "floor", "vertices": [[*corner, 0] for corner in plan[::-1]]}]
    box = dict.fromkeys(f"building.{key}" for key in ("length_m", "width_m", "height_m", "window_to_wall"))
    shade = {"kind": "shade", "on": list(windows), "efficiency": 0, "depth_m": 1, "above_m": 0.5}
    shade |= {"beside_m": 0.5} if number == 610 else {"fins_m": 1}
    changes = box | {"building.surfaces": surfaces, "building.volume_m3": 129.6, "skin.shade": shade}
    return load_case(ashrae140.case(600), changes)


def stack_shares(weather, tilt_deg, folder, depth_m=1.2, louvres=2):
    """The sun on twelve awnings above one another, over that on a lone plane: ours, and Radiance's."""
    skin = {"kind": "shade", "on": "south", "depth_m": depth_m, "tilt_deg": tilt_deg, "louvres": louvres}
    building = {"length_m": streets.LENGTH, "width_m": streets.WIDTH, "height_m": streets.HEIGHT, "storeys": 6}
    case = load_case({"weather": weather, "building": building | {"window_to_wall": 0.6}, "skin": {"a": skin}})
    ours = simulate(case).summary["irradiation_kwh_m2"] / poa_irradiation(read_weather(weather), tilt_deg, 180)

    sin, cos = np.sin(np.radians(tilt_deg)), np.cos(np.radians(tilt_deg))
    slope, normal, along = (
        depth_m * np.array([0, -cos, -sin]),
        np.array([0, -sin, cos]),
        np.array([streets.LENGTH, 0, 0]),
    )
    roots = [np.array([0, 0, 3 * storey + 2.4 - 1.8 * n / louvres]) for storey in range(6) for n in range(louvres)]
    blades = [[root, root + slope, root + slope + along, root + along] for root in roots]
    spots = zip((np.arange(10) + 0.5) / 10, (np.arange(10) * 3 % 10 + 0.5) / 10, strict=True)
    points = [root + down * slope + across * along for down, across in spots for root in roots]
    sensors = [(*(point + 0.005 * normal), *normal) for point in points]
    walls = [streets.block(0, 0, streets.LENGTH, streets.WIDTH, streets.HEIGHT)]
    among = streets.coefficients(walls, sensors, folder, rays=2048, polygons=blades).mean(axis=0)
    (alone,) = streets.coefficients([], [(0, 0, 9, *normal)], folder, rays=100_000)
    sky = streets.mean_sky(weather, folder)
    return ours, float(among @ sky / (alone @ sky))


def air_loop(flow_m3_s, collector=""):
    """Outdoor air alone, warmed to 20 °C, for the box. `collector` takes the air from Intake to Warmed."""
    first = "SolarCollector:FlatPlate:PhotovoltaicThermal,PVT," if collector else ""
    return f"""
Schedule:Constant,Supply,,20;
OutdoorAir:NodeList,Intake;
AirLoopHVAC,Loop,,,{flow_m3_s},Branches,,Back,Leaving,Arriving,Blown;
BranchList,Branches,Main;
Branch,Main,,AirLoopHVAC:OutdoorAirSystem,Fresh,Back,Mixed,Coil:Heating:Fuel,Coil,Mixed,Heated,
  Fan:ConstantVolume,Fan,Heated,Blown;
AirLoopHVAC:OutdoorAirSystem,Fresh,Controllers,Parts;
AirLoopHVAC:ControllerList,Controllers,Controller:OutdoorAir,Damper;
AirLoopHVAC:OutdoorAirSystem:EquipmentList,Parts,{first}OutdoorAir:Mixer,Mixer;
OutdoorAir:Mixer,Mixer,Mixed,{"Warmed" if collector else "Intake"},Relief,Back;
Controller:OutdoorAir,Damper,Relief,Back,Mixed,Intake,{flow_m3_s},{flow_m3_s},NoEconomizer,,,,,,,,FixedMinimum;
Coil:Heating:Fuel,Coil,Always,NaturalGas,0.8,50000,Mixed,Heated,Heated;
Fan:ConstantVolume,Fan,Always,0.7,1,{flow_m3_s},0.9,0,Heated,Blown;
NodeList,Held,Heated,Mixed{",Warmed" * bool(collector)};
SetpointManager:Scheduled,Target,Temperature,Supply,Held;
AirLoopHVAC:SupplyPath,Out,Arriving,AirLoopHVAC:ZoneSplitter,Split;
AirLoopHVAC:ZoneSplitter,Split,Arriving,Duct;
AirLoopHVAC:ReturnPath,Home,Leaving,AirLoopHVAC:ZoneMixer,Join;
AirLoopHVAC:ZoneMixer,Join,Leaving,Return;
ZoneHVAC:AirDistributionUnit,Unit,Vent,AirTerminal:SingleDuct:ConstantVolume:NoReheat,Terminal;
AirTerminal:SingleDuct:ConstantVolume:NoReheat,Terminal,Always,Duct,Vent,{flow_m3_s};
NodeList,Inlets,Supply,Vent;
{collector}"""


def with_air_loop(text, flow_m3_s, collector=""):
    text = text.replace("Room,Equipment,Supply,,", "Room,Equipment,Inlets,Exhaust,").replace(
        "Ideal,,Supply,,", "Ideal,,Supply,Exhaust,"
    )
    text = text.replace(
        "Load,ZoneHVAC:IdealLoadsAirSystem,Ideal,1,1",
        "Load,ZoneHVAC:AirDistributionUnit,Unit,1,1,,,ZoneHVAC:IdealLoadsAirSystem,Ideal,2,2",
    )
    return text + air_loop(flow_m3_s, collector)


# 48 modules of 75.65 W on the south wall's 30 m², with the same gap and absorptance as ours
_BIPVT = """
SurfaceProperty:OtherSideConditionsModel,Gap,GapConvectionRadiation;
SolarCollector:FlatPlate:PhotovoltaicThermal,PVT,South Wall,Duct,Cells,Air,,,Intake,Warmed,{flow};
SolarCollectorPerformance:PhotovoltaicThermal:BIPVT,Duct,Gap,Always,0.05,0.9,0.9,0.9,0.999,0.999,0.0035,0.003,0.84,0.9,0.002,1.526,4;
Generator:Photovoltaic,Cells,South Wall,PhotovoltaicPerformance:EquivalentOne-Diode,Module,
  PhotovoltaicThermalSolarCollector,8,6;
PhotovoltaicPerformance:EquivalentOne-Diode,Module,CrystallineSilicon,36,0.625,0.9,1.12,1e6,4.75,21.4,25,1000,4.45,17,
  0.00065,-0.08,20,47,800,30,50000;
ElectricLoadCenter:Generators,Generators,Cells,Generator:Photovoltaic,4000,Always;
ElectricLoadCenter:Inverter:Simple,Inverter,Always,,0,1;
ElectricLoadCenter:Distribution,Centre,Generators,Baseload,0,,,DirectCurrentWithInverter,Inverter;
Output:Variable,*,Generator Produced Thermal Energy,RunPeriod;
Output:Variable,*,Generator Produced DC Electricity Energy,RunPeriod;
"""


def beside_bipvt(weather, folder):
    """Useful heat and DC electricity in kWh: ours, and those of EnergyPlus's own collector."""
    cells = {"efficiency": 75.65 / 625, "temp_coefficient": -0.0047, "system_loss": 0}
    case, flow = box_case(weather, LIGHT, AIR | cells, ventilation_ach=4), 40 * 30 / 3600
    summary = simulate(as_idf(case, folder, lambda text: with_air_loop(text, flow))).summary

    outdoors = "South Wall,Wall,Wall,Room,,Outdoors,,"
    text = with_air_loop(box_idf(case), flow, _BIPVT.format(flow=flow))
    (folder / "own.idf").write_text(text.replace(outdoors, "South Wall,Wall,Wall,Room,,OtherSideConditionsModel,Gap,"))
    plain_run(folder / "own.idf", weather, folder)
    values = run_period_values(folder)
    theirs = values["PVT,Generator Produced Thermal Energy"], values["CELLS,Generator Produced DC Electricity Energy"]
    return np.array([summary["solar_heat_kwh"], summary["pv_dc_kwh"]]), np.divide(theirs, 3.6e6)
