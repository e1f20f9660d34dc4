"""Bills, against hand calculations and against SAM."""

import json
from functools import cache
from itertools import product

import numpy as np
import pandas as pd
import pytest

from solskin import InputError, load_case, monte_carlo, simulate, sweep
from solskin.bundled import example_cases
from validation import sam_bills
from validation.box import PV, box_case

STEADY = pd.DataFrame({"use": 10.0, "pv": np.where(sam_bills.STAMPS.hour == 12, 30.0, 0)}, sam_bills.STAMPS)
AGES = np.arange(25.0)
office_hours = cache(sam_bills.office_hours)


@pytest.fixture
def billed(tmp_path):
    def run(hours=STEADY, **electricity):
        return simulate(sam_bills.given_case(hours, tmp_path, electricity)).summary

    return run


def test_periods_follow_months_weekdays_and_hours(billed):
    """June 2018 has 21 weekdays."""
    energy = [{"months": [6], "days": "weekdays", "hours": [22, 2], "price": 0.5}, {"price": 0.1}]
    summary = billed(tariff={"energy": energy, "fixed_per_month": 7})
    assert summary["bill_ref"] == pytest.approx(8760 + 21 * 4 * 10 * 0.4 + 84)
    assert summary["bill_ref"] - summary["bill"] == pytest.approx(365 * (10 * 0.1 + 20 * 0.05))
    assert summary["saving_electricity"] == pytest.approx(summary["bill_ref"] - summary["bill"])


def test_summer_time_moves_a_tariffs_hours(billed):
    """The PV's noon is 13:00 on the 238 days of US summer time."""
    tariff = {"energy": [{"hours": [13, 14], "price": 1}, {"price": 0}]}
    assert billed(tariff=tariff, export_price=0)["saving_electricity"] == 0
    assert billed(tariff=tariff, export_price=0, tariff_timezone="America/Chicago")["saving_electricity"] == 2380


@pytest.mark.parametrize(
    ("utc_offset_h", "zone", "hour", "days"),
    [(0, "Europe/Madrid", 13, 148), (0, "Europe/Madrid", 14, 217), (0, "UTC+1", 13, 365), (1, "UTC-8", 3, 365)],
)
def test_a_tariffs_hours_are_those_of_its_own_zone(utc_offset_h, zone, hour, days):
    """The PV works at 12:00 on the weather's clock. Madrid had, in 2023, 217 days of summer time."""
    weather = {"file": "sample:chicago", "longitude": 15 * utc_offset_h, "utc_offset_h": utc_offset_h}
    tariff = {"energy": [{"hours": [hour, hour + 1], "price": 1}, {"price": 0}]}
    keys = {"weather": weather, "given": {"pv_kwh": [0] * 12 + [1] + [0] * 11}, "supply": {"base_load_kw": 1}}
    summary = simulate(keys | {"carrier": {"electricity": {"tariff": tariff, "tariff_timezone": zone}}}).summary
    assert summary["saving_electricity"] == pytest.approx(days)


def test_a_spot_price_adds_to_a_network_tariff_and_leaves_its_tiers_and_minimum_alone(billed):
    tariff = {"energy": [{"price": [0.2, 0.1], "up_to": 1000}], "minimum_per_month": 820}
    spot = [-0.3] * 12 + [0.1] * 12
    alone, both = billed(tariff=tariff, tariff_factor=2), billed(tariff=tariff, tariff_factor=2, price=spot)
    assert both["bill_ref"] - alone["bill_ref"] == pytest.approx(3650 * sum(spot))
    assert both["bill"] - alone["bill"] == pytest.approx(3650 * (sum(spot) - 0.1))
    netted = billed(tariff={"energy": [{"price": 0.1}]}, price=0.2, metering="net-metering")
    assert netted["bill"] == pytest.approx(365 * 210 * 0.3)


