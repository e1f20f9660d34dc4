"""Bills and an owner's cash flow by SAM, and a battery's best saving by one linear programme, on made-up hours."""

import json

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import linprog

from solskin import load_case, simulate
from solskin.bundled import example_cases

# SAM's year starts on a Monday, so the series are stamped with such a year.
STAMPS = pd.date_range("2018-01-01", periods=8760, freq="h", name="time")


_ALL = {"tax_rate": 0.21, "tax_credit_share": 0.3, "loan_share": 0.6, "loan_rate": 0.06, "loan_years": 12}
TERMS = {  # and the inflation
    "21 % tax": ({"tax_rate": 0.21}, 0.0),
    "30 % tax, written off over 10 years, 2 % inflation": (
        {"tax_rate": 0.3, "depreciation": "straight-line", "depreciation_years": 10},
        0.02,
    ),
    "21 % tax, 30 % credit, MACRS, 60 % loan, 2.5 % inflation": (_ALL | {"depreciation": "macrs"}, 0.025),
}


def office_hours(pv_factor=1.0):
    hourly = simulate(load_case(example_cases()["office"], {"weather": "sample:san-francisco"})).hourly
    return pd.DataFrame({"use": hourly.electricity_kwh.to_numpy(), "pv": pv_factor * hourly.pv_kwh.to_numpy()}, STAMPS)


def given_case(hours, folder, electricity, **more):
    hours.to_csv(folder / "hours.csv")
    use, pv, own = ({"file": folder / "hours.csv", "column": name} for name in ("use", "pv", "own"))
    supply = {"base_load_kw": use, "generation_kw": own if "own" in hours else None}
    keys = {"given": {"pv_kwh": pv}, "supply": supply, "cost": {"investment": 75_000}}
    return load_case(keys | {"carrier": {"electricity": {"export_price": 0.05} | electricity}, **more})


