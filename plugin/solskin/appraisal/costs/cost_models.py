"""Cost models for a skin that has no price in its case. No total falls as a size grows."""

from typing import NamedTuple

import numpy as np

from solskin.appraisal.energies import Energies
from solskin.appraisal.papers import ferreira_silva, task52
from solskin.case.fields import not_none
from solskin.case.schema import Case
from solskin.case.tables.collector_keys import CollectorKeys
from solskin.case.tables.pv_keys import PvKeys
from solskin.case.tables.skins import AnySkin

_ROUGH_PER_M2 = {"pv": 350.0, "air": 400.0, "glazing": 800.0, "shade": 600.0}  # EUR, installed, for want of a quote
PV_COST_PER_M2 = 150.0  # EUR: likewise, what PV cells and an inverter add to a collector or a sheet
_SMALLEST_PUMP_M3_H = 0.65  # in Ferreira and Silva's catalogue
_DWELLING_M2, _DWELLING_M3 = 10.0, (0.1, 0.6)  # the sizes that their catalogues cover
_USUAL_STORE_M3_M2 = 0.1  # of daily store in a system of Task 52's


class ModelledCost(NamedTuple):
    """A cost in EUR from a cost model, with the model's warnings."""

    amount: float
    warnings: tuple[str, ...] = ()
    beyond: float = 0.0  # the share by which a size lies outside the model's range

    def plus(self, other: "ModelledCost") -> "ModelledCost":
        """Add another cost, keeping both sets of warnings and the greater extrapolation."""
        return ModelledCost(self.amount + other.amount, self.warnings + other.warnings, max(self.beyond, other.beyond))


class _CurveJoin(NamedTuple):
    """The sizes between which a straight line joins the totals of one of Task 52's curves and a cheaper one."""

    below: str
    start: float
    end: float
    above: str


_ROOF_TO_GROUND = _CurveJoin("roof-system", 2000.0, 5000.0, "ground-system")
_TO_PRESSURISED = _CurveJoin("hot-water-tank", 1.0, 2.0, "pressurised-tank")
_TO_OPEN_TANK = _CurveJoin("pressurised-tank", 500.0, 2000.0, "open-tank")


def _extrapolation_share(size: float, low: float, high: float) -> float:
    """Give the share by which a size lies outside a range, or 0 within it."""
    return max(size / high - 1, 1 - size / low, 0.0)


def _curve_cost(name: str, size: float) -> ModelledCost:
    """Give the total cost in EUR of this size, in m² or m³, on one of Task 52's curves."""
    curve = task52.COST_CURVES[name]
    total = float(size * curve.specific_cost_at(size))
    if curve.low <= size <= curve.high:
        return ModelledCost(total)
    return ModelledCost(
        total, (not_none(curve.out_of_range_warning(name, size)),), _extrapolation_share(size, curve.low, curve.high)
    )


def _cost_across_curves(join: _CurveJoin, size: float) -> ModelledCost:
    """Give the total cost in EUR on the curve below or above a join, or interpolated within it."""
    if not join.start < size < join.end:
        return _curve_cost(join.below if size <= join.start else join.above, size)
    ends = _curve_cost(join.below, join.start).amount, _curve_cost(join.above, join.end).amount
    span = f"{join.start:,g} to {join.end:,g} {task52.COST_CURVES[join.below].unit}"
    curves = f"Task 52's {join.below} and {join.above} curves"
    warning = f"{curves} do not meet, so from {span} the cost is interpolated."
    return ModelledCost(float(np.interp(size, (join.start, join.end), ends)), (warning,))


def _serves_only_hot_water(case: Case) -> bool:
    return not (case.space_heating or case.network)


def _daily_tank_cost(case: Case, volume: float) -> ModelledCost:
    """Give a daily store's cost by Task 52's equations 5 to 7. Below the smallest tank, its price per m³ holds."""
    join = _TO_PRESSURISED if _serves_only_hot_water(case) and volume < _TO_PRESSURISED.end else _TO_OPEN_TANK
    smallest = task52.COST_CURVES[join.below].low
    if volume < smallest:
        return ModelledCost(_curve_cost(join.below, smallest).amount * volume / smallest)
    return _cost_across_curves(join, volume)


