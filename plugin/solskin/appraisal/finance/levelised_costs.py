"""Levelised costs: each is a present cost over a present energy. They are real, whatever the case's rates."""

from solskin.appraisal.finance.cash_flow import CashFlow
from solskin.appraisal.finance.discounting import ratio, with_year_axis
from solskin.appraisal.finance.inputs import Figures, FirstYear
from solskin.arrays import Values
from solskin.case.fields import not_none


def levelised_costs(first_year: FirstYear, flow: CashFlow) -> Figures:
    """Give the costs per kWh of primary energy and per kg of CO₂ saved, and the LCOE and LCOH where they apply."""
    annual = first_year.figures
    figures = {
        # Maurer and Smyth's equation 6, and 7 with the primary energy cancelled, so that it holds for CO₂ alone
        "cost_per_primary_kwh": ratio(flow.ownership_cost, flow.discounted_quantity(flow.primary)),
        "cost_per_co2_kg": ratio(flow.ownership_cost, flow.discounted_quantity(flow.co2)),
    }
    heat_cost = _heat_ownership_cost(first_year, flow)
    if "pv_kwh" in annual:
        made = with_year_axis(annual["pv_kwh"]) * flow.degradation_factors("electricity")
        electricity = flow.discounted_quantity(made - first_year.pv_curtailed_kwh)
        figures["lcoe"] = ratio(flow.ownership_cost - flow.battery_ownership - heat_cost, electricity)
    if "solar_heat_kwh" in annual:
        pumping = -flow.present_value_of_items("saving_pumps")
        figures |= _lcoh_figures(first_year, flow, heat_cost + pumping)
    return figures


def _heat_ownership_cost(first_year: FirstYear, flow: CashFlow) -> Values:
    """Give solar heat's share of the present cost of ownership, with its own replacements and cladding credit."""
    heat = not_none(first_year.heat_cost)
    parts = flow.replacement_costs if "heat_share" in first_year.figures else {"heat": 0.0, "electricity": 0.0}
    shared = flow.ownership_cost - flow.battery_ownership + flow.costs.cladding - parts["heat"] - parts["electricity"]
    return heat.share * shared - heat.credit + parts["heat"]


def _lcoh_figures(first_year: FirstYear, flow: CashFlow, cost: Values) -> Figures:
    """Give the LCOH by Task 52's equation 3: of the solar heat, of the fuel that it saves, and of the whole supply."""
    annual = first_year.figures
    solar = [saving for saving in first_year.savings if saving.cause == "solar_heat"]
    degraded_annuity = flow.discounted_quantity(flow.degradation_factors("solar_heat"))
    figures = {
        "lcoh": ratio(cost, annual["solar_heat_kwh"] * degraded_annuity),
        "lcoh_final": ratio(cost, sum(saving.kwh for saving in solar) * degraded_annuity),
    }
    if "backup_kwh" not in annual:
        return figures
    demand_ref, demand = annual["backup_ref_kwh"], annual["backup_kwh"] + annual["solar_heat_kwh"]
    if first_year.heat_bills:
        bill_ref, bill = (flow.present_value(flow.escalated_saving(saving)) for saving in first_year.heat_bills)
    else:  # a model's own heaters: their heat costs what the solar heat saves them
        per_kwh = ratio(
            sum(flow.present_value(flow.escalated_saving(saving)) for saving in solar), annual["solar_heat_kwh"]
        )
        bill_ref, bill = per_kwh * demand_ref, per_kwh * demand
    annuity = flow.discounted_quantity(1.0)
    figures["lcoh_overall"] = ratio(cost + bill - flow.present_value_of_items("saving_solar_heat"), demand * annuity)
    figures["lcoh_conventional"] = ratio(bill_ref, demand_ref * annuity)
    return figures
