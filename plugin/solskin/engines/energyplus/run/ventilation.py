"""The model's ventilation, as air collectors see it: through custom meters."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from solskin.arrays import Array
from solskin.case.schema import Case
from solskin.constants import AIR_SPECIFIC_HEAT, HOUR
from solskin.engines.energyplus.live.coupling_spec import AirMeterNames
from solskin.engines.energyplus.model.geometry import Geometry
from solskin.engines.energyplus.model.idf_model import Model
from solskin.engines.energyplus.run.meters import EMITTER_METERS, FUELS, LOOP_METERS, Meters, add_custom_meter
from solskin.errors import InputError
from solskin.system.build.solar_system import ROOM_C
from solskin.system.climate import Climate, outdoor_air_density
from solskin.system.results.air_results import Ventilation

_OUTDOOR_AIR_CLASSES = (
    *("Controller:OutdoorAir", "OutdoorAir:Mixer", "ZoneHVAC:OutdoorAirUnit", "ZoneHVAC:UnitVentilator"),
    *("ZoneHVAC:VentilatedSlab", "ZoneHVAC:HybridUnitaryHVAC", "ZoneHVAC:EnergyRecoveryVentilator"),
)
_SUPPLIED, _DRAWN = "solskin supplied air", "solskin drawn air"
_RECOVERED = ("solskin recovery", "solskin ideal recovery")
_REHEAT = "solskin reheat"  # followed by a fuel's name or `loops`, it meters what the coils take
_COIL_HEAT = "Heating Coil Heating Energy"


def _reheat_coil_fuels(model: Model) -> dict[str, str]:
    """Give the energy source of each coil in an air terminal, by its name. Warmer outdoor air does not spare them."""
    keys = ("reheat_coil_name", "heating_coil_name")
    names = {model.field(terminal, key).upper() for terminal in model.of_class_prefix("AirTerminal:") for key in keys}
    sources = {"coil:heating:electric": "Electricity", "coil:heating:water": "loops", "coil:heating:steam": ""}
    return {
        coil[1]: sources.get(coil[0].lower(), model.field(coil, "fuel_type") or "NaturalGas")
        for coil in model.of(*sources, "Coil:Heating:Fuel")
        if coil[1].upper() in names
    }


def _meter_zone_ventilation(geometry: Geometry) -> dict[str, float]:
    """Meter ZoneVentilation's air, and give each meter's zone multiplier: EnergyPlus applies it to HVAC air only."""
    by_multiplier = defaultdict(list)
    for zone in geometry.zones.values():
        by_multiplier[geometry.zone_multiplier(zone)].append(str(zone.Name))
    for multiplier, zones in by_multiplier.items():
        add_custom_meter(geometry.model, f"{_DRAWN} {multiplier:g}", zones, "Zone Ventilation Mass")
    return {f"{_DRAWN} {multiplier:g}": multiplier for multiplier in by_multiplier}


def request_air_meters(case: Case, geometry: Geometry) -> AirMeterNames:
    """Add meters of the outdoor air, its heat recovery and reheat. Refuse a model without ventilation."""
    model = geometry.model
    ideal = model.of("ZoneHVAC:IdealLoadsAirSystem")
    ideal = [fields for fields in ideal if model.field(fields, "design_specification_outdoor_air_object_name")]
    supplied, drawn = ideal or model.of(*_OUTDOOR_AIR_CLASSES), model.of("ZoneVentilation:DesignFlowRate")
    if not (supplied or drawn):
        raise InputError(
            f"skin.{next(iter(case.air_collectors))}.kind: {model.label} has no ventilation for an air collector to "
            "preheat: no outdoor air in its systems, and no ZoneVentilation:DesignFlowRate."
        )
    wanted = {
        _SUPPLIED: (supplied, "Zone Mechanical Ventilation Mass"),
        _RECOVERED[0]: (model.of_class_prefix("HeatExchanger:AirToAir"), "Heat Exchanger Sensible Heating Energy"),
        _RECOVERED[1]: (ideal, "Zone Ideal Loads Heat Recovery Sensible Heating Energy"),
    }
    for name, (objects, variable) in wanted.items():
        add_custom_meter(model, name, ["*"] if objects else [], variable)

    coils = _reheat_coil_fuels(model)
    add_custom_meter(model, _REHEAT, list(coils), _COIL_HEAT)
    for source in sorted(set(coils.values()) - {""}):
        variable = _COIL_HEAT if source == "loops" else f"Heating Coil {source} Energy"
        add_custom_meter(
            model, f"{_REHEAT} {source}", [name for name, used in coils.items() if used == source], variable
        )
    return AirMeterNames({_SUPPLIED: 1.0} | (_meter_zone_ventilation(geometry) if drawn else {}), [_REHEAT])


def ventilation_warnings(model: Model) -> Iterator[str]:
    """Warn of outdoor air that the meters miss, or that no collector could warm."""
    drawn = model.of("ZoneVentilation:DesignFlowRate")
    balances, networks = model.of("ZoneAirBalance:OutdoorAir"), model.of("AirflowNetwork:SimulationControl")
    is_combined = any(model.field(balance, "air_balance_method").upper() != "NONE" for balance in balances)
    controls = (model.field(network, "airflownetwork_control").upper() for network in networks)
    if drawn and (is_combined or any(control.startswith("MULTIZONE") for control in controls)):
        yield "ZoneAirBalance or an AirflowNetwork takes the place of ZoneVentilation, whose air is then not preheated."
    if drawn and model.of("ZoneVentilation:WindandStackOpenArea"):
        yield "The air through open windows counts as ventilation to be preheated, though no duct leads there."
    for other in model.of("ZoneEarthtube", "SolarCollector:UnglazedTranspired")[:1]:
        yield f"{other[0]} warms outdoor air too. The air collector is credited as if it were not there."


def without_reheat(meters: Meters) -> Meters:
    """Give the meters less the air terminals' reheat, which leaves the heating that warmer outdoor air can save."""
    reheats = {EMITTER_METERS[0]: _REHEAT, LOOP_METERS[0]: f"{_REHEAT} loops"}
    reheats |= {f"Heating:{fuel}": f"{_REHEAT} {fuel}" for fuel in FUELS}
    return meters.with_hourly_changes(
        {name: -meters[reheat] for name, reheat in reheats.items() if meters[reheat].any()}
    )


def hourly_ventilation(meters: Meters, air: AirMeterNames, climate: Climate) -> Ventilation:
    """Give the hourly ventilation load and air flow, from meters that `without_reheat` has given."""
    kg = np.sum([multiplier * meters[name] for name, multiplier in air.masses.items()], axis=0)
    outdoors = climate.outdoors
    gross_load: Array = kg * AIR_SPECIFIC_HEAT * np.maximum(ROOM_C - outdoors["temp_air"], 0) / (1000 * HOUR)
    load = np.maximum(gross_load - meters.total(_RECOVERED), 0)
    unrecovered = np.divide(load, gross_load, out=np.zeros(len(load)), where=gross_load > 0)
    return Ventilation(load, unrecovered, meters.total(EMITTER_METERS), kg / outdoor_air_density(outdoors))
