"""What OpenStudio leaves out of a gbXML: people, lights, equipment, outdoor air and set points, with ideal loads."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from xml.etree.ElementTree import Element

from solskin.case.tables.building import NativeBuilding
from solskin.engines.energyplus.model.idf_text import Fields
from solskin.engines.energyplus.model.translate.gbxml import GbXml
from solskin.engines.energyplus.model.translate.gbxml_schedules import compact_schedule

# Our own round figures for an office, where the file has none
_POWER_DENSITIES = {  # by the class: the element, the attribute that names its schedule, and W/m²
    "Lights": ("LightPowerPerArea", "lightScheduleIdRef", 6.0),
    "ElectricEquipment": ("EquipPowerPerArea", "equipmentScheduleIdRef", 8.0),
}
_M2_PER_PERSON, _W_PER_PERSON, _RADIANT_SHARE = 20.0, 120.0, "0.3"
_AIR_PER_PERSON = 0.007  # m³/s: category II of EN 16798-1
_OFFICE_HOURS, _IDLE_SHARE = "weekdays from 8 to 18 h", 0.1
_ALWAYS, _DUAL_CONTROL = "solskin always", "solskin dual set point"
_SET_POINTS = {  # the element, the attribute that names its schedule, and the °C that switches it off
    "heating": ("DesignHeatT", "heatSchedIdRef", -100.0),
    "cooling": ("DesignCoolT", "coolSchedIdRef", 200.0),
}


def _native_building_default(key: str) -> float:
    return float(NativeBuilding.model_fields[key].default)


class _SpaceLoadsWriter:
    """Writes the IDF objects for the use of a gbXML's spaces, and collects the schedules that they need."""

    def __init__(self, file: GbXml) -> None:
        self.file = file
        self.schedules: dict[str, Fields] = {}
        for name, value in ((_ALWAYS, 1), (_DUAL_CONTROL, 4)):
            self._add_constant_schedule(name, value)

    def _add_schedule(self, schedule: Fields) -> str:
        return self.schedules.setdefault(schedule[1], schedule)[1]

    def _add_constant_schedule(self, name: str, value: float) -> str:
        return self._add_schedule(["Schedule:Constant", name, "", f"{value:g}"])

    def _add_stated_schedule(
        self, owner: Element | None, attribute: str, read: Callable[[Element], float]
    ) -> str | None:
        """Add the schedule that an attribute refers to, and give its name. None where there is none."""
        schedule = self.file.linked_element(owner, attribute)
        return None if schedule is None else self._add_schedule(compact_schedule(self.file, schedule, read))

    def _gain_schedule_name(self, space: Element, attribute: str, idle: float) -> str:
        """Name a gain's schedule: its own, else the space's, else office hours with the fraction `idle` otherwise."""
        for reference in (attribute, "scheduleIdRef"):
            if name := self._add_stated_schedule(space, reference, self.file.raw_number):
                return name
        key = attribute.removesuffix("ScheduleIdRef")
        self.file.record_assumption(f"{key}_schedule", f"{_OFFICE_HOURS}, and {idle:.0%} otherwise", "spaces")
        day = ["Until: 08:00", f"{idle}", "Until: 18:00", "1", "Until: 24:00", f"{idle}"]
        week = ["For: Weekdays", *day, "For: AllOtherDays", "Until: 24:00", f"{idle}"]
        return self._add_schedule(["Schedule:Compact", f"solskin office hours {idle}", "", "Through: 12/31", *week])

    def _stated_or_default(self, space: Element, tag: str, key: str, default: float, unit: str) -> float | None:
        """Read a space's quantity in SI units, or else assume the default. An unconditioned space gets no default."""
        if (stated := self.file.child_in_si(space, tag)) is not None or not _conditioning_services(self.file, space):
            return stated
        self.file.record_assumption(key, f"{default:g} {unit}", "spaces")
        return default

    def internal_gain_objects(self, space: Element, name: str) -> Iterator[Fields]:
        """Yield a space's Lights, ElectricEquipment and People objects."""
        for kind, (tag, attribute, default) in _POWER_DENSITIES.items():
            if power := self._stated_or_default(space, tag, attribute.removesuffix("ScheduleIdRef"), default, "W/m²"):
                schedule = self._gain_schedule_name(space, attribute, _IDLE_SHARE)
                yield [kind, f"{name} {kind}", name, schedule, "Watts/Area", "", f"{power:g}", "", "0", _RADIANT_SHARE]
        if people := self._stated_or_default(space, "PeopleNumber", "people", _M2_PER_PERSON, "m² for each"):
            units = [one.get("unit", "NumberOfPeople") for one in space.findall("PeopleNumber")]
            is_count = "NumberOfPeople" in units
            amount = ["People", f"{people:g}", "", ""] if is_count else ["Area/Person", "", "", f"{people:g}"]
            if not (heat := self.file.child_in_si(space, "PeopleHeatGain[@heatGainType='Total']")):
                self.file.record_assumption("people_heat", f"{_W_PER_PERSON:g} W for each", "spaces")
            activity = self._add_constant_schedule(f"solskin {heat or _W_PER_PERSON:g} W", heat or _W_PER_PERSON)
            schedule = self._gain_schedule_name(space, "peopleScheduleIdRef", 0.0)
            yield ["People", f"{name} People", name, schedule, *amount, _RADIANT_SHARE, "", activity]

    def _set_point_schedule(self, zone: Element | None, service: str, is_on: bool) -> str:
        """Name a zone's heating or cooling set point schedule, which is out of reach unless the service `is_on`."""
        tag, attribute, off = _SET_POINTS[service]
        if is_on and (name := self._add_stated_schedule(zone, attribute, self.file.celsius)):
            return name
        stated, celsius = None if zone is None else zone.find(tag), off
        if is_on:
            celsius = _native_building_default(f"{service}_setpoint_c") if stated is None else self.file.celsius(stated)
            words = f"{celsius:g} °C" if stated is None else "the design temperature"
            self.file.record_assumption(f"{service}_setpoint", f"{words} at all hours", "zones")
        return self._add_constant_schedule(f"solskin {celsius:g} C", celsius)

    def _outdoor_air_object(self, zone: Element | None, name: str) -> Fields:
        """Write a zone's outdoor air, for which the largest stated flow counts. Revit writes 0 for each unset one."""
        tags = ("OAFlowPerPerson", "OAFlowPerArea", "OAFlowPerZone", "AirChangesPerHour")
        flows = [self.file.child_in_si(zone, tag) or 0.0 for tag in tags]
        if not any(flows):
            self.file.record_assumption("outdoor_air", f"{1000 * _AIR_PER_PERSON:g} L/s for each person", "zones")
            flows[0] = _AIR_PER_PERSON
        elif any(flows[1:]):
            self.file.record_assumption("outdoor_air_schedule", "the largest stated flow, at all hours", "zones")
        return ["DesignSpecification:OutdoorAir", f"{name} air", "Maximum", *(f"{flow:g}" for flow in flows)]

    def zone_hvac_objects(self, spaces: list[Element], name: str) -> Iterator[Fields]:
        """Yield a zone's infiltration and, if it is conditioned, its outdoor air, thermostat and ideal loads."""
        ach = _native_building_default("infiltration_ach")
        self.file.record_assumption("infiltration", f"{ach:g} air changes an hour", "zones")
        flow = ["AirChanges/Hour", "", "", "", f"{ach}"]
        yield ["ZoneInfiltration:DesignFlowRate", f"{name} leaks", name, _ALWAYS, *flow]
        if not (services := {service for space in spaces for service in _conditioning_services(self.file, space)}):
            return
        for _ in (space for space in spaces if set(_conditioning_services(self.file, space)) != services):
            self.file.record_assumption("shared_zones", "conditioned like the rest of their zone", "spaces")
        self.file.record_assumption("plant", "ideal loads, without heat recovery or humidity control", "zones")
        zone, ideal = self.file.linked_element(spaces[0], "zoneIdRef"), "ZoneHVAC:IdealLoadsAirSystem"
        set_points = [self._set_point_schedule(zone, service, service in services) for service in _SET_POINTS]
        yield (air := self._outdoor_air_object(zone, name))
        yield ["ThermostatSetpoint:DualSetpoint", name, *set_points]
        yield ["ZoneControl:Thermostat", name, name, _DUAL_CONTROL, "ThermostatSetpoint:DualSetpoint", name]
        yield [ideal, name, "", f"{name} supply", *[""] * 14, "None", "", "None", air[1], "", "OccupancySchedule"]
        yield ["ZoneHVAC:EquipmentList", name, "SequentialLoad", ideal, name, "1", "1"]
        yield ["ZoneHVAC:EquipmentConnections", name, name, f"{name} supply", "", f"{name} node", f"{name} return"]


