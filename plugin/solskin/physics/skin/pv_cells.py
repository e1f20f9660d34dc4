"""What cells make of the light that reaches them."""

from solskin.physics.optics import AngleModifiers
from solskin.simd.compiling import inlined
from solskin.simd.elementary import log
from solskin.simd.lanes import Lanes, maximum
from solskin.simd.records import Record

STC_IRRADIANCE = 1000.0  # W/m², and °C, of the standard test conditions
STC_TEMP = 25.0
_FAINTEST = 1e-3  # suns: the curves are held level below this


class IrradianceCurve(Record):
    """at_rated + by_log · ln g + by_sun · (g − 1), for light of g suns.

    A cell's voltage falls with the logarithm of the light, and its series resistance takes a share that grows with
    it. It holds from about 20 to 1,300 W/m².
    """

    at_rated: Lanes
    by_log: Lanes
    by_sun: Lanes


class PvCells(Record):
    efficiency: Lanes  # at the standard test conditions, after DC losses; 0 in a thermal skin
    passed: Lanes  # of the light, by a coloured glass
    relative: IrradianceCurve  # the efficiency at 25 °C, over that
    temp_coefficient: IrradianceCurve  # 1/K
    mismatch: Lanes  # share of the power that uneven light costs
    absorptance: Lanes
    to_fluid: Lanes  # m²K/W from the cells to a PVT collector's fluid
    optics: AngleModifiers
    # The present interval, W/m²
    light: Lanes
    matched_power: Lanes  # at 25 °C, were no cell held back by another
    power_at_25c: Lanes  # at 25 °C
    power_slope: Lanes  # for each kelvin more


@inlined
def _on_curve(curve: IrradianceCurve, suns: Lanes, log_suns: Lanes) -> Lanes:
    return curve.at_rated + curve.by_log * log_suns + curve.by_sun * (suns - 1.0)


@inlined
def set_cell_irradiance(cells: PvCells, light: Lanes) -> None:
    suns = maximum(light * (1.0 / STC_IRRADIANCE), _FAINTEST)
    log_suns = log(suns)
    cells.light = light
    cells.matched_power = cells.efficiency * light * maximum(_on_curve(cells.relative, suns, log_suns), 0.0)
    cells.power_at_25c = cells.matched_power * (1.0 - cells.mismatch)
    cells.power_slope = cells.power_at_25c * _on_curve(cells.temp_coefficient, suns, log_suns)


@inlined
def dc_power(cells: PvCells, temp: Lanes) -> Lanes:
    """W/m²."""
    return cells.power_at_25c + cells.power_slope * (temp - STC_TEMP)
