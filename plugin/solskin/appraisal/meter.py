"""Final energy by carrier, self-consumption by the hour, and what the savings are worth."""

from typing import NamedTuple

import numpy as np

from solskin.appraisal.energies import COLD, HEAT, Energies, Use
from solskin.arrays import Numbers, Values
from solskin.case.fields import Series, Table, filled
from solskin.case.money import Carrier
from solskin.case.schema import Case
from solskin.series.hours import Hours


class Stream(NamedTuple):
    """One cause's saving of one carrier in the first year."""

    cause: str
    kwh: Values
    money: Values
    primary: Values
    co2: Values
    escalation: Values


class Final(NamedTuple):
    """Hourly energy as it is bought."""

    carrier: str
    kwh: Numbers


def _add(totals: dict[str, Numbers], use: Final) -> None:
    totals[use.carrier] = totals[use.carrier] + use.kwh if use.carrier in totals else use.kwh


class Meter:
    """Turns a case's energies into final energy and streams of savings."""

    def __init__(self, case: Case, energies: Energies) -> None:
        self.case, self.energies = case, energies
        self.hours = Hours(energies.index, energies.utc_offset_h)
        efficiency = "heating_efficiency" if case.supply.heating_cop is None else "heating_cop"
        self._routes = {HEAT: (filled(case.supply.heating_carrier), efficiency), COLD: ("electricity", "cooling_cop")}
        self._rates: dict[str, Carrier] = {}
        self.converted: set[str] = set()  # which of HEAT and COLD [supply] has had to make
        self.reference: dict[str, Numbers] = {}
        self.variant: dict[str, Numbers] = {}
        self.streams: list[Stream] = []
        self.self_consumed: Numbers | None = None
        self.exported: Numbers | None = None

        for use in energies.uses:
            self._read(use)
        if case.supply.base_load_kw != 0:
            base = np.broadcast_to(self.hours.of(case.supply, "base_load_kw", "supply"), len(energies.index))
            self._read(Use("other", "electricity", base, base))
        if energies.pv is not None:
            self._use_pv(energies.pv)

    def _read(self, use: Use) -> None:
        variant = self.final(use.source, use.variant)
        _add(self.variant, variant)
        if use.reference is use.variant:
            _add(self.reference, variant)
        elif use.reference is None:
            self.streams.append(self.stream(use.cause, variant.carrier, -variant.kwh))
        else:
            reference = self.final(use.source, use.reference)
            _add(self.reference, reference)
            self.streams.append(self.stream(use.cause, variant.carrier, reference.kwh - variant.kwh))

    def _hourly(self, table: Table, key: str, prefix: str) -> Values:
        value = self.hours.of(table, key, prefix)
        if self.energies.annual and np.ndim(value):
            self.hours.notes.append(
                f"{prefix}.{key} varies through the year, but given.{self.energies.annual[0]} does not say when its "
                "energy falls. It was spread evenly, nights included, which can be far off. Give it by the hour."
            )
        return value

    def final(self, source: str, kwh: Numbers) -> Final:
        if source not in self._routes:
            return Final(source, kwh)
        carrier, key = self._routes[source]
        self.converted.add(source)
        return Final(carrier, kwh * (1 / self._hourly(self.case.supply, key, "supply")))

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

        return Stream(
            cause, total, worth(price), worth("primary_factor"), worth("co2_kg_kwh"), filled(rates.escalation)
        )

    def _use_pv(self, pv: Numbers) -> None:
        share = self.energies.self_consumption
        bought = np.maximum(self.variant.get("electricity", 0.0) - self.energies.other_generation, 0)
        self.self_consumed = np.minimum(pv, bought) if share is None else pv * share
        self.exported = pv - self.self_consumed
        rates = self.rates("electricity")
        export = self.stream("electricity", "electricity", self.exported, "export_price")
        credit = filled(rates.export_credit)
        export = export._replace(
            primary=export.primary * credit, co2=export.co2 * credit, escalation=filled(rates.export_escalation)
        )
        self.streams += [self.stream("electricity", "electricity", self.self_consumed), export]

    def columns(self) -> dict[str, Numbers]:
        """Every energy of the summary, by the hour."""
        energies = self.energies
        columns = {f"{name}_kwh": getattr(energies, name) for name in Energies.REPORTED}
        columns |= {"self_consumed_kwh": self.self_consumed, "exported_kwh": self.exported}
        # Solar heat that is given without its backup tells the saving, not the use.
        only_saving = energies.solar_heat is not None and energies.backup is None
        for carrier, variant in self.variant.items():
            if not (only_saving and carrier == self._routes[HEAT][0]):
                reference = self.reference.get(carrier)
                columns[f"{carrier}_ref_kwh"] = np.zeros(len(variant)) if reference is None else reference
                columns[f"{carrier}_kwh"] = variant
        return {key: values for key, values in columns.items() if values is not None}
