"""What the system costs: from a quote, from prices per m², or from a cost model."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solskin.appraisal.cost_models import modelled_price
from solskin.appraisal.energies import Energies
from solskin.arrays import Values
from solskin.case.declaration import Assumption
from solskin.case.schema import Case


class Costs(NamedTuple):
    system: Values  # what the solar system costs, before any credit
    cladding: Values
    subsidy: Values
    extra: Values  # Maurer and Smyth's equation 4 for the whole area, less subsidies


class Line(NamedTuple):
    """Skins of one kind."""

    kind: str
    area_m2: float
    cost: Values
    cladding: Values


@dataclass
class Quote:
    costs: Costs
    lines: list[Line]  # one for each skin
    assumptions: list[Assumption]
    notes: list[str]

    def of_kind(self, kind: str) -> Line:
        own = [line for line in self.lines if line.kind == kind]
        area = sum(line.area_m2 for line in own)
        return Line(kind, area, sum(line.cost for line in own), sum(line.cladding for line in own))


def quote(case: Case, energies: Energies) -> Quote:
    lines, assumed, notes = [], [], []
    for name, area in energies.skin_areas.items():
        skin = case.skin[name]
        price = skin.cost_per_m2
        if price is None:
            model = modelled_price(case, energies, skin)
            price = model.per_m2
            assumed.append(Assumption(f"skin.{name}.cost_per_m2", price, model.source))
            notes += model.doubts
        lines.append(Line(skin.kind, area, price * area, skin.replaces_cost_per_m2 * area))
    if case.cost.investment is not None:
        priced = len(assumed) < len(lines)
        assumed, notes = [], ["cost.investment replaces the skins' cost_per_m2."] if priced else []
    return Quote(_costs(case, lines), lines, assumed, notes)


def _costs(case: Case, lines: list[Line]) -> Costs:
    cost = case.cost
    skins = sum(line.cost for line in lines) if cost.investment is None else cost.investment
    system = skins + cost.services
    cladding = sum(line.cladding for line in lines) + 0.0
    subsidy = cost.subsidy + cost.subsidy_share * np.maximum(system, 0)
    return Costs(system, cladding, subsidy, system - cladding - cost.services_ref - cost.value_gain - subsidy)