@pytest.mark.parametrize(
    ("line", "billed_kw"),
    [
        ({}, 110 + 100),
        ({"minimum_kw": 25}, 11 * 25 + 100),
        ({"minimum_kw": 25, "months": [1, 2]}, 50),
        ({"peaks": 3}, 110 + (100 + 40 + 10) / 3),
        ({"peaks": 3, "hours": [0, 12]}, 110 + (90 + 40 + 10) / 3),
        ({"peaks": 31, "days": "weekends", "months": [1]}, 10),
    ],
)
def test_a_demand_charge_has_a_minimum_and_averages_the_peaks_of_different_days(billed, line, billed_kw):
    hours = STEADY.copy()
    hours.loc[["2018-06-04 08:00", "2018-06-04 18:00", "2018-06-20 08:00"], "use"] = 90, 100, 40
    tariff = {"energy": [{"price": 0}], "demand": [{"price": 1} | line]}
    assert billed(hours, tariff=tariff)["bill_ref"] == pytest.approx(billed_kw)


def urdb_record(tiers, **more):
    always = [[0] * 24] * 12
    return {"energyratestructure": [tiers], "energyweekdayschedule": always, "energyweekendschedule": always, **more}


def test_a_ratchet_on_periods_holds_each_to_the_peaks_of_its_own_hours(billed):
    hours = STEADY.assign(use=np.where((STEADY.index.hour >= 11) & (STEADY.index.hour < 21), 100.0, 20.0))
    demand = [{"hours": [11, 21], "price": 19}, {"hours": [21, 11], "price": 3}]
    typed = billed(hours, tariff={"energy": [{"price": 0.1}], "demand": demand, "ratchet_share": 0.8})
    periods = dict.fromkeys(("demandweekdayschedule", "demandweekendschedule"), [[0] * 11 + [1] * 10 + [0] * 3] * 12)
    record = urdb_record([{"rate": 0.1}], demandratestructure=[[{"rate": 3}], [{"rate": 19}]], lookbackpercent=0.8)
    read = billed(hours, tariff=record | periods)
    assert (typed["bill_ref"], read["bill_ref"]) == pytest.approx([46_720 + 12 * (19 * 100 + 3 * 20)] * 2)
    assert any("which of its demand periods" in warning for warning in read["warnings"])


def test_a_summer_peak_ratchets_the_winters_charge_for_the_same_hours(billed):
    hours = STEADY.copy()
    hours.loc["2018-06-04 15:00", "use"] = 100
    demand = [{"hours": [11, 21], "price": 1, "months": [1]}, {"hours": [21, 11], "price": 1, "months": [1]}]
    tariff = {"energy": [{"price": 0}], "demand": demand, "ratchet_share": 0.8}
    assert billed(hours, tariff=tariff)["bill_ref"] == pytest.approx(80 + 10)


def tiers_of(*rows):
    return [{"unit": unit, "rate": rate} | ({"max": most} if most else {}) for most, unit, rate in rows]


NESTED = {  # and January's bill for 100 kW, which are 74,400 kWh
    "in the first block": (
        [
            *((200, "kWh/kW", 0), (3000, "kWh", 0.13), (10_000, "kWh", 0.12), (200_000, "kWh", 0.1), (0, "kWh", 0.08)),
            *((400, "kWh/kW", 0.014), (0, "kWh/kW", 0.01)),
        ],
        390 + 840 + 1000 + 280 + 344,
    ),
    "in the second": (
        [(200, "kWh/kW", 0.1), (400, "kWh/kW", 0), (25_000, "kWh", 1), (0, "kWh", 0.01), (0, "kWh/kW", 0)],
        2000 + 5000 + 150,
    ),
    "in the last": ([(200, "kWh/kW", 0.1), (0, "kWh/kW", 0), (25_000, "kWh", 1), (0, "kWh", 0.01)], 2000 + 5000 + 494),
}


