"""Final energy by carrier, self-consumption by the hour, and what the savings are worth."""

from typing import NamedTuple

import numpy as np

from solskin.appraisal.energies import COLD, HEAT, Energies, Use
from solskin.appraisal.finance import by_year, growth
from solskin.appraisal.netting import Surplus
from solskin.arrays import Numbers, Values
from solskin.case.fields import Scaled, Series, Table, filled
from solskin.case.money import Carrier
from solskin.case.schema import Case
from solskin.series.hours import Hours, relative


class Worth(NamedTuple):
    money: Values
    primary: Values
    co2: Values


class Stream(NamedTuple):
    """One cause's saving of one carrier, at today's prices."""

    cause: str
    kwh: Values
    first_year: Worth
    escalation: Values
    by_year: Worth | None = None  # with the years on the last axis, where they are no multiple of the first


class Rate(NamedTuple):
    """A price or a factor: a number, which may be an array of draws, times a weight for each hour."""

    level: Values
    weights: Numbers | None = None

    def of(self, kwh: Numbers, total: float) -> Values:
        return self.level * (total if self.weights is None else float(np.sum(self.weights * kwh)))


class Final(NamedTuple):
    """Hourly energy as it is bought."""

    carrier: str
    kwh: Numbers


def _add(totals: dict[str, Numbers], use: Final) -> None:
    totals[use.carrier] = totals[use.carrier] + use.kwh if use.carrier in totals else use.kwh


def _ageing(kwh: Numbers, years: Worth, escalation: Values) -> Stream:
    first = Worth(*(np.asarray(values)[..., 0][()] for values in years))
    return Stream("electricity", float(kwh.sum()), first, escalation, years)


class Meter:
    """Turns a case's energies into final energy and streams of savings."""

    def __init__(self, case: Case, energies: Energies) -> None:
        self.case, self.energies = case, energies
        self.hours = Hours(energies.index, energies.utc_offset_h, energies.calendar)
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
            self._doubt_timing(f"{prefix}.{key}")
        return value

    def _doubt_timing(self, key: str) -> None:
        self.hours.notes.append(
            f"{key} varies through the year, but given.{self.energies.annual[0]} does not say when its "
            "energy falls. It was spread evenly, nights included, which can be far off. Give it by the hour."
        )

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

    def _rate(self, carrier: str, key: str) -> Rate:
        rates, prefix = self.rates(carrier), f"carrier.{carrier}"
        value = getattr(rates, key)
        if isinstance(value, tuple | Series):
            return Rate(1.0, np.asarray(self._hourly(rates, key, prefix)))
        if not isinstance(value, Scaled):
            return Rate(value)
        if self.energies.annual:
            self._doubt_timing(f"{prefix}.{key}")
        return Rate(value.level, relative(self.hours.shape_of(rates, key, prefix), f"{prefix}.{key}"))

    def _tariff(self, carrier: str, price: str = "price") -> list[Rate]:
        """In the order of `Worth`."""
        return [self._rate(carrier, key) for key in (price, "primary_factor", "co2_kg_kwh")]

    def stream(self, cause: str, carrier: str, kwh: Numbers) -> Stream:
        total = float(kwh.sum())
        worth = Worth(*(rate.of(kwh, total) for rate in self._tariff(carrier)))
        return Stream(cause, total, worth, filled(self.rates(carrier).escalation))

    def _use_pv(self, pv: Numbers) -> None:
        economics, share = self.case.economics, self.energies.self_consumption
        use = np.maximum(self.variant.get("electricity", 0.0 * pv) - self.energies.other_generation, 0)
        self.self_consumed = np.minimum(pv, use) if share is None else pv * share
        self.exported = pv - self.self_consumed
        left = growth(-economics.pv_degradation, np.arange(economics.years))  # of the output, in each year
        surplus, total = Surplus(pv, use, float(left.min())), float(pv.sum())

        plain_exports = surplus.exported(left)

        def exports(rate: Rate) -> Numbers:
            if share is not None:
                return (1 - share) * output(rate)
            return by_year(rate.level) * (
                plain_exports if rate.weights is None else surplus.exported(left, rate.weights)
            )

        def output(rate: Rate) -> Numbers:
            return by_year(rate.of(pv, total)) * left

        rates = self.rates("electricity")
        avoided = Worth(*(output(rate) - exports(rate) for rate in self._tariff("electricity")))
        sold = Worth(*map(exports, self._tariff("electricity", "export_price")))
        credit = by_year(filled(rates.export_credit))
        sold = sold._replace(primary=sold.primary * credit, co2=sold.co2 * credit)
        self.streams += [
            _ageing(self.self_consumed, avoided, filled(rates.escalation)),
            _ageing(self.exported, sold, filled(rates.export_escalation)),
        ]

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
