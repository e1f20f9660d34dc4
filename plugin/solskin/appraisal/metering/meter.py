"""Final energy by carrier, self-consumption by the hour, and what the savings are worth."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solskin.appraisal.energies import COLD, HEAT, Energies, EnergyUse
from solskin.appraisal.finance.discounting import growth_factors, with_year_axis
from solskin.appraisal.finance.savings import MoneyEnergyCo2, Rate, Saving, pv_saving
from solskin.appraisal.metering.pv_exports import exported_kwh
from solskin.arrays import Array, Values
from solskin.case.fields import FileSeries, ScaledSeries, Table, not_none
from solskin.case.schema import Case
from solskin.case.tables.economics import Carrier
from solskin.series.hourly_inputs import HourlyInputs, scaled_to_mean_one

if TYPE_CHECKING:
    from solskin.appraisal.metering.site_bill import SiteBill


class FinalEnergy(NamedTuple):
    """The hourly kWh of one carrier, as it is bought."""

    carrier: str
    kwh: Array


def _add_by_carrier(totals: dict[str, Array], use: FinalEnergy) -> None:
    totals[use.carrier] = totals[use.carrier] + use.kwh if use.carrier in totals else use.kwh


class Meter:
    """Turns a case's energies into final energy by carrier, for the reference and the variant, and into savings."""

    def __init__(self, case: Case, energies: Energies) -> None:
        self.case, self.energies = case, energies
        self.hours = HourlyInputs(energies.index, energies.utc_offset_h, energies.calendar)
        efficiency = "heating_efficiency" if case.supply.heating_cop is None else "heating_cop"
        self._supply = {HEAT: (not_none(case.supply.heating_carrier), efficiency), COLD: ("electricity", "cooling_cop")}
        self._rates: dict[str, Carrier] = {}
        self.converted: set[str] = set()  # which of HEAT and COLD [supply] has had to make
        self.reference: dict[str, Array] = {}
        self.variant: dict[str, Array] = {}
        self.savings: list[Saving] = []
        self.self_consumed: Array | None = None
        self.exported: Array | None = None

        self.billed: SiteBill | None = None
        self._electric: list[tuple[int, Array]] = []  # each saving of electricity: its index, and its hourly kWh
        for use in energies.uses:
            self._meter_use(use)
        if case.supply.base_load_kw != 0:
            base = np.broadcast_to(self.hours.values_of(case.supply, "base_load_kw", "supply"), len(energies.index))
            self._meter_use(EnergyUse("other", "electricity", base, base))
        if self._needs_billing():
            self._bill_site()
        elif energies.pv is not None:
            self._split_pv(energies.pv)

    def _meter_use(self, use: EnergyUse) -> None:
        variant = self.final_energy(use.source, use.variant)
        _add_by_carrier(self.variant, variant)
        if use.reference is use.variant:
            _add_by_carrier(self.reference, variant)
        elif use.reference is None:
            self._add_saving(use.cause, variant.carrier, -variant.kwh)
        else:
            reference = self.final_energy(use.source, use.reference)
            _add_by_carrier(self.reference, reference)
            self._add_saving(use.cause, variant.carrier, reference.kwh - variant.kwh)

    def _add_saving(self, cause: str, carrier: str, kwh: Array) -> None:
        if carrier == "electricity":
            self._electric.append((len(self.savings), kwh))
        self.savings.append(self.price_saving(cause, carrier, kwh))

    def _hourly_input(self, table: Table, key: str, prefix: str) -> Values:
        value = self.hours.values_of(table, key, prefix)
        if self.energies.annual and np.ndim(value):
            self._warn_of_even_spread(f"{prefix}.{key}")
        return value

    def _warn_of_even_spread(self, key: str) -> None:
        self.hours.notes.append(
            f"{key} varies through the year, but given.{self.energies.annual[0]} does not say when its "
            "energy falls. It was spread evenly, nights included, which can be far off. Give it by the hour."
        )

    def final_energy(self, source: str, kwh: Array) -> FinalEnergy:
        """Convert hourly heat or cold to the carrier that `[supply]` makes it from. A carrier passes unchanged."""
        if source not in self._supply:
            return FinalEnergy(source, kwh)
        carrier, key = self._supply[source]
        self.converted.add(source)
        return FinalEnergy(carrier, kwh * (1 / self._hourly_input(self.case.supply, key, "supply")))

    def use_carrier(self, carrier: str) -> Carrier:
        """Give a carrier's prices and factors, and note that it is in use."""
        if carrier not in self._rates:
            self._rates[carrier] = self.case.rates(carrier)
        return self._rates[carrier]

    @property
    def priced_carriers(self) -> list[str]:
        """The carriers whose prices and factors have been used."""
        return list(self._rates)

    def _hourly_rate(self, carrier: str, key: str) -> Rate:
        rates, prefix = self.use_carrier(carrier), f"carrier.{carrier}"
        value = getattr(rates, key)
        if value is None:  # a tariff's price is known only once the year is billed
            return self.billed.connection.marginal_prices(self.billed.loads.own) if self.billed else Rate(0.0)
        if isinstance(value, tuple | FileSeries):
            return Rate(1.0, np.asarray(self._hourly_input(rates, key, prefix)))
        if not isinstance(value, ScaledSeries):
            return Rate(value)
        if self.energies.annual:
            self._warn_of_even_spread(f"{prefix}.{key}")
        return Rate(value.level, scaled_to_mean_one(self.hours.unscaled_profile(rates, key, prefix), f"{prefix}.{key}"))

    def _price_primary_co2_rates(self, carrier: str, price: str = "price") -> list[Rate]:
        """Give a carrier's price, primary energy factor and CO₂ factor, in the order of `MoneyEnergyCo2`."""
        return [self._hourly_rate(carrier, key) for key in (price, "primary_factor", "co2_kg_kwh")]

    def price_saving(self, cause: str, carrier: str, kwh: Array) -> Saving:
        """Value the hourly kWh of a carrier that one cause saves."""
        worth = MoneyEnergyCo2(*[rate.annual_total(kwh) for rate in self._price_primary_co2_rates(carrier)])
        rates = self.use_carrier(carrier)
        return Saving(cause, kwh.sum(), worth, not_none(rates.escalation), not_none(rates.co2_change))

    def _needs_billing(self) -> bool:
        """Tell whether a battery, a tariff or the metering terms make the bill more than a price for each kWh."""
        keys = self.case.carrier.get("electricity")
        if self.case.battery or keys is None:
            return self.case.battery is not None
        shared, netted = keys.own_share not in (None, 1), keys.metering == "net-metering"
        return shared or netted or keys.tariff is not None or keys.export_limit_kw is not None

    def _bill_site(self) -> None:
        from solskin.appraisal.metering import grid_connection, lifetime_bills, site_bill
        from solskin.appraisal.metering.tariffs import checks  # scipy's solvers are slow to import

        def rate(key: str) -> Rate:
            return Rate(0.0) if getattr(keys, key) is None else self._hourly_rate("electricity", key)

        keys, energies, count = self.use_carrier("electricity"), self.energies, len(self.energies.index)
        site_bill.require_hourly_pv(energies)
        if energies.annual and self._electric:
            self._warn_of_even_spread("The bill")
        weekday = self.hours.calendar.first_weekday if self.hours.calendar else energies.index[0].day_of_week
        price = None if keys.tariff else rate("price")
        connection = grid_connection.GridConnection(keys, count, weekday, price, rate("export_price"))
        factors = lifetime_bills.ElectricityFactors(
            rate("resale_price"), rate("primary_factor"), rate("co2_kg_kwh"), not_none(keys.export_credit)
        )
        saved_kwh = [(self.savings[index].cause, kwh) for index, kwh in self._electric]
        use = self.variant.get("electricity", np.zeros(count))
        reference = sum((kwh for _, kwh in saved_kwh), use)
        billed = site_bill.bill_site(self.case, keys, energies, connection, factors, reference, saved_kwh)

        for (index, _), money in zip(self._electric, billed.life.by_cause, strict=True):
            saving = self.savings[index]
            self.savings[index] = saving._replace(first_year=saving.first_year._replace(money=money))
        self.billed, flows = billed, billed.life.flows
        self.hours.notes += checks.tariff_warnings(self.case, connection.tariff, billed.peak_kw)
        if energies.pv is not None:
            self.exported, self.self_consumed = flows.exported, energies.pv - flows.exported - flows.curtailed
        if energies.pv is not None or self.case.battery:
            used = billed.loads.own - flows.imported
            self._add_pv_savings(used, billed.life.on_site, flows.exported, billed.life.sold)

    def _add_pv_savings(self, used: Array, on_site: MoneyEnergyCo2, exported: Array, sold: MoneyEnergyCo2) -> None:
        rates = self.use_carrier("electricity")
        self._electric += [(len(self.savings), used), (len(self.savings) + 1, exported)]
        self.savings += [
            pv_saving(used, on_site, not_none(rates.escalation), not_none(rates.co2_change)),
            pv_saving(exported, sold, not_none(rates.export_escalation), not_none(rates.co2_change)),
        ]

    def electricity_bills(self) -> tuple[Values, Values] | None:
        """Give the first year's electricity bills of the reference and the variant, or None if nothing changes them."""
        if self.billed:
            return self.billed.life.reference.total, self.billed.life.bill.total
        if not self._electric:
            return None
        bought = self.reference.get("electricity")
        if bought is not None and np.count_nonzero(self.energies.other_generation):
            bought = self._use_net_of_generators(self.reference)
        before = 0.0 if bought is None else self._hourly_rate("electricity", "price").annual_total(bought)
        return before, before - sum(self.savings[index].first_year.money for index, _ in self._electric)

    def _use_net_of_generators(self, uses: dict[str, Array]) -> Array:
        """Give the hourly kWh of electricity that the building's own generators leave to buy."""
        if "electricity" not in uses:
            return np.zeros(len(self.energies.index))
        return np.maximum(uses["electricity"] - self.energies.other_generation, 0.0)

    def _split_pv(self, pv: Array) -> None:
        """Split the PV output into self-consumption and exports, and add the savings of each."""
        economics, share = self.case.economics, self.energies.self_consumption
        use = self._use_net_of_generators(self.variant)
        self.self_consumed = np.minimum(pv, use) if share is None else pv * share
        self.exported = pv - self.self_consumed
        pv_shares = growth_factors(-economics.pv_degradation, np.arange(economics.years))  # of the first year's output
        output = pv.sum()

        def split(weights: Array | None) -> tuple[Array, Array]:
            """Give the kWh that are used and that are sold in each year, with the hours weighted."""
            made = pv_shares * (output if weights is None else weights @ pv)
            sold = exported_kwh(pv, use, pv_shares, weights) if share is None else (1 - share) * made
            return made - sold, sold

        def worth(rate: Rate, *, of_exports: bool) -> Array:
            used, sold = unweighted if rate.weights is None else split(rate.weights)
            return with_year_axis(rate.level) * (sold if of_exports else used)

        rates, unweighted = self.use_carrier("electricity"), split(None)
        for_use, for_export = (
            self._price_primary_co2_rates("electricity"),
            self._price_primary_co2_rates("electricity", "export_price"),
        )
        avoided = MoneyEnergyCo2(*[worth(rate, of_exports=False) for rate in for_use])
        sold = MoneyEnergyCo2(*[worth(rate, of_exports=True) for rate in for_export])
        credit = with_year_axis(not_none(rates.export_credit))
        sold = sold._replace(primary=sold.primary * credit, co2=sold.co2 * credit)
        self._add_pv_savings(self.self_consumed, avoided, self.exported, sold)

    def hourly_columns(self) -> dict[str, Array]:
        """Give every energy of the summary, in kWh by the hour."""
        energies = self.energies
        columns = {f"{name}_kwh": getattr(energies, name) for name in Energies.REPORTED}
        columns |= {"self_consumed_kwh": self.self_consumed, "exported_kwh": self.exported}
        columns |= self.billed.hourly_columns(self.case) if self.billed else {}
        # Solar heat that is given without its backup tells the saving, not the use.
        only_saving = energies.solar_heat is not None and energies.backup is None
        for carrier, variant in self.variant.items():
            if not (only_saving and carrier == self._supply[HEAT][0]):
                reference = self.reference.get(carrier)
                columns[f"{carrier}_ref_kwh"] = np.zeros(len(variant)) if reference is None else reference
                columns[f"{carrier}_kwh"] = variant
        return {key: values for key, values in columns.items() if values is not None}
