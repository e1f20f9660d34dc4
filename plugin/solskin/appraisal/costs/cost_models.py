"""The price of a skin whose case gives none. No total falls as a size grows."""

from typing import NamedTuple

import numpy as np

from solskin.appraisal.energies import Energies
from solskin.appraisal.papers import ferreira_silva, task52
from solskin.case.fields import not_none
from solskin.case.schema import Case
from solskin.case.tables.collector_keys import CollectorKeys
from solskin.case.tables.pv_keys import PvKeys
from solskin.case.tables.skins import AnySkin

_ROUND_PER_M2 = {"pv": 350.0, "air": 400.0, "glazing": 800.0, "shade": 600.0}  # EUR, installed, for want of a quote
PV_COST_PER_M2 = 150.0  # EUR: likewise, what cells and inverter add to a collector or a sheet
_SMALLEST_PUMP_M3_H = 0.65  # in Ferreira and Silva's catalogue
_DWELLING_M2, _DWELLING_M3 = 10.0, (0.1, 0.6)  # the sizes that their catalogues cover
_USUAL_M3_M2 = 0.1  # of daily store in a system of Task 52's


class ModelledCost(NamedTuple):
    amount: float
    warnings: tuple[str, ...] = ()
    beyond: float = 0.0  # the share by which a size lies outside the model's range

    def plus(self, other: "ModelledCost") -> "ModelledCost":
        return ModelledCost(self.amount + other.amount, self.warnings + other.warnings, max(self.beyond, other.beyond))


class _Bridge(NamedTuple):
    """Where one of Task 52's curves gives way to a cheaper one, a straight line joins their totals."""

    below: str
    start: float
    end: float
    above: str


_TO_GROUND = _Bridge("roof-system", 2000.0, 5000.0, "ground-system")
_TO_PRESSURISED = _Bridge("hot-water-tank", 1.0, 2.0, "pressurised-tank")
_TO_OPEN = _Bridge("pressurised-tank", 500.0, 2000.0, "open-tank")


def _beyond(size: float, low: float, high: float) -> float:
    return max(size / high - 1, 1 - size / low, 0.0)


def _on_curve(name: str, size: float) -> ModelledCost:
    curve = task52.COST_CURVES[name]
    if curve.low <= size <= curve.high:
        return ModelledCost(float(size * curve.at(size)))
    return ModelledCost(
        float(size * curve.at(size)), (not_none(curve.warning(name, size)),), _beyond(size, curve.low, curve.high)
    )


def _over_bridge(bridge: _Bridge, size: float) -> ModelledCost:
    if not bridge.start < size < bridge.end:
        return _on_curve(bridge.below if size <= bridge.start else bridge.above, size)
    ends = _on_curve(bridge.below, bridge.start).amount, _on_curve(bridge.above, bridge.end).amount
    span = f"{bridge.start:,g} to {bridge.end:,g} {task52.COST_CURVES[bridge.below].unit}"
    warning = (
        f"Task 52's {bridge.below} and {bridge.above} curves do not meet, so from {span} the cost is interpolated."
    )
    return ModelledCost(float(np.interp(size, (bridge.start, bridge.end), ends)), (warning,))


def _only_hot_water(case: Case) -> bool:
    return not (case.space_heating or case.network)


def _daily_tank(case: Case, volume: float) -> ModelledCost:
    """Equations 5 to 7. Below the smallest tank, its price per m³ holds."""
    bridge = _TO_PRESSURISED if _only_hot_water(case) and volume < _TO_PRESSURISED.end else _TO_OPEN
    smallest = task52.COST_CURVES[bridge.below].low
    if volume < smallest:
        return ModelledCost(_on_curve(bridge.below, smallest).amount * volume / smallest)
    return _over_bridge(bridge, volume)


def included_store_m3(case: Case, area: float) -> tuple[float, float]:
    """The daily stores that a system's price includes: Task 52's 50 to 150 L/m², or 50 to 80 for a home's hot water."""
    most = float(np.interp(area, (10, 30), (0.08, 0.15))) if _only_hot_water(case) else 0.15
    return 0.05 * area, most * area


def daily_store_m3(case: Case, energies: Energies) -> float:
    """The daily store, or the buffer before boreholes."""
    return (energies.store_m3 if case.store and case.store.kind == "daily" else energies.buffer_m3) or 0.0


def extra_store_cost(case: Case, energies: Energies) -> ModelledCost:
    """What Task 52's curves add for this store, over the one that a system's price includes."""
    area, daily = energies.collector_m2(case), daily_store_m3(case, energies)
    usual = float(np.clip(daily, *included_store_m3(case, area))) if daily else _USUAL_M3_M2 * area
    price = (
        ModelledCost(0.0)
        if daily == usual
        else _daily_tank(case, daily).plus(ModelledCost(-_daily_tank(case, usual).amount))
    )
    if case.store is None or case.store.kind == "daily":
        return price
    return price.plus(
        _on_curve("open-tank" if case.store.kind == "tank" else case.store.kind, not_none(energies.store_m3))
    )


def _task52(case: Case, energies: Energies) -> ModelledCost:
    area = energies.collector_m2(case)
    on_ground = all(case.skin[name].on is None for name in case.collectors)
    system = _over_bridge(_TO_GROUND, area) if on_ground else _on_curve("roof-system", area)
    return system if case.prices_store else system.plus(extra_store_cost(case, energies))


def _ferreira_silva(case: Case, energies: Energies, skin: CollectorKeys) -> ModelledCost:
    area, volume = energies.collector_m2(case), energies.store_m3 or 0.0
    flow_m3_h = max(not_none(case.loop).flow_kg_h_m2 * area / 1000, _SMALLEST_PUMP_M3_H)
    total = ferreira_silva.investment(
        ferreira_silva.collector_cost(area, not_none(skin.eta0), not_none(skin.a1)),
        0.0 if case.prices_store else ferreira_silva.store_cost(volume),
        ferreira_silva.pump_cost(flow_m3_h),
    )
    beyond = max(area / _DWELLING_M2 - 1, 0.0 if case.prices_store else _beyond(volume, *_DWELLING_M3))
    warning = "Ferreira and Silva's costs are for one dwelling. This size is an extrapolation."
    return ModelledCost(float(total), (warning,) if beyond else (), beyond)


def modelled_cost_per_m2(case: Case, energies: Energies, skin: AnySkin) -> tuple[ModelledCost, str]:
    """The price, and where it comes from."""
    if not isinstance(skin, CollectorKeys):
        return ModelledCost(
            _ROUND_PER_M2[skin.kind] - PV_COST_PER_M2 * (skin.makes == "thermal")
        ), "a round figure in EUR, not a quote"
    if case.cost.model == "task52":
        total, source = _task52(case, energies), f"Task 52's cost curves ({task52.CURRENCY} of {task52.YEAR})"
    else:
        total = _ferreira_silva(case, energies, skin)
        source = f"Ferreira and Silva's costs ({ferreira_silva.CURRENCY} of {ferreira_silva.YEAR})"
    price = total._replace(amount=total.amount / energies.collector_m2(case))
    if isinstance(skin, PvKeys):
        return price.plus(ModelledCost(PV_COST_PER_M2)), f"{source}, plus a round {PV_COST_PER_M2:g} for the cells"
    return price, source
