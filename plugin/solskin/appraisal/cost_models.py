"""The price of a skin whose case gives none."""

from typing import NamedTuple

import numpy as np

from solskin.appraisal import ferreira_silva, task52
from solskin.appraisal.energies import Energies
from solskin.case.fields import filled
from solskin.case.schema import Case
from solskin.case.skins import AnySkin, CellKeys, CollectorKeys

PV_PER_M2 = 350.0  # EUR: a round figure for an installed façade, for want of a quote
CELLS_PER_M2 = 150.0  # EUR: likewise, what cells and inverter add to a collector
_GROUND_FIELD_M2 = 5000.0
_SMALLEST_PUMP_M3_H = 0.65  # in Ferreira and Silva's catalogue


class Price(NamedTuple):
    per_m2: float
    source: str
    doubts: list[str]


def modelled_price(case: Case, energies: Energies, skin: AnySkin) -> Price:
    if not isinstance(skin, CollectorKeys):
        return Price(PV_PER_M2, "a round figure in EUR, not a quote", [])
    area, volume = sum(energies.skin_areas[name] for name in case.collectors), energies.store_m3 or 0.0
    price = _task52(case, area, volume) if case.cost.model == "task52" else _ferreira_silva(case, skin, area, volume)
    if not isinstance(skin, CellKeys):
        return price
    return Price(
        price.per_m2 + CELLS_PER_M2, f"{price.source}, plus a round {CELLS_PER_M2:g} for the cells", price.doubts
    )


def _task52(case: Case, area: float, volume: float) -> Price:
    """A system curve, which includes a daily store of 50 to 150 litres per m². Any other store is priced apart."""
    doubts: list[str] = []

    def total(name: str, size: float) -> float:
        curve = task52.COST_CURVES[name]
        doubts.extend(filter(None, [curve.doubt(name, size)]))
        return float(size * curve.at(size))

    free = all(case.skin[name].on is None for name in case.collectors)
    if free and _GROUND_FIELD_M2 / 2 < area < _GROUND_FIELD_M2 * 1.5:
        doubts.append(
            f"Task 52's cost falls by over 40 % at {_GROUND_FIELD_M2:,g} m², where its curve for roofs gives way to "
            "that for the ground. Near this size, give cost_per_m2."
        )
    cost = total("ground-system" if free and area >= _GROUND_FIELD_M2 else "roof-system", area)
    kind = case.store.kind if case.store else "daily"
    if kind != "daily":
        cost += total("open-tank" if kind == "tank" else kind, volume)
    if kind != "borehole":  # whose buffer is the usual store
        daily = volume if kind == "daily" else 0.0
        usual = float(np.clip(daily, 0.05 * area, 0.15 * area)) if daily else 0.1 * area
        tanks = task52.COST_CURVES["pressurised-tank" if max(daily, usual) <= 500 else "open-tank"]
        cost += float(daily * tanks.at(max(daily, tanks.low)) - usual * tanks.at(max(usual, tanks.low)))
    return Price(cost / area, f"Task 52's cost curves ({task52.CURRENCY} of {task52.YEAR})", doubts)


def _ferreira_silva(case: Case, skin: CollectorKeys, area: float, volume: float) -> Price:
    flow_m3_h = max(filled(case.loop).flow_kg_h_m2 * area / 1000, _SMALLEST_PUMP_M3_H)
    total = ferreira_silva.investment(
        ferreira_silva.collector_cost(area, filled(skin.eta0), filled(skin.a1)),
        ferreira_silva.store_cost(volume),
        ferreira_silva.pump_cost(flow_m3_h),
    )
    in_range = area <= 10 and 0.1 <= volume <= 0.6
    doubts = [] if in_range else ["Ferreira and Silva's costs are for one dwelling. This size is an extrapolation."]
    source = f"Ferreira and Silva's costs ({ferreira_silva.CURRENCY} of {ferreira_silva.YEAR})"
    return Price(float(total) / area, source, doubts)