def random_record(seed):
    """A tariff in the Utility Rate Database's form, with two seasons."""
    rng = np.random.default_rng(seed)

    def tiers(low, high, limits, **more):
        return [{"rate": rng.uniform(low, high), **more} | ({"max": limit} if limit else {}) for limit in (*limits, 0)]

    def schedules(kind):
        start, stop, summer = (
            rng.integers(7, 12),
            rng.integers(18, 22),
            np.isin(range(12), range(4, rng.integers(7, 11))),
        )
        weekday = 2 * summer[:, None] + ((np.arange(24) >= start) & (np.arange(24) < stop))
        return {f"{kind}weekdayschedule": weekday.tolist(), f"{kind}weekendschedule": (weekday // 2 * 2).tolist()}

    unit = str(rng.choice(["kWh", "kWh daily", "kWh/kW"]))
    limits = np.sort(rng.uniform(0.1, 1, rng.integers(3))) * {"kWh": 7000, "kWh daily": 230, "kWh/kW": 250}[unit]
    record = {
        "energyratestructure": [tiers(0.05, 0.35, limits.tolist(), unit=unit) for _ in range(4)],
        "demandratestructure": [tiers(0, 20, [15] * (seed % 2)) for _ in range(4)],
        "flatdemandstructure": [tiers(0, 15, [20] * rng.integers(2)) for _ in range(2)],
        "flatdemandmonths": rng.integers(2, size=12).tolist(),
        **{"fixedchargefirstmeter": rng.uniform(0, 90), "fixedchargeunits": "$/month"},
        **schedules("energy"),
        **schedules("demand"),
    }
    if rng.random() < 0.5:  # beside a ratchet, SAM would bill each period on the whole month's peak
        record["demandratestructure"] = [[{"rate": 0}]] * 4
        record |= {"lookbackpercent": rng.uniform(0.6, 1), "lookbackrange": int(rng.integers(1, 12))}
    if rng.random() < 0.6:
        unit = str(rng.choice(["$/month", "$/year"]))
        record |= {"mincharge": rng.uniform(300, 1500) * (12 if unit == "$/year" else 1), "minchargeunits": unit}
    return record


def shared_record(path):
    content = json.loads(path.read_text(encoding="utf-8"))
    return content.get("items", [content])[0]


def _utility_rate(record, hours, metering, years=1, inflation=0.0):
    import PySAM.Utilityrate5
    from PySAM.UtilityRateTools import URDBv8_to_ElectricityRates

    rates = URDBv8_to_ElectricityRates(json.loads(json.dumps(record)))
    older = {"fixedmonthlycharge": "monthly_fixed", "minmonthlycharge": "monthly_min", "annualmincharge": "annual_min"}
    rates |= {f"ur_{name}_charge": record[field] for field, name in older.items() if field in record}
    rates["ur_ec_tou_mat"] = [[*row[:5], 0.05 * (metering == "net-billing")] for row in rates["ur_ec_tou_mat"]]
    rates |= {"ur_metering_option": 2 if metering == "net-billing" else 0, "ur_nm_yearend_sell_rate": 0.05}
    for row in rates.get("ur_billing_demand_lookback_percentages", ()):
        row[1] = 1  # PySAM's converter would bill the ratchet alone, even below the month's own peak
    # A ratchet looks back into a year like this one. Across New Year SAM looks a month too far, so the peaks move up.
    peaks = (hours.use - hours.pv).clip(lower=0).groupby(STAMPS.month).max().tolist()
    rates["ur_yearzero_usage_peaks"] = [*peaks[1:], 0.0]

    model = PySAM.Utilityrate5.new()
    model.assign(
        {
            "Lifetime": {"analysis_period": years, "inflation_rate": 100 * inflation, "system_use_lifetime_output": 0},
            "SystemOutput": {"gen": hours.pv.tolist(), "degradation": [0.5]},
            "Load": {"load": hours.use.tolist()},
            "ElectricityRates": rates,
        }
    )
    model.execute()
    return model


def _after_curtailment(hours, limit_kw):
    """Give the generation that SAM's `Grid` module leaves under an interconnection limit."""
    import PySAM.Grid

    model = PySAM.Grid.new()
    limits = {"enable_interconnection_limit": 1, "grid_interconnection_limit_kwac": limit_kw}
    model.assign(
        {
            "Lifetime": {"analysis_period": 1, "system_use_lifetime_output": 0},
            "GridLimits": limits | {"grid_curtailment": [1e38] * 8760},
            "SystemOutput": {"gen": hours.pv.tolist()},
            "Load": {"load": hours.use.tolist()},
        }
    )
    model.execute()
    return hours.assign(pv=model.Outputs.gen)


def bills(record, hours, metering, folder, limit_kw=None):
    """The reference's and the variant's: ours, and SAM's. A column `own` is the site's own PV."""
    terms = {"tariff": record, "metering": metering, "export_limit_kw": limit_kw}
    summary = simulate(given_case(hours, folder, terms)).summary
    sites = [hours.assign(pv=hours.get("own", 0.0) + skins) for skins in (0.0, hours.pv)]
    sites = sites if limit_kw is None else [_after_curtailment(site, limit_kw) for site in sites]
    models = [_utility_rate(record, site, metering) for site in sites]
    return [summary["bill_ref"], summary["bill"]], [model.Outputs.utility_bill_w_sys_year1 for model in models]


def owners_npv(record, hours, finance, folder, inflation=0.0):
    """Ours and SAM's, at 6.4 % real."""
    import PySAM.Cashloan

    terms = {"rates": "nominal", "inflation": inflation, "discount_rate": 1.064 * (1 + inflation) - 1}
    case = given_case(hours, folder, {"tariff": record}, finance=finance, economics=terms)
    # SAM's first year has today's prices, and ours those of a year on. So it is given a tariff a year dearer.
    billed = _utility_rate(record, hours, "net-billing", 25, inflation)
    values = {
        name: np.multiply(billed.value(name), 1 + inflation).tolist()
        for name in ("annual_energy_value", "utility_bill_w_sys")
    }

    keys, model = case.finance, PySAM.Cashloan.from_existing(billed, "PVWattsCommercial")
    kind = {"none": 0, "macrs": 1, "straight-line": 2}[keys.depreciation]
    given = {
        **{"analysis_period": 25, "inflation_rate": 100 * inflation, "real_discount_rate": 6.4},
        **{
            "federal_tax_rate": [100 * keys.tax_rate],
            "state_tax_rate": [0],
            "insurance_rate": 0,
            "property_tax_rate": 0,
        },
        **{
            "debt_fraction": 100 * keys.loan_share,
            "loan_rate": 100 * (keys.loan_rate or 0),
            "loan_term": keys.loan_years or 25,
        },
        **{"itc_fed_percent": [100 * keys.tax_credit_share], "ptc_fed_amount": [0], "salvage_percentage": 0},
        **{"depr_fed_type": kind, "depr_fed_sl_years": keys.depreciation_years or 25, "depr_sta_type": 0},
        **{"total_installed_cost": 75_000, "om_capacity": [0], "om_fixed": [750 * (1 + inflation)]},
        **{"gen": hours.pv.tolist(), "degradation": [0.5], **values},
    }
    for key, value in given.items():
        model.value(key, value)
    model.execute()
    return simulate(case).summary["npv"], model.Outputs.npv


def best_bill(hours, prices, demand, battery):
    """With foresight of the whole year. `demand` pairs a price with the hours on whose monthly peak it is charged."""
    one, one_way = sparse.eye_array(8760, format="csr"), battery["efficiency"] ** 0.5
    peaks = [(price, when & (month == STAMPS.month)) for price, when in demand for month in range(1, 13)]
    # The unknowns: imports, exports, charge, discharge, state, peaks
    blocks = [
        [one, -one, -one, one, 0 * one, sparse.csr_array((8760, len(peaks)))],
        [None, None, -one_way * one, one / one_way, one - sparse.eye_array(8760, k=-1), None],
    ]
    under = [
        sparse.hstack([one[when], sparse.csr_array((when.sum(), 4 * 8760)), -np.eye(len(peaks))[[index] * when.sum()]])
        for index, (_, when) in enumerate(peaks)
    ]
    most = [np.inf, np.inf, battery["power_kw"], battery["power_kw"], battery["capacity_kwh"]]
    found = linprog(
        np.r_[prices, np.full(8760, -0.05), np.zeros(3 * 8760), [price for price, _ in peaks]],
        A_ub=sparse.vstack(under) if under else None,
        b_ub=np.zeros(sum(when.sum() for _, when in peaks)) if under else None,
        A_eq=sparse.block_array(blocks),
        b_eq=np.r_[hours.use - hours.pv, np.zeros(8760)],
        bounds=[(0, high) for high in [*np.repeat(most, 8760), *[np.inf] * len(peaks)]],
    )
    return found.fun


def share_of_the_best(hours, folder, with_demand):
    """What the battery saves in its first year, over what foresight of the whole year would."""
    peak, battery = (STAMPS.hour >= 16) & (STAMPS.hour < 21), {"capacity_kwh": 60, "power_kw": 25, "efficiency": 0.88}
    tariff = {"energy": [{"hours": [16, 21], "price": 0.36}, {"price": 0.13}]}
    tariff["demand"] = [{"price": 18}, {"hours": [16, 21], "price": 25}] * with_demand
    without, ours = (
        simulate(given_case(hours, folder, {"tariff": tariff}, **more)).summary["bill"]
        for more in ({}, {"battery": battery | {"dispatch": "prices"}})
    )
    best = best_bill(hours, np.where(peak, 0.36, 0.13), [(18, peak | True), (25, peak)] * with_demand, battery)
    return (without - ours) / (without - best)
