"""Levelised costs: each is a present cost over a present energy. They are real, whatever the case's rates."""

from solskin.appraisal.finance.cash_flow import CashFlow
from solskin.appraisal.finance.discounting import ratio
from solskin.appraisal.finance.inputs import Figures, FirstYear
from solskin.arrays import Values
from solskin.case.fields import not_none


def levelised_costs(first_year: FirstYear, flow: CashFlow) -> Figures:
    known = first_year.figures
    figures = {
        # Maurer and Smyth's equation 6, and 7 with the primary energy cancelled, so that it holds for CO₂ alone
        "cost_per_primary_kwh": ratio(flow.ownership, flow.present_amount(flow.primary)),
        "cost_per_co2_kg": ratio(flow.ownership, flow.present_amount(flow.co2)),
    }
    for_heat = _borne_by_heat(first_year, flow)
    if "pv_kwh" in known:
        electricity = (known["pv_kwh"] - known.get("curtailed_kwh", 0.0)) * flow.present_amount(
            flow.degradation("electricity")
        )
        figures["lcoe"] = ratio(flow.ownership - flow.battery_ownership - for_heat, electricity)
    if "solar_heat_kwh" in known:
        pumping = -flow.present_item("saving_pumps")
        figures |= _of_heat(first_year, flow, for_heat + pumping)
    return figures


def _borne_by_heat(first_year: FirstYear, flow: CashFlow) -> Values:
    """Its share of the cost of ownership, with its own replacements and its own cladding credit."""
    heat = not_none(first_year.heat_part)
    own = flow.replacing if "heat_share" in first_year.figures else dict.fromkeys(flow.replacing, 0.0)
    shared = flow.ownership - flow.battery_ownership + flow.costs.cladding - own["heat"] - own["electricity"]
    return heat.share * shared - heat.credit + own["heat"]


def _of_heat(first_year: FirstYear, flow: CashFlow, cost: Values) -> Figures:
    """Task 52's equation 3, for the solar heat, for the fuel that it saves, and for the whole supply."""
    known = first_year.figures
    solar = [saving for saving in first_year.savings if saving.cause == "solar_heat"]
    lasting = flow.present_amount(flow.degradation("solar_heat"))
    figures = {
        "lcoh": ratio(cost, known["solar_heat_kwh"] * lasting),
        "lcoh_final": ratio(cost, sum(saving.kwh for saving in solar) * lasting),
    }
    if "backup_kwh" not in known:
        return figures
    demand_ref, demand = known["backup_ref_kwh"], known["backup_kwh"] + known["solar_heat_kwh"]
    if first_year.heat_bill:
        bill_ref, bill = (flow.present(flow.escalated(saving)) for saving in first_year.heat_bill)
    else:  # a model's own heaters: their heat costs what the solar heat saves them
        per_kwh = ratio(sum(flow.present(flow.escalated(saving)) for saving in solar), known["solar_heat_kwh"])
        bill_ref, bill = per_kwh * demand_ref, per_kwh * demand
    annuity = flow.present_amount(1.0)
    figures["lcoh_overall"] = ratio(cost + bill - flow.present_item("saving_solar_heat"), demand * annuity)
    figures["lcoh_conventional"] = ratio(bill_ref, demand_ref * annuity)
    return figures