def included_store_range_m3(case: Case, area: float) -> tuple[float, float]:
    """Give the least and greatest daily store in m³ that a system's price includes, for this collector area in m².

    That is Task 52's 50 to 150 L/m², or 50 to 80 for a home's hot water.
    """
    most = float(np.interp(area, (10, 30), (0.08, 0.15))) if _serves_only_hot_water(case) else 0.15
    return 0.05 * area, most * area


def daily_store_m3(case: Case, energies: Energies) -> float:
    """Give the volume in m³ of the daily store, or of the buffer before boreholes."""
    return (energies.store_m3 if case.store and case.store.kind == "daily" else energies.buffer_m3) or 0.0


def extra_store_cost(case: Case, energies: Energies) -> ModelledCost:
    """Give what Task 52's curves add for this store in EUR, over the one that a system's price includes."""
    area, daily = energies.collector_m2(case), daily_store_m3(case, energies)
    usual = float(np.clip(daily, *included_store_range_m3(case, area))) if daily else _USUAL_STORE_M3_M2 * area
    price = ModelledCost(0.0)
    if daily != usual:
        price = _daily_tank_cost(case, daily).plus(ModelledCost(-_daily_tank_cost(case, usual).amount))
    if case.store is None or case.store.kind == "daily":
        return price
    seasonal = "open-tank" if case.store.kind == "tank" else case.store.kind
    return price.plus(_curve_cost(seasonal, not_none(energies.store_m3)))


def _task52_cost(case: Case, energies: Energies) -> ModelledCost:
    area = energies.collector_m2(case)
    on_ground = all(case.skin[name].on is None for name in case.collectors)
    system = _cost_across_curves(_ROOF_TO_GROUND, area) if on_ground else _curve_cost("roof-system", area)
    return system if case.has_store_price else system.plus(extra_store_cost(case, energies))


def _ferreira_silva_cost(case: Case, energies: Energies, skin: CollectorKeys) -> ModelledCost:
    area, volume = energies.collector_m2(case), energies.store_m3 or 0.0
    flow_m3_h = max(not_none(case.loop).flow_kg_h_m2 * area / 1000, _SMALLEST_PUMP_M3_H)
    total = ferreira_silva.investment(
        ferreira_silva.collector_cost(area, not_none(skin.eta0), not_none(skin.a1)),
        0.0 if case.has_store_price else ferreira_silva.store_cost(volume),
        ferreira_silva.pump_cost(flow_m3_h),
    )
    beyond = max(area / _DWELLING_M2 - 1, 0.0 if case.has_store_price else _extrapolation_share(volume, *_DWELLING_M3))
    warning = "Ferreira and Silva's costs are for one dwelling. This size is an extrapolation."
    return ModelledCost(float(total), (warning,) if beyond else (), beyond)


def modelled_cost_per_m2(case: Case, energies: Energies, skin: AnySkin) -> tuple[ModelledCost, str]:
    """Give a skin's installed cost in EUR/m², and the source of that figure in words."""
    if not isinstance(skin, CollectorKeys):
        per_m2 = _ROUGH_PER_M2[skin.kind] - PV_COST_PER_M2 * (skin.makes == "thermal")
        return ModelledCost(per_m2), "a round figure in EUR, not a quote"
    if case.cost.model == "task52":
        total, source = _task52_cost(case, energies), f"Task 52's cost curves ({task52.CURRENCY} of {task52.YEAR})"
    else:
        total = _ferreira_silva_cost(case, energies, skin)
        source = f"Ferreira and Silva's costs ({ferreira_silva.CURRENCY} of {ferreira_silva.YEAR})"
    price = total._replace(amount=total.amount / energies.collector_m2(case))
    if isinstance(skin, PvKeys):
        return price.plus(ModelledCost(PV_COST_PER_M2)), f"{source}, plus a round {PV_COST_PER_M2:g} for the cells"
    return price, source