def _conditioning_services(file: GbXml, space: Element) -> list[str]:
    """List which of heating and cooling a space has. Revit marks an unconditioned zone by the type of its equipment."""
    zone = file.linked_element(space, "zoneIdRef")
    named = [] if zone is None else zone.findall("ZoneHVACEquipmentId")
    equipment = (file.linked_element(one, "zoneHVACEquipmentIdRef") for one in named)
    if any(one is not None and one.get("zoneHVACEquipmentType", "").lower() == "unconditioned" for one in equipment):
        return []
    condition = space.get("conditionType", "HeatedAndCooled")
    return [service for service, word in (("heating", "Heated"), ("cooling", "Cooled")) if word in condition]


def gains_and_ideal_loads(file: GbXml, zone_of_space: dict[str, str]) -> list[Fields]:
    """Write the schedules, internal gains, infiltration and ideal loads of all spaces and zones.

    `zone_of_space` gives the translated model's zones, by the spaces' IDs.
    """
    use, objects, zones = _SpaceLoadsWriter(file), list[Fields](), defaultdict(list)
    for space in file.root.iter("Space"):
        if zone := zone_of_space.get(name := space.get("id", "")):
            if "conditionType" not in space.attrib and _conditioning_services(file, space):
                file.record_assumption("condition", "heated and cooled", "spaces")
            objects += use.internal_gain_objects(space, name)
            zones[zone].append(space)
    objects += [fields for zone, spaces in zones.items() for fields in use.zone_hvac_objects(spaces, zone)]
    return [*use.schedules.values(), *objects]