@pytest.mark.needs("PySAM")
@pytest.mark.parametrize("where", NESTED)
def test_tiers_in_kwh_divide_a_tier_in_kwh_per_kw(where, tmp_path):
    rows, january = NESTED[where]
    record, hours = urdb_record(tiers_of(*rows)), STEADY.assign(use=100.0)
    bills = simulate(sam_bills.given_case(hours, tmp_path, {"tariff": record})).bills
    assert bills.energy_ref[1] == pytest.approx(january)
    ours, sams = sam_bills.bills(record, hours, "net-billing", tmp_path)
    assert ours == pytest.approx(sams)


@pytest.mark.parametrize("seed", range(3))
def test_the_bulk_download_is_billed_as_the_api_is(billed, seed, tmp_path):
    record, bulk = sam_bills.random_record(seed), {"_id": {"$oid": "1"}, "rateName": "A", "utilityName": "B"}
    for api, name in {"energyrate": "energyRate", "demandrate": "demandRate", "flatdemand": "flatDemand"}.items():
        bulk[f"{name}Strux"] = [{f"{name}Tiers": tiers} for tiers in record[f"{api}structure"]]
    for kind, days in product(("energy", "demand"), ("Weekday", "Weekend")):
        bulk[f"{kind}{days}Sched"] = record[f"{kind}{days.lower()}schedule"]
    names = (
        "flatDemandMonths fixedChargeFirstMeter fixedChargeUnits minCharge minChargeUnits lookbackPercent lookbackRange"
    )
    bulk |= {name: record[name.lower()] for name in names.split() if name.lower() in record}
    (tmp_path / "bulk.json").write_text(json.dumps([bulk]))
    expected = billed(office_hours(), tariff=record)
    for given in (bulk, tmp_path / "bulk.json"):
        found = billed(office_hours(), tariff=given)
        assert (found["bill"], found["warnings"]) == (expected["bill"], expected["warnings"])


def test_tiers_a_ratchet_and_a_minimum(billed):
    hours = STEADY.assign(use=np.where(np.arange(8760) == 4000, 100, 10.0))  # in June
    tariff = {"energy": [{"price": [0.2, 0], "up_to": 1000}], "demand": [{"price": 3}], "ratchet_share": 0.5}
    assert billed(hours, tariff=tariff | {"ratchet_months": 2})["bill_ref"] == pytest.approx(
        2400 + 3 * (100 + 100 + 90)
    )
    assert billed(tariff=tariff | {"minimum_per_month": 500})["bill"] == pytest.approx(6000)


def test_net_metering_at_one_price_pays_only_the_years_surplus_at_the_export_price(billed):
    assert billed(price=0.2, metering="net-metering")["bill"] == pytest.approx(365 * 210 * 0.2)
    assert billed(STEADY.assign(use=1.0), price=0.2, metering="net-metering")["bill"] == pytest.approx(-365 * 6 * 0.05)


def test_an_export_limit_curtails_and_ageing_cells_lose_their_curtailed_output_first(billed):
    """The 15 kW that are delivered stay whole, while the 30 that are made fall by 0.5 % a year."""
    free, held = billed(price=0.2), billed(price=0.2, export_limit_kw=5)
    assert (held["exported_kwh"], held["curtailed_kwh"], held["self_consumed_kwh"]) == (365 * 5, 365 * 15, 3650)
    assert held["lcoe"] * 15 == pytest.approx(free["lcoe"] * np.average(30 * 0.995**AGES, weights=1.03**-AGES))
    assert held["co2_saving_kg"] == pytest.approx(free["co2_saving_kg"] / 2)


def test_a_landlord_uses_a_share_and_sells_to_the_rest(billed):
    summary = billed(price=0.3, own_share=0.2, resale_price=0.25)
    assert summary["saving_electricity"] == pytest.approx(365 * (2 * 0.3 + 8 * 0.25 + 20 * 0.05))
    assert summary["bill_ref"] == pytest.approx(8760 * 2 * 0.3)
    assert billed(price=0.3, own_share=0.2)["saving_electricity"] == pytest.approx(365 * (2 * 0.3 + 28 * 0.05))


