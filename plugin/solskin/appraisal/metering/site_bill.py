"""The savings on a bill that is more than a price for each kWh."""

from dataclasses import dataclass

import numpy as np

from solskin.appraisal.energies import Energies
from solskin.appraisal.finance.discounting import growth
from solskin.appraisal.metering.electricity_flows import Loads
from solskin.appraisal.metering.grid_connection import Connection
from solskin.appraisal.metering.lifetime_bills import Factors, Life, Site
from solskin.arrays import Numbers
from solskin.case.fields import filled
from solskin.case.schema import Case
from solskin.case.tables.economics import Carrier
from solskin.errors import InputError


@dataclass
class Billed:
    connection: Connection
    loads: Loads
    life: Life
    peak_kw: float  # of the reference

    def columns(self, case: Case) -> dict[str, Numbers]:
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


def require_hours(energies: Energies) -> None:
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
    connection: Connection,
    factors: Factors,
    reference: Numbers,
    savings: list[tuple[str, Numbers]],
) -> Billed:
    """`savings` are each cause's kWh. The owner has a share of them, as of the use, but runs the pumps alone."""
    share, nothing = filled(keys.own_share), np.zeros(len(reference))
    whole = reference - energies.other_generation
    own = share * whole
    peak_kw, uses = float(own.max()), [own]
    for cause, kwh in savings:
        whole, own = whole - kwh, own - (kwh if cause == "pumps" else share * kwh)
        uses.append(own)

    others = nothing if keys.resale_price is None else np.maximum(whole - own, 0)
    loads = Loads(nothing if energies.pv is None else np.array(energies.pv), np.maximum(own, 0), others)
    left = growth(-case.economics.pv_degradation, np.arange(case.economics.years))
    life = Site(connection, loads, case.battery, factors).over_the_life(left, uses)
    return Billed(connection, loads, life, peak_kw)
