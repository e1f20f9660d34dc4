"""The savings on a bill that is more than a price for each kWh."""

from dataclasses import dataclass

import numpy as np

from solskin.appraisal.energies import Energies
from solskin.appraisal.finance.discounting import growth_factors
from solskin.appraisal.metering.electricity_flows import PvAndLoads
from solskin.appraisal.metering.grid_connection import GridConnection
from solskin.appraisal.metering.lifetime_bills import ElectricityFactors, LifetimeBilling, LifetimeBills
from solskin.arrays import Array
from solskin.case.fields import not_none
from solskin.case.schema import Case
from solskin.case.tables.economics import Carrier
from solskin.errors import InputError


@dataclass
class SiteBill:
    connection: GridConnection
    loads: PvAndLoads
    life: LifetimeBills
    peak_kw: float  # of the reference

    def columns(self, case: Case) -> dict[str, Array]:
        """The flows that apply, by their keys in the summary."""
        flows, keys = self.life.flows, case.rates("electricity")
        columns = {"imported_kwh": flows.imported}
        if keys.export_limit_kw is not None:
            columns["curtailed_kwh"] = flows.curtailed
        if keys.resale_price is not None:
            columns["resold_kwh"] = flows.resold
        if case.battery:
            columns |= {
                "battery_in_kwh": np.maximum(flows.charged, 0),
                "battery_out_kwh": np.maximum(-flows.charged, 0),
            }
        return columns


def require_hourly_pv(energies: Energies) -> None:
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
    """`saved_kwh` are each cause's kWh. The owner has a share of them, as of the use, but runs the pumps alone."""
    share, nothing = not_none(keys.own_share), np.zeros(len(reference))
    whole = reference - energies.other_generation
    own = share * whole
    peak_kw, uses = float(own.max()), [own]
    for cause, kwh in saved_kwh:
        whole, own = whole - kwh, own - (kwh if cause == "pumps" else share * kwh)
        uses.append(own)

    others = nothing if keys.resale_price is None else np.maximum(whole - own, 0)
    loads = PvAndLoads(nothing if energies.pv is None else np.array(energies.pv), np.maximum(own, 0), others)
    left = growth_factors(-case.economics.pv_degradation, np.arange(case.economics.years))
    life = LifetimeBilling(connection, loads, case.battery, factors).over_the_life(left, uses)
    return SiteBill(connection, loads, life, peak_kw)
