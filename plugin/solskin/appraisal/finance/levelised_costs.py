"""Levelised costs: each is a present cost over a present energy. They are real, whatever the case's rates."""

from solskin.appraisal.finance.cash_flow import CashFlow
from solskin.appraisal.finance.discounting import ratio
from solskin.appraisal.finance.inputs import Account, Figures
from solskin.arrays import Values
from solskin.case.fields import filled


def levelised_costs(account: Account, flow: CashFlow) -> Figures:
    known = account.figures
    figures = {
        # Maurer and Smyth's equation 6, and 7 with the primary energy cancelled, so that it holds for CO₂ alone
        "cost_per_primary_kwh": ratio(flow.ownership, flow.present_amount(flow.primary)),
        "cost_per_co2_kg": ratio(flow.ownership, flow.present_amount(flow.co2)),
    }
    for_heat = _borne_by_heat(account, flow)
    if "pv_kwh" in known:
        electricity = (known["pv_kwh"] - known.get("curtailed_kwh", 0.0)) * flow.present_amount(
            flow.wear("electricity")
        )
        figures["lcoe"] = ratio(flow.ownership - flow.battery_ownership - for_heat, electricity)
    if "solar_heat_kwh" in known:
        pumping = -flow.present_item("saving_pumps")
        figures |= _of_heat(account, flow, for_heat + pumping)
    return figures


def _borne_by_heat(account: Account, flow: CashFlow) -> Values:
    """Its share of the cost of ownership, with its own replacements and its own cladding credit."""
    heat = filled(account.heat_part)
    own = flow.replacing if "heat_share" in account.figures else dict.fromkeys(flow.replacing, 0.0)
    shared = flow.ownership - flow.battery_ownership + flow.costs.cladding - own["heat"] - own["electricity"]
    return heat.share * shared - heat.credit + own["heat"]


def _of_heat(account: Account, flow: CashFlow, cost: Values) -> Figures:
    """Task 52's equation 3, for the solar heat, for the fuel that it saves, and for the whole supply."""
    known = account.figures
    solar = [stream for stream in account.streams if stream.cause == "solar_heat"]
    lasting = flow.present_amount(flow.wear("solar_heat"))
    figures = {
        "lcoh": ratio(cost, known["solar_heat_kwh"] * lasting),
        "lcoh_final": ratio(cost, sum(stream.kwh for stream in solar) * lasting),
    }
    if "backup_kwh" not in known:
        return figures
    demand_ref, demand = known["backup_ref_kwh"], known["backup_kwh"] + known["solar_heat_kwh"]
    if account.heat_bill:
        bill_ref, bill = (flow.present(flow.escalated(stream)) for stream in account.heat_bill)
    else:  # a model's own heaters: their heat costs what the solar heat saves them
        per_kwh = ratio(sum(flow.present(flow.escalated(stream)) for stream in solar), known["solar_heat_kwh"])
        bill_ref, bill = per_kwh * demand_ref, per_kwh * demand
    annuity = flow.present_amount(1.0)
    figures["lcoh_overall"] = ratio(cost + bill - flow.present_item("saving_solar_heat"), demand * annuity)
    figures["lcoh_conventional"] = ratio(bill_ref, demand_ref * annuity)
    return figures