def test_a_flat_tariff_gives_what_a_price_gives_over_the_life():
    office = load_case(example_cases()["office"])
    plain = simulate(office).summary
    typed = {"carrier.electricity.price": None, "carrier.electricity.tariff": {"energy": [{"price": 0.24}]}}
    summary = simulate(load_case(office, typed)).summary
    for key in ("bill_ref", "bill", "saving_cooling", "saving_electricity", "primary_saving_kwh", "lcoe", "npv"):
        assert summary[key] == pytest.approx(plain[key], rel=1e-9), key


def test_the_skins_effect_on_the_cooling_peak_counts():
    tariff = {"energy": [{"price": 0}], "demand": [{"price": 20}]}
    result = simulate(load_case(box_case(skin=PV | {"efficiency": 0}), {"carrier.electricity.tariff": tariff}))
    peaks = result.hourly.groupby(result.hourly.index.month).max().sum()
    assert result.summary["saving_cooling"] == pytest.approx(20 * (peaks.electricity_ref_kwh - peaks.electricity_kwh))
    assert result.summary["saving_cooling"] > 0
    assert any("15-minute" in warning for warning in result.summary["warnings"])


@pytest.mark.needs("PySAM")
@pytest.mark.parametrize("metering", ["net-billing", "net-metering"])
@pytest.mark.parametrize("tariff", [*range(8), 15, "sdge-al-tou", "urdb-v7"])
def test_both_bills_are_sams(tariff, metering, tmp_path, request):
    if isinstance(tariff, int):
        record = sam_bills.random_record(tariff)
    else:
        record = sam_bills.shared_record(request.getfixturevalue("shared") / "tariffs" / f"{tariff}.json")
    for factor in (1, 3):
        ours, sams = sam_bills.bills(record, office_hours(factor), metering, tmp_path)
        assert ours == pytest.approx(sams, rel=1e-3)


@pytest.mark.needs("PySAM")
@pytest.mark.parametrize("metering", ["net-billing", "net-metering"])
@pytest.mark.parametrize(("seed", "limit_kw"), [(0, None), (1, 8.0), (2, 0.0), (3, 25.0)])
def test_both_bills_are_sams_beside_the_sites_own_pv(seed, limit_kw, metering, tmp_path):
    hours = office_hours().assign(own=2 * office_hours().pv.shift(-2, fill_value=0))
    ours, sams = sam_bills.bills(sam_bills.random_record(seed), hours, metering, tmp_path, limit_kw)
    assert ours == pytest.approx(sams, rel=1e-3)


def test_a_downloaded_file_is_read_and_what_is_not_applied_is_named(billed, tmp_path):
    record = sam_bills.random_record(2) | {"demandReactPwrCharge": 0.25, "name": "A", "coincidentratestructure": []}
    (tmp_path / "a.json").write_text(json.dumps({"items": [record]}), encoding="utf-16")
    summary = billed(tariff=tmp_path / "a.json")
    assert summary["bill"] == billed(tariff=record)["bill"]
    assert any(warning.endswith("not applied: `demandReactPwrCharge`.") for warning in summary["warnings"])
    assert any("is in USD" in warning for warning in summary["warnings"])


