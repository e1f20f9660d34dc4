import numpy as np
import pvlib
import pytest

from solskin.case.tables.skins import PvSkin
from solskin.system.results.inverters import InverterBank


@pytest.mark.parametrize("efficiency", [0.9, 0.96, 0.995])
def test_the_part_load_curve_is_pvlibs_from_darkness_to_clipping(efficiency):
    bank = InverterBank("a", PvSkin(kind="pv", on="south", inverter_efficiency=efficiency, dc_ac_ratio=2), {"a": 10.0})
    direct = np.r_[0, np.geomspace(1e-3, 14, 200)]
    expected = pvlib.inverter.pvwatts(direct, 5 / efficiency, efficiency)
    assert bank.ac_kw(direct) == pytest.approx(expected, abs=1e-12)
