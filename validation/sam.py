"""solskin beside the solar water heater of NREL's System Advisor Model, on SAM's own draws and mains water."""

import PySAM.Swh

from solskin import load_case, simulate
from solskin.bundled import weather_path
from validation.doe import bundled_with_engine

CLIMATES = ("Phoenix", "Miami", "San.Francisco", "Chicago", "Golden")
SIZES = ((1, 0.15), (2, 0.3), (4, 0.6))  # collectors of 2.98 m², and m³


def sam_heater(weather, collectors=2, volume_m3=0.3):
    """SAM's default system, with Perez's sky and no pipes."""
    model = PySAM.Swh.default("SolarWaterHeatingNone")
    model.SolarResource.solar_resource_file = str(weather_path(str(weather)))
    changes = {"ncoll": collectors, "V_tank": volume_m3, "mdot": 0.045528 * collectors}
    model.SWH.assign(changes | {"sky_model": 2, "pipe_length": 0.001})
    return model


def water_heater(weather="sample:chicago", collectors=2, volume_m3=0.3):
    """The same system, from SAM's own SRCC figures."""
    srcc = {"units": "si", "intercept": 0.689, "slope": 3.85, "test_flow": 0.045528 / 2.98}
    skin = {"kind": "thermal", "area_m2": 2.98 * collectors, "tilt_deg": 30, "azimuth_deg": 180, "cost_per_m2": 930}
    return load_case(
        {
            "weather": str(weather),
            "skin": {"field": skin | {"srcc": srcc, "iam_b0": 0.2}},
            "loop": {"flow_kg_h_m2": 55, "exchanger_effectiveness": 0.75, "pipe_loss_w_k": 0, "pump_w": 45},
            "store": {
                **{"volume_m3": volume_m3, "max_temp_c": 99, "backup": "downstream"},
                "loss_w_k": 2.6 * (volume_m3 / 0.3) ** (2 / 3),  # SAM's 1 W/m²K
            },
            "hot_water": {"setpoint_c": 55, "mains_c": 11},
        }
    )


def backup_saved(climate, collectors, volume_m3, overrides=None):
    """kWh a year by solskin, and by SAM."""
    weather = bundled_with_engine("weather", climate)[0]
    sam = sam_heater(weather, collectors, volume_m3)
    sam.execute()
    given = {"hot_water.litres_per_hour": sam.Outputs.draw, "hot_water.mains_c": sam.Outputs.T_mains}
    summary = simulate(load_case(water_heater(weather, collectors, volume_m3), given | (overrides or {}))).summary
    return summary["backup_ref_kwh"] - summary["backup_kwh"], sam.Outputs.annual_Q_auxonly - sam.Outputs.annual_Q_aux
