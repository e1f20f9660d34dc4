"""A PV case's cash flow by SAM's `Utilityrate5` and `Cashloan`, on solskin's own hours."""

import PySAM.Cashloan
import PySAM.Utilityrate5

from solskin import simulate


def sam_npv(case):
    """Our NPV and SAM's, for flat prices and real rates, with no tax and no loan."""
    result, economics, rates = simulate(case), case.economics, case.rates("electricity")
    summary, years = result.summary, economics.years
    bills = PySAM.Utilityrate5.new()
    output = {"gen": result.hourly.pv_kwh.tolist(), "degradation": [100 * economics.pv_degradation]}
    flat = [[1] * 24] * 12
    bills.assign(
        {
            "Lifetime": {"analysis_period": years, "inflation_rate": 0, "system_use_lifetime_output": 0},
            "SystemOutput": output,
            "Load": {"load": result.hourly.electricity_kwh.tolist()},
            "ElectricityRates": {
                "ur_metering_option": 2,  # net billing
                "ur_ec_sched_weekday": flat,
                "ur_ec_sched_weekend": flat,
                "ur_ec_tou_mat": [[1, 1, 1e38, 0, rates.price, rates.export_price]],
            },
        }
    )
    bills.execute()
    billed = {name: bills.value(name) for name in ("annual_energy_value", "utility_bill_w_sys")}

    # SAM knows no building, so the change in its loads enters as a lower running cost.
    upkeep = -(result.cash_flow[["maintenance", "replacements", "saving_heating", "saving_cooling"]].sum(axis=1))
    loan = PySAM.Cashloan.from_existing(bills, "PVWattsCommercial")
    free = {"federal_tax_rate": [0], "state_tax_rate": [0], "debt_fraction": 0, "insurance_rate": 0}
    terms = {"analysis_period": years, "inflation_rate": 0, "real_discount_rate": 100 * economics.discount_rate}
    loan.FinancialParameters.assign(free | terms | {"property_tax_rate": 0, "salvage_percentage": 0})
    loan.TaxCreditIncentives.assign({"itc_fed_percent": [0], "ptc_fed_amount": [0]})
    loan.SystemCosts.assign(
        {"total_installed_cost": summary["investment"], "om_capacity": [0], "om_fixed": upkeep[1:].tolist()}
    )
    loan.SystemOutput.assign(output)  # its defaults have replaced these
    for name, values in billed.items():
        loan.value(name, values)
    loan.execute()
    return summary["npv"], loan.Outputs.npv
