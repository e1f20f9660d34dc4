"""From the first year's account to the figures over the system's life, for one variant or a stack of them."""

from dataclasses import dataclass

import numpy as np

from solskin.appraisal.finance import discounting
from solskin.appraisal.finance.cash_flow import CashFlow, from_year_0
from solskin.appraisal.finance.inputs import Account, Figures
from solskin.appraisal.finance.levelised_costs import levelised_costs
from solskin.arrays import Values


@dataclass
class Appraisal:
    figures: Figures
    cash_flow: CashFlow | None = None
    irr_roots: Values = 0


def appraise(account: Account) -> Appraisal:
    if account.costs is None:
        return Appraisal(account.figures)
    flow = CashFlow(account)
    rate, invested = account.economics.discount_rate, account.costs.extra
    irr, roots = discounting.irr_roots(flow.net)
    figures = {
        "net_saving": flow.first_year,
        "npv": discounting.npv(rate, flow.net),
        "irr": np.where(invested - flow.loan > 0, irr, np.nan),
        "payback_years": discounting.simple_payback(invested, flow.first_year),
        "discounted_payback_years": discounting.discounted_payback(rate, flow.net),
    }
    if account.finance:
        figures["npv_before_finance"] = discounting.npv(rate, flow.project)
    return Appraisal(account.figures | figures | levelised_costs(account, flow) | _carbon(account, flow), flow, roots)


def _carbon(account: Account, flow: CashFlow) -> Figures:
    if "embodied_co2_kg" not in account.figures:
        return {}
    renewed = discounting.by_year(account.renewal.co2_kg) * flow.renewals if account.renewal else 0.0
    saved = from_year_0(-account.figures["embodied_co2_kg"], flow.future_co2 - renewed)
    return {
        "lifetime_co2_saving_kg": saved.sum(axis=-1),
        "carbon_payback_years": discounting.discounted_payback(0.0, saved),
    }
