"""Works out the savings on an electricity bill that is more than a price for each kWh."""

from dataclasses import dataclass

import numpy as np

from solskin.appraisal.energies import Energies
from solskin.appraisal.finance.discounting import growth_factors
from solskin.appraisal.metering.electricity_flows import PvAndLoads
from solskin.appraisal.metering.grid_connection import GridConnection
from solskin.appraisal.metering.lifetime_bills import ElectricityFactors, LifetimeBillCalculator, LifetimeBills
from solskin.arrays import Array
from solskin.case.fields import not_none
from solskin.case.schema import Case
from solskin.case.tables.economics import Carrier
from solskin.errors import InputError


@dataclass
class SiteBill:
    """A site's grid connection, its hourly loads, and its bills over the analysis period."""

    connection: GridConnection
    loads: PvAndLoads
    life: LifetimeBills
    peak_kw: float  # of the reference

    def hourly_columns(self, case: Case) -> dict[str, Array]:
        """Give the hourly flows that apply in kWh, by their keys in the summary."""
        flows, keys = self.life.flows, case.rates("electricity")
        columns = {"imported_kwh": flows.imported}
        if keys.export_limit_kw is not None:
            columns["curtailed_kwh"] = flows.curtailed
        if keys.resale_price is not None:
            columns["resold_kwh"] = flows.resold
        if case.battery:
            columns["battery_in_kwh"] = np.maximum(flows.charged, 0)
            columns["battery_out_kwh"] = np.maximum(-flows.charged, 0)
        return columns


def require_hourly_pv(energies: Energies) -> None:
    """Refuse a PV output that is not hourly, or a stated self-consumption, since neither can be billed."""
    if "pv_kwh" in energies.annual or energies.self_consumption is not None:
        key = "given.pv_kwh" if "pv_kwh" in energies.annual else "given.self_consumption"
        raise InputError(
            f"{key}: a tariff, a battery and the terms of a meter act hour by hour. "
            "Give given.pv_kwh by the hour, and no self_consumption."
        )


def bill_site(
    case: Case,
    keys: Carrier,
    energies: Energies,
    connection: GridConnection,
    factors: ElectricityFactors,
    reference: Array,
    saved_kwh: list[tuple[str, Array]],
) -> SiteBill:
    """Bill a site from the reference's hourly use and each cause's hourly saving, in kWh.

    The owner has a share of the savings, as of the use, but runs the pumps alone.
    """
    share, zeros = not_none(keys.own_share), np.zeros(len(reference))
    site = reference - energies.other_generation
    own = share * site
    peak_kw, uses = float(own.max()), [own]
    for cause, kwh in saved_kwh:
        site, own = site - kwh, own - (kwh if cause == "pumps" else share * kwh)
        uses.append(own)

    others = zeros if keys.resale_price is None else np.maximum(site - own, 0)
    loads = PvAndLoads(zeros if energies.pv is None else np.array(energies.pv), np.maximum(own, 0), others)
    pv_shares = growth_factors(-case.economics.pv_degradation, np.arange(case.economics.years))
    life = LifetimeBillCalculator(connection, loads, case.battery, factors).bill_years(pv_shares, uses)
    return SiteBill(connection, loads, life, peak_kw)
