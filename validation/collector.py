"""A collector on a test stand: steady sun, and so much flow that the inlet sets the mean temperature."""

import numpy as np

from solskin import load_case
from solskin.engines.native.kernel import run_time_loop
from solskin.physics.heat.collector_loop import Loop
from solskin.physics.heat.heat_system import PRESCRIBED, HeatSystem
from solskin.physics.outdoor_face import Outdoors
from solskin.scene.layout.placement import Patch
from solskin.system.batch import Batch, VariantRecords
from solskin.system.build.skin_records import make_skin_record
from solskin.system.climate import TERRAINS

KEYMARK = {"eta0": 0.739, "a1": 3.51, "a2": 0.017, "kd": 0.91}
KEYMARK_POWER = {0: 729, 10: 692, 30: 608, 50: 511, 70: 400, 83: 321}  # W/m² by kelvin above the air


def steady_state(sheet, excess, flow=1e6, wind=3.0, beam=850, diffuse=150):
    """The skin's record, after a day at 20 °C under a sky as warm as the air."""
    keys = {"kind": "thermal", "area_m2": 1, "tilt_deg": 45, "azimuth_deg": 180, **sheet}
    case = load_case({"weather": "sample:miami", "skin": {"a": keys}, "hot_water": {}})
    skin = make_skin_record(Patch("a", case.skin["a"], None), TERRAINS["country"], None, 20.0)
    skin["poa_is_given"] = 1
    for name, value in {"poa_direct": beam, "poa_sky_diffuse": diffuse, "cos_aoi": 1, "wind_factor": 1}.items():
        skin["face"][name] = value
    system = HeatSystem.new(mode=PRESCRIBED, temp_inlet=20 + excess, loop=Loop.new(area=1, flow=flow))
    outdoors = np.zeros(24, Outdoors.dtype)
    outdoors["temp_air"], outdoors["temp_sky"], outdoors["wind_speed"] = 20, 20, wind
    batch = Batch([VariantRecords(skins=[skin], systems=[system])])
    run_time_loop(batch.parts, batch.make_hourly_transfer(24, []), outdoors, 0, 2, 1800.0)
    return batch.copy_records()["skins"][0, 0]
