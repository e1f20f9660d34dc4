"""From the first year's account to the figures over the system's life, for one variant or a stack of them."""

from dataclasses import dataclass

import numpy as np

from solskin.appraisal.finance import discounting
from solskin.appraisal.finance.cash_flow import CashFlow, with_year_0
from solskin.appraisal.finance.inputs import Figures, FirstYear
from solskin.appraisal.finance.levelised_costs import levelised_costs
from solskin.arrays import Values


@dataclass
class Appraisal:
    figures: Figures
    cash_flow: CashFlow | None = None
    irr_roots: Values = 0


def appraise(first_year: FirstYear) -> Appraisal:
    if first_year.costs is None:
        return Appraisal(first_year.figures)
    flow = CashFlow(first_year)
    rate, invested = first_year.economics.discount_rate, first_year.costs.extra
    irr, roots = discounting.irr_roots(flow.net)
    figures = {
        "net_saving": flow.first_year,
        "npv": discounting.npv(rate, flow.net),
        "irr": np.where(invested - flow.loan > 0, irr, np.nan),
        "payback_years": discounting.simple_payback(invested, flow.first_year),
        "discounted_payback_years": discounting.discounted_payback(rate, flow.net),
    }
    if first_year.finance:
        figures["npv_before_finance"] = discounting.npv(rate, flow.project)
    return Appraisal(
        first_year.figures | figures | levelised_costs(first_year, flow) | _carbon(first_year, flow), flow, roots
    )


def _carbon(first_year: FirstYear, flow: CashFlow) -> Figures:
    if "embodied_co2_kg" not in first_year.figures:
        return {}
    renewed = discounting.with_year_axis(first_year.renewal.co2_kg) * flow.renewals if first_year.renewal else 0.0
    saved = with_year_0(-first_year.figures["embodied_co2_kg"], flow.future_co2 - renewed)
    return {
        "lifetime_co2_saving_kg": saved.sum(axis=-1),
        "carbon_payback_years": discounting.discounted_payback(0.0, saved),
    }
