"""Counters, gaps, spans and units of meter files as they come."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

from solskin import InputError, compare, load_case, simulate
from tests.samples import free_pv, written
from tests.series.test_exports import HOUR, KW, PLAIN, read, rows, standard, wall

TOTAL = np.r_[0, KW.cumsum()]  # read at each hour, from New Year to New Year
INSTANTS = pd.date_range("2023", "2024", freq="h")
TODAY = KW.reshape(-1, 24).cumsum(axis=1).ravel()
SUN = np.round(KW * np.maximum(np.cos((np.arange(8760) % 24 - 12) / 4), 0), 3)
SUN_TODAY = SUN.reshape(-1, 24).cumsum(axis=1).ravel()


def changed(values, rows, to):
    values = values.copy()
    values[rows] = to
    return values


COUNTERS = {
    "a running total": (INSTANTS, 52_000 + TOTAL, KW),
    "newest first": (INSTANTS[::-1], TOTAL[::-1], KW),
    "a sum from nothing, stamped at the starts": (PLAIN, TOTAL[1:], KW),
    "reset each day, stamped at the starts": (PLAIN, TODAY, KW),
    "reset each day, stamped at the ends": (PLAIN + HOUR, TODAY, KW),
    "reset each month": (PLAIN, pd.Series(KW).groupby(PLAIN.month).cumsum(), KW),
    "rolling over at 10,000": (INSTANTS, (7000 + TOTAL) % 10_000, KW),
    "rolling over at 16 bits": (INSTANTS, (5000 + TOTAL) % 6553.6, KW),
    "an inverter's day": (PLAIN + HOUR, SUN_TODAY, SUN),
    "an inverter's total, without the nights": (INSTANTS[1:][SUN > 0], 900 + SUN.cumsum()[SUN > 0], None),
    "a clock with summer time": (wall(INSTANTS.tz_localize("Etc/GMT-1")), TOTAL, KW),
}


@pytest.mark.parametrize("kind", COUNTERS)
def test_a_counter_is_recognised_and_read_as_what_it_has_counted(kind, tmp_path):
    stamps, readings, expected = COUNTERS[kind]
    lines, keys = rows("time,Energy (kWh)", stamps, readings), {"timezone": "Europe/Berlin"} if "summer" in kind else {}
    with pytest.raises(InputError, match=r"look like a counter.*`cumulative = true`"):
        read(tmp_path, lines, "Energy (kWh)", **keys)
    found, notes = read(tmp_path, lines, "Energy (kWh)", cumulative=True, fill_gaps_h=24 * (expected is None), **keys)
    assert found.sum() == pytest.approx(SUN.sum(), rel=1e-3) if expected is None else found == pytest.approx(expected)
    assert "as a counter" in notes[0]


def test_a_counter_without_stamps_in_watt_hours_by_the_quarter(tmp_path):
    readings = 1000 * np.r_[0, np.repeat(KW / 4, 4).cumsum()]
    assert read(tmp_path, ["Wh", *map(str, readings)], "Wh", cumulative=True)[0] == pytest.approx(KW)


@pytest.mark.parametrize(
    ("readings", "remark"),
    [
        (changed(40_000 + TOTAL, slice(5000, None), 700 + TOTAL[5000:] - TOTAL[5000]), "1 reset"),
        (changed(TOTAL, slice(5000, None), 80_000 + TOTAL[5000:]), "2 estimated intervals"),
    ],
)
def test_the_hour_in_which_a_meter_is_replaced_is_estimated_aloud(readings, remark, tmp_path):
    found, notes = read(tmp_path, rows("time,kWh", INSTANTS, readings), "kWh", cumulative=True)
    assert found == pytest.approx(changed(KW, 4999, (KW[4998] + KW[5000]) / 2))
    assert remark in notes[0]


@pytest.mark.parametrize("nothing", [np.nan, 0, -999])
def test_a_counter_keeps_the_total_of_a_gap(nothing, tmp_path):
    lines = rows("time,kWh", INSTANTS, changed(100 + TOTAL, slice(2000, 2005), nothing))
    with pytest.raises(InputError, match="no value for 5 hours"):
        read(tmp_path, lines, "kWh", cumulative=True)
    found = read(tmp_path, lines, "kWh", cumulative=True, fill_gaps_h=5)[0]
    assert found == pytest.approx(changed(KW, slice(1999, 2005), KW[1999:2005].mean()))


def test_what_only_looks_like_a_counter_can_be_kept_and_a_power_cannot_be_one(tmp_path):
    assert read(tmp_path, rows("time,x", PLAIN, TODAY), "x", cumulative=False)[0] == pytest.approx(TODAY)
    assert "cumulative" in read(tmp_path, rows("time,x", PLAIN, np.arange(8760) % 24), "x")[1][0]
    with pytest.raises(InputError, match="needs an amount such as kWh or litres, not kW"):
        read(tmp_path, rows("time,x (kW)", PLAIN, TODAY), "x (kW)", cumulative=True)


def test_a_monitored_counter_is_scored_as_its_power():
    case = free_pv()
    hourly = simulate(case).hourly.iloc[4000:4480]
    frame = hourly[["poa_global", "temp_air", "wind_speed"]].assign(made=300 + hourly.pv_kwh.cumsum())
    keys = {"stamps": "start", "columns": {"electricity": {"column": "made", "unit": "kWh"}}}
    with pytest.raises(InputError, match="running total"):
        compare(load_case(case, {"compare": keys}), frame)
    counted = compare(load_case(case, {"compare": keys, "compare.columns.electricity.cumulative": True}), frame)
    plain = compare(load_case(case, {"compare": keys}), frame.assign(made=hourly.pv_kwh))
    pd.testing.assert_frame_equal(counted.hourly.iloc[1:], plain.hourly.iloc[1:], atol=1e-6)


WEEKLY = 2.0 + np.arange(8760) % 168 % 11
GAPS = {
    "a blank": (lambda: rows("time,kw", PLAIN, changed(WEEKLY, 30, np.nan)), "line 32: kw has no value for 1 hour,", 1),
    "an empty line": (lambda: ["kw", *map(str, WEEKLY[:30]), "", *map(str, WEEKLY[31:])], "no value for 1 hour,", 1),
    "lost rows": (
        lambda: rows("time,kw", PLAIN.delete(range(900, 950)), np.delete(WEEKLY, range(900, 950))),
        "lacks 50",
        50,
    ),
    "across New Year": (lambda: rows("time,kw", PLAIN[4:-3], WEEKLY[4:-3]), "lacks 7 hours, from 31 Dec 21:00", 7),
    "a quarter": (
        lambda: rows("time,kw", standard(steps=4).delete(122), np.delete(WEEKLY.repeat(4), 122)),
        "lacks 0.25 hours",
        1,
    ),
}


@pytest.mark.parametrize("gap", GAPS)
def test_a_gap_is_refused_with_its_length_or_filled_aloud(gap, tmp_path):
    lines, message, hours = GAPS[gap]
    with pytest.raises(InputError, match=rf"{message}.*`fill_gaps_h = {hours}`"):
        read(tmp_path, lines(), "kw", fill_gaps_h=hours - 1, stamps="start" if "line" not in gap else None)
    found, notes = read(tmp_path, lines(), "kw", fill_gaps_h=hours, stamps="start" if "line" not in gap else None)
    assert found == pytest.approx(WEEKLY)
    assert "filled in one gap" in notes[0]


@pytest.mark.parametrize(
    ("first", "last", "keys", "words"),
    [
        ("2022-12-19", "2023-12-19 23:00", {}, "the twelve months from 20 Dec 2022"),
        ("2022-12-19", "2023-12-19 23:00", {"year": 2023}, "the twelve months from 20 Dec 2022"),
        ("2023-01-10", "2024-02-10", {}, "the twelve months from 10 Jan 2023"),
        ("2022-03-01", "2023-11-30 23:00", {}, "the twelve months from 1 Dec 2022"),
        ("2022-12-20", "2024-01-05", {}, "for 2023"),
        ("2023-01-01", "2024-01-01", {}, "for 2023"),
    ],
)
def test_a_file_of_somewhat_over_a_year_gives_twelve_months(first, last, keys, words, tmp_path):
    times = pd.date_range(first, last, freq="h")
    found, notes = read(tmp_path, rows("time,kw", times, times.month), "kw", **keys)
    assert found[np.r_[15 * 24 : 8760 : 730]].tolist() == list(range(1, 13))
    assert words in notes[0]


@pytest.mark.parametrize(
    "title", ["Total,4380\nUOM,kWh", "Einheit: kWh", "Values in kWh", ",kWh", "Unit of measure,kWh"]
)
def test_a_unit_may_stand_above_the_header(title, tmp_path):
    lines = rows(f"{title}\nUnit,3B\ntime,Consumption", standard(steps=4), np.repeat(KW / 4, 4))
    assert read(tmp_path, lines, "Consumption")[0] == pytest.approx(KW)


def test_an_inverters_draw_at_night_is_bought(tmp_path):
    day = [-0.002] * 8 + [1.5] * 8 + [-0.002] * 8
    for pv in (day, {"file": written(tmp_path / "a.csv", ["pv", *map(str, day * 365)]), "column": "pv"}):
        summary = simulate({"given": {"pv_kwh": pv}, "supply": {"base_load_kw": 0.5}}).summary
        assert (summary["pv_kwh"], summary["exported_kwh"]) == pytest.approx((365 * (12 - 0.032), 365 * 8))
        assert summary["bill"] == pytest.approx(365 * (16 * 0.502 * 0.24 - 8 * 0.08))
    with pytest.raises(InputError, match="out of range"):
        load_case({"given": {"pv_kwh": [-1] * 12 + [1] * 12}})


@pytest.mark.parametrize("stated", ["A1", "A1:XFD1048576"])
def test_a_workbook_is_read_whatever_size_it_states(stated, tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    for row in (("time", "kw"), *zip(PLAIN, KW, strict=True)):
        book.active.append(row)
    book.active["XFD9000"].number_format = book.create_sheet()["A20000"].number_format = "0.0"
    monkeypatch.setattr(type(book.active), "calculate_dimension", lambda _: stated)
    book.save(tmp_path / "a.xlsx")
    keys = {"given": {"pv_kwh": {"file": tmp_path / "a.xlsx", "column": "kw"}}}
    assert simulate(keys).hourly.pv_kwh.to_numpy() == pytest.approx(KW)
