"""The zone's ventilation, as air collectors see it."""

from solskin.arrays import Values
from solskin.case.schema import Case
from solskin.constants import AIR_SPECIFIC_HEAT, HOUR
from solskin.engines.native.envelope import Envelope
from solskin.system.climate import outdoor_air_density
from solskin.system.results.air_results import Ventilation
from solskin.system.results.readings import Readings


def outdoor_air_flow_m3_s(case: Case, envelope: Envelope) -> Values:
    """Give the outdoor air that really flows, in m³/s. The zone's air changes are net of heat recovery."""
    return envelope.inputs.ventilation * (envelope.geometry.volume / HOUR / (1 - case.heat_recovery))


def hourly_ventilation(case: Case, envelope: Envelope, readings: Readings) -> Ventilation:
    """Give the zone's hourly ventilation load, heating and air flow."""
    outdoors, flow = envelope.climate.outdoors, outdoor_air_flow_m3_s(case, envelope)
    density = outdoor_air_density(outdoors)
    rise = readings.hourly("zones", 0, "temp_air") - outdoors["temp_air"]
    load = (1 - case.heat_recovery) * flow * density * AIR_SPECIFIC_HEAT * rise / 1000
    return Ventilation(load, (1 - case.heat_recovery), readings.hourly("zones", 0, "heating") / 1000, flow * HOUR)
