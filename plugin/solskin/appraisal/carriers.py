"""Final energy by carrier, self-consumption by the hour, and what the savings are worth."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solskin.appraisal.energies import COLD, HEAT, Energies
from solskin.appraisal.finance import Values
from solskin.case.fields import Series
from solskin.case.money import Carrier
from solskin.case.schema import Case
from solskin.files.grid import Numbers
from solskin.series.hours import Hours


def primary_energy(use: Any, factor: Any, generation: Any = 0.0, export_credit: float = 1.0) -> float:
    """Non-renewable primary energy of one carrier, after ISO 52000-1.

    `use` and `generation` are annual totals or hourly arrays. `export_credit` is the share of the
    exports that counts, the standard's k_exp.
    """
    net = np.asarray(use, dtype=float) - generation
    return float(np.sum(factor * (np.maximum(net, 0) - export_credit * np.maximum(-net, 0))))


@dataclass
class Stream:
    """One cause's saving of one carrier in the first year."""

    cause: str
    kwh: float
    money: Values
    primary: Values
    co2: Values
    escalation: Values


def _add(totals: dict[str, Numbers], carrier: str, kwh: Numbers) -> None:
    totals[carrier] = totals[carrier] + kwh if carrier in totals else kwh


class Meter:
    """Turns a case's energies into final energy and streams of savings."""

    def __init__(self, case: Case, energies: Energies) -> None:
        self.case, self.energies = case, energies
        self.hours = Hours(energies.index, energies.utc_offset_h)
        supply = case.supply
        efficiency = "heating_efficiency" if supply.heating_cop is None else "heating_cop"
        self._routes = {HEAT: (supply.heating_carrier or "gas", efficiency), COLD: ("electricity", "cooling_cop")}
        self._rates: dict[str, Carrier] = {}
        self.supply_keys: set[str] = set()  # those that the result rests on
        self.reference: dict[str, Numbers] = {}
        self.variant: dict[str, Numbers] = {}
        self.streams: list[Stream] = []
        self.self_consumed: Numbers | None = None
        self.exported: Numbers | None = None

        for use in energies.uses:
            carrier, variant = self.final(use.source, use.variant)
            _add(self.variant, carrier, variant)
            if use.reference is use.variant:
                _add(self.reference, carrier, variant)
            elif use.reference is None:
                self.streams.append(self.stream(use.cause, carrier, -variant))
            else:
                reference = self.final(use.source, use.reference)[1]
                _add(self.reference, carrier, reference)
                self.streams.append(self.stream(use.cause, carrier, reference - variant))
        if case.supply.base_load_kw != 0:
            base = np.broadcast_to(self.hours.of(supply, "base_load_kw", "supply"), len(energies.index))
            _add(self.reference, "electricity", base)
            _add(self.variant, "electricity", base)
        if energies.pv is not None:
            self._use_pv(energies.pv)

    def _hourly(self, table: Any, key: str, prefix: str) -> Any:
        value = self.hours.of(table, key, prefix)
        if self.energies.annual and np.ndim(value):
            self.hours.notes.append(
                f"{prefix}.{key} varies through the year, but given.{self.energies.annual[0]} does not say when its "
                "energy falls. It was spread evenly, nights included, which can be far off. Give it by the hour."
            )
        return value

    def final(self, source: str, kwh: Numbers) -> tuple[str, Numbers]:
        if source not in self._routes:
            return source, kwh
        carrier, key = self._routes[source]
        self.supply_keys.add(key)
        return carrier, kwh * (1 / self._hourly(self.case.supply, key, "supply"))

    def rates(self, carrier: str) -> Carrier:
        if carrier not in self._rates:
            self._rates[carrier] = self.case.rates(carrier)
        return self._rates[carrier]

    @property
    def priced(self) -> list[str]:
        return list(self._rates)

    def stream(self, cause: str, carrier: str, kwh: Numbers, price: str = "price") -> Stream:
        rates, total = self.rates(carrier), float(kwh.sum())

        def worth(key: str) -> Values:
            if isinstance(getattr(rates, key), tuple | Series):
                return float(np.sum(self._hourly(rates, key, f"carrier.{carrier}") * kwh))
            return getattr(rates, key) * total

        return Stream(cause, total, worth(price), worth("primary_factor"), worth("co2_kg_kwh"), rates.escalation)

    def _use_pv(self, pv: Numbers) -> None:
        share = self.energies.self_consumption
        bought = np.maximum(self.variant.get("electricity", 0.0) - self.energies.other_generation, 0)
        own = np.minimum(pv, bought) if share is None else pv * share
        self.self_consumed, self.exported = own, pv - own
        rates = self.rates("electricity")
        export = self.stream("electricity", "electricity", pv - own, "export_price")
        export.primary, export.co2 = export.primary * rates.export_credit, export.co2 * rates.export_credit
        export.escalation = rates.export_escalation
        self.streams += [self.stream("electricity", "electricity", own), export]
