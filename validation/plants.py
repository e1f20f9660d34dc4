"""The box with one kind of heating plant or another, and the fuel that solar heat is credited with in each."""

import re

from solskin import load_case, simulate
from validation.box import box_case, plain_run, run_period_values
from validation.engines import THERMAL, as_idf

_RADIATOR = (
    "ZoneHVAC:Baseboard:Convective:Water,Radiator,Always,Radiator in,Radiator out,"
    "HeatingDesignCapacity,30000,,,1500,9e-4;"
)
TEMPERATURES = "".join(f"Schedule:Constant,At {degrees},,{degrees};" for degrees in (10, 20, 50, 60))
_FLAT = "Curve:Biquadratic,Flat,1,0,0,0,0,0,-100,100,-100,100;Curve:Quadratic,Level,1,0,0,0,1;"


def loop(name, supply, *demands, degrees=50):
    """A hot-water loop. Each component is a class, a name, and the stem of its nodes' names."""
    lines = [
        f"PlantLoop,{name},Water,,{name} schemes,{name} supply end out,100,3,0.001,0,0.05,"
        + ",".join(
            f"{name} {s} start in,{name} {s} end out,{name} {s} list,{name} {s} joints" for s in ("supply", "demand")
        )
        + ";",
        f"PlantEquipmentOperationSchemes,{name} schemes,PlantEquipmentOperation:HeatingLoad,{name} scheme,Always;",
        f"PlantEquipmentOperation:HeatingLoad,{name} scheme,0,1e9,{name} heaters;",
        f"PlantEquipmentList,{name} heaters,{supply[0]},{supply[1]};",
        f"SetpointManager:Scheduled,{name} manager,Temperature,At {degrees},{name} supply end out;",
    ]
    for side, components in ((f"{name} supply", [supply]), (f"{name} demand", demands)):
        start, bypass, end = (
            ("Pipe:Adiabatic", f"{side} {part}", f"{side} {part}") for part in ("start", "bypass", "end")
        )
        if side.endswith("supply"):
            start = ("Pump:VariableSpeed", *start[1:])
        for kind, part, _ in (start, bypass, end):
            more = ",0.001,1,0.01,0.9,0,0,1,0,0,0,Intermittent" if "Pump" in kind else ""
            lines.append(f"{kind},{part},{part} in,{part} out{more};")
        branches = [start, *components, bypass, end]
        lines += [f"Branch,{stem} branch,,{kind},{part},{stem} in,{stem} out;" for kind, part, stem in branches]
        first, *parallel, last = (f"{stem} branch" for _, _, stem in branches)
        lines += [
            f"BranchList,{side} list,{first},{','.join(parallel)},{last};",
            f"ConnectorList,{side} joints,Connector:Splitter,{side} splitter,Connector:Mixer,{side} mixer;",
            f"Connector:Splitter,{side} splitter,{first},{','.join(parallel)};",
            f"Connector:Mixer,{side} mixer,{last},{','.join(parallel)};",
        ]
    return "\n".join(lines)


def tank(name, watts, fuel, efficiency, draw="", use="", source=""):
    """`draw` is in m³/s. `use` and `source` are the stems of its nodes."""
    nodes = ",".join(f"{stem} in,{stem} out,1" if stem else ",," for stem in (use, source))
    return (
        f"WaterHeater:Mixed,{name},0.3,At {50 if source else 60},2,90,Cycle,{watts},0,,,{fuel},{efficiency},,0,,0,0,,0,"
        f"Schedule,At 20,,,2,1,2,1,{draw},{'Always,At 10' if draw else ','},{nodes},{'0.001' * bool(use)},"
        f"{'0.0003' * bool(source)};"
    )


def with_radiator(text, *plant):
    text = re.sub(r"^ZoneHVAC:IdealLoadsAirSystem.*", _RADIATOR, text, flags=re.MULTILINE)
    text = text.replace("ZoneHVAC:IdealLoadsAirSystem,Ideal", "ZoneHVAC:Baseboard:Convective:Water,Radiator")
    return "\n".join([text.replace("Equipment,Supply,,", "Equipment,,,"), TEMPERATURES, *plant])


