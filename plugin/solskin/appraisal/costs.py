"""What the system costs: from a quote, from prices per m², or from a cost model."""

from dataclasses import dataclass, field

import numpy as np

from solskin.appraisal import ferreira_silva, task52
from solskin.appraisal.energies import Energies
from solskin.appraisal.finance import Values
from solskin.case.declaration import Assumption
from solskin.case.schema import Case
from solskin.case.skins import CellKeys, CollectorKeys

PV_PER_M2 = 350.0  # EUR: a round figure for an installed façade, for want of a quote
CELLS_PER_M2 = 150.0  # EUR: likewise, what cells and inverter add to a collector
_GROUND_FIELD_M2 = 5000.0


@dataclass
class Costs:
    by_kind: dict[str, Values] = field(default_factory=lambda: dict.fromkeys(("pv", "thermal", "pvt"), 0.0))
    cladding_by_kind: dict[str, Values] = field(default_factory=lambda: dict.fromkeys(("pv", "thermal", "pvt"), 0.0))
    system: Values = 0.0  # what the solar system costs, before any credit
    cladding: Values = 0.0
    subsidy: Values = 0.0
    extra: Values = 0.0  # Maurer and Smyth's equation 4 for the whole area, less subsidies
    assumptions: list[Assumption] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def _task52_per_m2(case: Case, energies: Energies, area: float, costs: Costs) -> float:
    """A system curve, which includes a daily store of 50 to 150 litres per m². Any other store is priced apart."""

    def total(name: str, size: float) -> float:
        curve = task52.COST_CURVES[name]
        costs.notes += filter(None, [curve.doubt(name, size)])
        return float(size * curve.at(size))

    free = all(case.skin[name].on is None for name in case.collectors)
    if free and _GROUND_FIELD_M2 / 2 < area < _GROUND_FIELD_M2 * 1.5:
        costs.notes.append(
            f"Task 52's cost falls by over 40 % at {_GROUND_FIELD_M2:,g} m², where its curve for roofs gives way to "
            "that for the ground. Near this size, give cost_per_m2."
        )
    cost = total("ground-system" if free and area >= _GROUND_FIELD_M2 else "roof-system", area)
    kind, volume = case.store.kind if case.store else "daily", energies.store_m3 or 0.0
    if kind != "daily":
        cost += total("open-tank" if kind == "tank" else kind, volume)
    if kind != "borehole":  # whose buffer is the usual store
        daily = volume if kind == "daily" else 0.0
        usual = float(np.clip(daily, 0.05 * area, 0.15 * area)) if daily else 0.1 * area
        tanks = task52.COST_CURVES["pressurised-tank" if max(daily, usual) <= 500 else "open-tank"]
        cost += sum(sign * size * tanks.at(max(size, tanks.low)) for sign, size in ((1, daily), (-1, usual)))
    return cost / area


def _modelled_per_m2(case: Case, energies: Energies, skin: CollectorKeys, costs: Costs) -> tuple[float, str]:
    area = sum(energies.skin_areas[name] for name in case.collectors)
    if case.cost.model == "task52":
        return _task52_per_m2(
            case, energies, area, costs
        ), f"Task 52's cost curves ({task52.CURRENCY} of {task52.YEAR})"
    if area > 10 or not 0.1 <= (energies.store_m3 or 0) <= 0.6:
        costs.notes.append("Ferreira and Silva's costs are for one dwelling. This size is an extrapolation.")
    assert case.loop is not None
    total = ferreira_silva.investment(
        ferreira_silva.collector_cost(area, skin.eta0, skin.a1),
        ferreira_silva.store_cost(energies.store_m3 or 0.0),
        # The smallest pump in their catalogue moves 0.65 m³/h.
        ferreira_silva.pump_cost(max(case.loop.flow_kg_h_m2 * area / 1000, 0.65)),
    )
    return total / area, f"Ferreira and Silva's costs ({ferreira_silva.CURRENCY} of {ferreira_silva.YEAR})"


def costs_of(case: Case, energies: Energies) -> Costs:
    costs, cost = Costs(), case.cost
    quoted = cost.investment is not None
    for name, area in energies.skin_areas.items():
        skin = case.skin[name]
        price = skin.cost_per_m2
        if price is None:
            price, source = PV_PER_M2, "a round figure in EUR, not a quote"
            if isinstance(skin, CollectorKeys):
                price, source = _modelled_per_m2(case, energies, skin, costs)
                if isinstance(skin, CellKeys):
                    price, source = price + CELLS_PER_M2, f"{source}, plus a round {CELLS_PER_M2:g} for the cells"
            if not quoted:
                costs.assumptions.append(Assumption(f"skin.{name}.cost_per_m2", price, source))
        costs.by_kind[skin.kind] = costs.by_kind[skin.kind] + price * area
        costs.cladding_by_kind[skin.kind] = costs.cladding_by_kind[skin.kind] + skin.replaces_cost_per_m2 * area
    costs.cladding = sum(costs.cladding_by_kind.values())
    if quoted:
        priced = any(skin.cost_per_m2 is not None for skin in case.skin.values())
        costs.notes = ["cost.investment replaces the skins' cost_per_m2."] if priced else []
    costs.system = (sum(costs.by_kind.values()) if cost.investment is None else cost.investment) + cost.services
    costs.subsidy = cost.subsidy + cost.subsidy_share * np.maximum(costs.system, 0)
    costs.extra = costs.system - costs.cladding - cost.services_ref - cost.value_gain - costs.subsidy
    return costs
