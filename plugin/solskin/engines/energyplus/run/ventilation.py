"""The model's ventilation, as air collectors see it: through meters of our own."""

from collections import defaultdict

import numpy as np

from solskin.arrays import Array
from solskin.case.schema import Case
from solskin.constants import AIR_SPECIFIC_HEAT, HOUR
from solskin.engines.energyplus.live.coupling_spec import AirMeters
from solskin.engines.energyplus.model.geometry import Geometry
from solskin.engines.energyplus.model.idf_model import Model
from solskin.engines.energyplus.run.meters import EMITTER_METERS, FUELS, LOOP_METERS, Meters, add_meter
from solskin.errors import InputError
from solskin.system.build.solar_system import ROOM_C
from solskin.system.climate import Climate, outdoor_density
from solskin.system.results.air_results import Ventilation

_BY_SYSTEMS = (
    *("Controller:OutdoorAir", "OutdoorAir:Mixer", "ZoneHVAC:OutdoorAirUnit", "ZoneHVAC:UnitVentilator"),
    *("ZoneHVAC:VentilatedSlab", "ZoneHVAC:HybridUnitaryHVAC", "ZoneHVAC:EnergyRecoveryVentilator"),
)
_SUPPLIED, _DRAWN = "solskin supplied air", "solskin drawn air"
_RECOVERED = ("solskin recovery", "solskin ideal recovery")
_REHEAT = "solskin reheat"  # and, after it, what those coils take: a fuel's name, or `loops`
_COIL_HEAT = "Heating Coil Heating Energy"


def _reheat_coils(model: Model) -> dict[str, str]:
    """What each coil in an air terminal takes, by its name. Warmer outdoor air does not spare them."""
    keys = ("reheat_coil_name", "heating_coil_name")
    names = {model.field(terminal, key).upper() for terminal in model.named("AirTerminal:") for key in keys}
    sources = {"coil:heating:electric": "Electricity", "coil:heating:water": "loops", "coil:heating:steam": ""}
    return {
        coil[1]: sources.get(coil[0].lower(), model.field(coil, "fuel_type") or "NaturalGas")
        for coil in model.of(*sources, "Coil:Heating:Fuel")
        if coil[1].upper() in names
    }


def _request_drawn_air(geometry: Geometry) -> dict[str, float]:
    """A meter for each multiplier, which EnergyPlus applies to the systems' air but not to this."""
    by_multiplier = defaultdict(list)
    for zone in geometry.zones.values():
        by_multiplier[geometry.multiplier_of(zone)].append(str(zone.Name))
    for multiplier, zones in by_multiplier.items():
        add_meter(geometry.model, f"{_DRAWN} {multiplier:g}", zones, "Zone Ventilation Mass")
    return {f"{_DRAWN} {multiplier:g}": multiplier for multiplier in by_multiplier}


def request_air_meters(case: Case, geometry: Geometry) -> AirMeters:
    model = geometry.model
    ideal = model.of("ZoneHVAC:IdealLoadsAirSystem")
    ideal = [fields for fields in ideal if model.field(fields, "design_specification_outdoor_air_object_name")]
    supplied, drawn = ideal or model.of(*_BY_SYSTEMS), model.of("ZoneVentilation:DesignFlowRate")
    if not (supplied or drawn):
        raise InputError(
            f"skin.{next(iter(case.air_collectors))}.kind: {model.label} has no ventilation for an air collector to "
            "preheat: no outdoor air in its systems, and no ZoneVentilation:DesignFlowRate."
        )
    wanted = {
        _SUPPLIED: (supplied, "Zone Mechanical Ventilation Mass"),
        _RECOVERED[0]: (model.named("HeatExchanger:AirToAir"), "Heat Exchanger Sensible Heating Energy"),
        _RECOVERED[1]: (ideal, "Zone Ideal Loads Heat Recovery Sensible Heating Energy"),
    }
    for name, (objects, variable) in wanted.items():
        add_meter(model, name, ["*"] if objects else [], variable)

    coils = _reheat_coils(model)
    add_meter(model, _REHEAT, list(coils), _COIL_HEAT)
    for source in sorted(set(coils.values()) - {""}):
        variable = _COIL_HEAT if source == "loops" else f"Heating Coil {source} Energy"
        add_meter(model, f"{_REHEAT} {source}", [name for name, own in coils.items() if own == source], variable)
    return AirMeters({_SUPPLIED: 1.0} | (_request_drawn_air(geometry) if drawn else {}), [_REHEAT])


def ventilation_warnings(model: Model) -> list[str]:
    """Warn of outdoor air that the meters miss, or that no collector could warm."""
    drawn, notes = model.of("ZoneVentilation:DesignFlowRate"), []
    is_combined = any(
        model.field(one, "air_balance_method").upper() != "NONE" for one in model.of("ZoneAirBalance:OutdoorAir")
    )
    controls = (
        model.field(one, "airflownetwork_control").upper() for one in model.of("AirflowNetwork:SimulationControl")
    )
    if drawn and (is_combined or any(control.startswith("MULTIZONE") for control in controls)):
        notes.append(
            "ZoneAirBalance or an AirflowNetwork takes the place of ZoneVentilation, whose air is then not preheated."
        )
    if drawn and model.of("ZoneVentilation:WindandStackOpenArea"):
        notes.append("The air through open windows counts as ventilation to be preheated, though no duct leads there.")
    for other in model.of("ZoneEarthtube", "SolarCollector:UnglazedTranspired")[:1]:
        notes.append(f"{other[0]} warms outdoor air too. The air collector is credited as if it were not there.")
    return notes


def without_reheat(meters: Meters) -> Meters:
    """The heating that warmer outdoor air can save."""
    taken = {EMITTER_METERS[0]: _REHEAT, LOOP_METERS[0]: f"{_REHEAT} loops"}
    taken |= {f"Heating:{fuel}": f"{_REHEAT} {fuel}" for fuel in FUELS}
    return meters.changed({name: -meters[reheat] for name, reheat in taken.items() if meters[reheat].any()})


def ventilation_of(meters: Meters, air: AirMeters, climate: Climate) -> Ventilation:
    """Of meters without the reheat."""
    kg = np.sum([multiplier * meters[name] for name, multiplier in air.masses.items()], axis=0)
    outdoors = climate.outdoors
    whole: Array = kg * AIR_SPECIFIC_HEAT * np.maximum(ROOM_C - outdoors["temp_air"], 0) / (1000 * HOUR)
    load = np.maximum(whole - meters.total(_RECOVERED), 0)
    unrecovered = np.divide(load, whole, out=np.zeros(len(load)), where=whole > 0)
    return Ventilation(load, unrecovered, meters.total(EMITTER_METERS), kg / outdoor_density(outdoors))