RADIATOR = ("ZoneHVAC:Baseboard:Convective:Water", "Radiator", "Radiator")
BOILER = ("Boiler:HotWater", "1) Boiler", "Boiler")
BOILER_OBJECT = "Boiler:HotWater,1) Boiler,NaturalGas,60000,0.9,,,0.001,0,1.1,1,Boiler in,Boiler out,100,NotModulated;"
# Hot water at 60 °C, from a heater that burns something else than the boiler does
TAPS = (
    tank("Geyser", 9000, "Propane", 0.7, use="Geyser")
    + "WaterUse:Equipment,Tap,,4e-6,Always,At 50;WaterUse:Connections,Taps,Taps in,Taps out,,,,At 10,,,,Tap;"
    + loop("Tap loop", ("WaterHeater:Mixed", "Geyser", "Geyser"), ("WaterUse:Connections", "Taps", "Taps"), degrees=60)
)


def boiler(text):
    return with_radiator(text, BOILER_OBJECT, loop("Heating", BOILER, RADIATOR))


def boiler_and_cylinder(text):
    cylinder = tank("Cylinder", 0, "NaturalGas", 0.8, draw="1e-5", source="Coil")
    heating = loop("Heating", BOILER, RADIATOR, ("WaterHeater:Mixed", "Cylinder", "Coil"), degrees=60)
    return with_radiator(text, BOILER_OBJECT, cylinder, heating)


def water_heater(text):
    heater = tank("Heater", 40000, "NaturalGas", 0.75, use="Heater")
    return with_radiator(text, heater, loop("Heating", ("WaterHeater:Mixed", "Heater", "Heater"), RADIATOR))


def heat_pump(text):
    """Beside it, a gas heater makes the hot water."""
    pump = (
        "HeatPump:PlantLoop:EIR:Heating,Pump,Pump in,Pump out,AirSource,Pump air in,Pump air out,,,,0.001,2,,"
        "40000,3,1,Flat,Flat,Level;OutdoorAir:Node,Pump air in;"
    )
    heating = loop("Heating", ("HeatPump:PlantLoop:EIR:Heating", "Pump", "Pump"), RADIATOR)
    return with_radiator(text, pump, _FLAT, heating, tank("Geyser", 9000, "NaturalGas", 0.7, draw="1e-5"))


def ideal_loads(text):
    burning = r"\1,,,,,,,,,Efficiency,Propane;Schedule:Constant,Efficiency,,0.8;"
    return re.sub(r"^(ZoneHVAC:IdealLoadsAirSystem.*?);", burning, text, flags=re.MULTILINE)


# By name: how to edit the box, its carrier, and the heat that it makes of a kWh
PLANTS = {
    "Gas boiler": (boiler, "gas", 0.9),
    "Gas boiler that also heats a cylinder": (boiler_and_cylinder, "gas", 0.9),
    "Gas water heater": (water_heater, "gas", 0.75),
    "Heat pump, beside a gas water heater": (heat_pump, "electricity", 3.0),
    "Ideal loads on propane": (ideal_loads, "propane", 0.8),
}
_FREE_COLLECTORS = {key: value for key, value in THERMAL.items() if key in ("kind", "preset")} | {
    "area_m2": 25,
    "tilt_deg": 60,
    "azimuth_deg": 180,
}


def solar_heated(edit, folder, demand="space_heating", **more):
    """The collectors stand free, so that the whole change in fuel is that of their heat."""
    changes = {"skin.field": _FREE_COLLECTORS, demand: {}, "loop": {"pump_w": 0, "controller_w": 0}}
    return simulate(load_case(as_idf(load_case(box_case("sample:chicago"), changes), folder, edit), more))


def saved_kwh(summary, carrier):
    return summary[f"{carrier}_ref_kwh"] - summary[f"{carrier}_kwh"]


def saved_when_given_the_heat(result, folder):
    """The gas that the boiler with the cylinder saves when EnergyPlus itself puts the solar heat into the room."""
    watts = "\n".join(str(1000 * kwh) for kwh in result.hourly.solar_heat_kwh)
    (folder / "solar.csv").write_text(watts + "\n")
    gain = "Schedule:File,Solar,,solar.csv,1,0;OtherEquipment,Solar,None,Room,Solar,EquipmentLevel,1,,,0,0,0;"
    fuel_use = []
    for more in ("", gain):
        path = folder / "given.idf"
        path.write_text((folder / "box.idf").read_text() + more + "Output:Meter,NaturalGas:Facility,RunPeriod;")
        plain_run(path, "sample:chicago", folder)
        fuel_use.append(run_period_values(folder, "eplusout.mtr")["NaturalGas:Facility"] / 3.6e6)
    return fuel_use[0] - fuel_use[1]
