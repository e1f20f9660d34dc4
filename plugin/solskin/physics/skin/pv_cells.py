"""What cells make of the light that reaches them."""

from solskin.physics.optics import Optics
from solskin.simd.compiling import inlined
from solskin.simd.elementary import log
from solskin.simd.lanes import Lanes, maximum
from solskin.simd.records import Record

RATED_SUN = 1000.0  # W/m², and °C, of the standard test conditions
RATED_TEMP = 25.0
_FAINTEST = 1e-3  # suns: the curves are held level below this


class LightCurve(Record):
    """at_rated + by_log · ln g + by_sun · (g − 1), for light of g suns.

    A cell's voltage falls with the logarithm of the light, and its series resistance takes a share that grows with
    it. It holds from about 20 to 1,300 W/m².
    """

    at_rated: Lanes
    by_log: Lanes
    by_sun: Lanes


class Cells(Record):
    efficiency: Lanes  # at the standard test conditions, after DC losses; 0 in a thermal skin
    passed: Lanes  # of the light, by a coloured glass
    relative: LightCurve  # the efficiency at 25 °C, over that
    temp_coefficient: LightCurve  # 1/K
    mismatch: Lanes  # share of the power that uneven light costs
    absorptance: Lanes
    to_fluid: Lanes  # m²K/W from the cells to a PVT collector's fluid
    optics: Optics
    # The present interval, W/m²
    light: Lanes
    matched_power: Lanes  # at 25 °C, were no cell held back by another
    cool_power: Lanes  # at 25 °C
    power_slope: Lanes  # for each kelvin more


@inlined
def _on_curve(curve: LightCurve, suns: Lanes, log_suns: Lanes) -> Lanes:
    return curve.at_rated + curve.by_log * log_suns + curve.by_sun * (suns - 1.0)


@inlined
def light_cells(cells: Cells, light: Lanes) -> None:
    suns = maximum(light * (1.0 / RATED_SUN), _FAINTEST)
    log_suns = log(suns)
    cells.light = light
    cells.matched_power = cells.efficiency * light * maximum(_on_curve(cells.relative, suns, log_suns), 0.0)
    cells.cool_power = cells.matched_power * (1.0 - cells.mismatch)
    cells.power_slope = cells.cool_power * _on_curve(cells.temp_coefficient, suns, log_suns)


@inlined
def cell_power(cells: Cells, temp: Lanes) -> Lanes:
    """W/m²."""
    return cells.cool_power + cells.power_slope * (temp - RATED_TEMP)