@pytest.mark.parametrize(
    ("tariff", "message"),
    [
        (
            {"energy": [{"days": "weekdays", "price": 0.1}]},
            "tariff.energy: no line holds at 0:00 on weekends in January",
        ),
        ({"energy": [{"price": 0.1}, {"hours": [1, 2], "price": 0.2}]}, "tariff.energy.1: earlier lines"),
        ({"energy": [{"price": [0.1, 0.2]}]}, "tariff.energy.0.up_to: for 2 prices"),
        ({"energy": [{"price": 0.1}], "ratchet_share": 80}, "ratchet_share: .*write 0.8"),
        (sam_bills.random_record(0) | {"energyweekendschedule": [[0] * 24] * 11}, "`energyweekendschedule` .* hole"),
        (sam_bills.random_record(0) | {"flatdemandmonths": [5] * 12}, "`flatdemandmonths` names the period 5"),
        (urdb_record(tiers_of((0, "kWh", 1), (0, "kWh", 2))), "`max` .* are missing"),
        (urdb_record(tiers_of((9, "kWh", 1), (5, "kWh", 2), (0, "kWh", 2))), "do not rise"),
        (urdb_record(tiers_of((9, "kWh/hp", 1), (0, "kWh/hp", 2))), "in kwh/hp, which cannot"),
        ({"energy": [{"price": 0.1}], "ratchet_share": 0.8}, "ratchet_share: it acts on a `demand` line"),
        ({"items": []}, "exactly one tariff"),
    ],
)
def test_a_faulty_tariff_is_refused_by_its_key(billed, tariff, message):
    with pytest.raises(InputError, match=message):
        billed(tariff=tariff)


def test_a_tariff_in_cents_is_warned_of_and_a_yearly_total_is_refused(billed):
    assert any("not in cents" in warning for warning in billed(tariff={"energy": [{"price": 14}]})["warnings"])
    with pytest.raises(InputError, match=r"given.pv_kwh: .*hour by hour"):
        simulate(load_case({"given": {"pv_kwh": 5000}, "battery": {"capacity_kwh": 5}}))


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_studies_equal_single_runs_and_the_record_repeats_the_run(tmp_path):
    uncertain = {
        "carrier.electricity.tariff_factor": {"uniform": [0.8, 1.3]},
        "carrier.electricity.export_price": {"uniform": [0, 0.1]},
        "economics.pv_degradation": {"uniform": [0, 0.02]},
        "finance.loan_rate": {"uniform": [0.02, 0.08]},
        "battery.cost_per_kwh": {"uniform": [300, 900]},
    }
    keys = {"battery.capacity_kwh": 40, "carrier.electricity.tariff.minimum_per_month": 1900, "uncertainty": uncertain}
    case = load_case(example_cases()["us-office"], keys)
    varied = {"battery.capacity_kwh": [0, 90], "skin.facade.coverage": [0.4, 1.0]}
    for table, keys in ((monte_carlo(case, n=4, workers=1), uncertain), (sweep(case, varied, workers=1), varied)):
        for _, row in table.iterrows():
            single = simulate(load_case(case, row[list(keys)].to_dict())).summary
            for key in ("npv", "bill", "npv_before_finance", "lifetime_co2_saving_kg"):
                assert row[key] == pytest.approx(single[key], rel=1e-7), key
    result = simulate(case)
    result.write(tmp_path)
    assert result.bills.loc[:, "fixed":].sum().sum() == pytest.approx(result.summary["bill"])
    assert simulate(tmp_path / "case.toml").summary["npv"] == pytest.approx(result.summary["npv"])
    assert pd.read_csv(tmp_path / "bills.csv").filter(like="_ref").sum().sum() == pytest.approx(
        result.summary["bill_ref"]
    )


@pytest.mark.needs("engine")
def test_an_energyplus_model_takes_a_tariff_and_a_battery():
    tariff = {"energy": [{"price": 0.1}], "demand": [{"price": 20}]}
    result = simulate(
        load_case(example_cases()["shop"], {"carrier.electricity.tariff": tariff, "battery.capacity_kwh": 5})
    )
    hourly = result.hourly
    bill = 0.1 * hourly.imported_kwh.sum() + 20 * hourly.imported_kwh.groupby(hourly.index.month).max().sum()
    assert result.summary["bill"] == pytest.approx(bill - 0.08 * hourly.exported_kwh.sum())
