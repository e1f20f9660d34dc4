"""Meter readings and prices, as utilities, markets and other tools export them."""

import os

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from solskin import InputError, load_case, simulate
from solskin.bundled import example_cases
from solskin.case.fields import FileSeries
from solskin.case.tables.economics import Carrier, Supply
from solskin.series.hourly_inputs import COMMON_YEAR, HourlyInputs
from tests.samples import epw_lines, made_up_year, written

KW = np.round(2 + np.sin(np.arange(8760) * 0.37) + (np.arange(8760) % 24 == 12), 3)
BERLIN = 1  # the site's offset


def standard(year=2023, steps=1, offset=BERLIN):
    return pd.date_range(str(year), periods=8760 * steps, freq=f"{60 // steps}min", tz=f"Etc/GMT{-offset:+d}")


def wall(times, zone="Europe/Berlin"):
    return times.tz_convert(zone).tz_localize(None)


def read(folder, lines, column, table=Supply, key="base_load_kw", offset=BERLIN, **keys):
    """The hours, and the notes."""
    hours = HourlyInputs(COMMON_YEAR, offset)
    series = FileSeries(file=written(folder / "a.csv", lines), column=column, **keys)
    return hours.values_of(table(**{key: series}), key, "table"), hours.notes


def rows(header, stamps, values, delimiter=","):
    return [header, *(f"{stamp}{delimiter}{value}" for stamp, value in zip(stamps, values, strict=True))]


def german(number):
    return f"{number:,.3f}".replace(",", " ").replace(".", ",").replace(" ", ".")


PLAIN, QUARTERS, DAYS = standard().tz_localize(None), standard(steps=4), "%d.%m.%Y %H:%M"
HOUR = pd.Timedelta(hours=1)
LOADS = {
    "UTC in the header": lambda: (rows("Datetime (UTC),kw", wall(standard(), "UTC"), KW), "kw"),
    "an offset in the header": lambda: (rows("Time [UTC+3],kw", PLAIN + 2 * HOUR, KW), "kw"),
    "Wh": lambda: (rows("time,Used (Wh)", PLAIN, 1000 * KW), "Used (Wh)"),
    "a unit as the last word": lambda: (rows("time,load_w", PLAIN, 1000 * KW), "load_w"),
    "a remark in brackets": lambda: (rows("time,Load (total)", PLAIN, KW), "Load (total)"),
    "kWh by the quarter": lambda: (rows("time,kWh", QUARTERS.tz_localize(None), np.repeat(KW / 4, 4)), "kWh"),
    "bare quarters": lambda: (["kw", *map(str, np.repeat(KW, 4))], "kw"),
    "rows of remarks": lambda: (rows("time,load\n,Analog\nDD.MM.YYYY hh:mm,[W]", PLAIN, 1000 * KW), "load"),
    "a quoted line break": lambda: (rows("time,kw,note", PLAIN, [f'{KW[0]},"meter\nchanged"', *KW[1:]]), "kw"),
    "zone names": lambda: (rows("time,kw", standard().tz_convert("Europe/Berlin").strftime("%F %H:%M %Z"), KW), "kw"),
    "hour ranges": lambda: (rows("Date,Hours,kw", [f"{t:%d-%m-%Y,%H} - {t + HOUR:%H}" for t in PLAIN], KW), "kw"),
    "clock ranges": lambda: (rows("Date,Time,kw", [f"{t:%F,%H:%M}-{t + HOUR:%H:%M}" for t in PLAIN], KW), "kw"),
    "YEAR, MO, DY, HR": lambda: (rows("YEAR,MO,DY,HR,kw", PLAIN.strftime("%Y,%m,%d,%H"), KW), "kw"),
    "PVWatts": lambda: (
        [
            *('"PVWatts Hourly PV Performance Data"', '"DC System Size (kW)","4"'),
            *rows("Month,Day,Hour,AC System Output (W)", PLAIN.strftime("%m,%d,%H"), 1000 * KW),
            f"Totals, , ,{1000 * KW.sum()}",
        ],
        "AC System Output (W)",
    ),
    "a utility's, with a column of units": lambda: (
        rows(
            "TYPE,DATE,START TIME,END TIME,USAGE,UNITS",
            [f"Electric usage,{t:%F,%H:%M,%H}:59" for t in PLAIN],
            [f"{1000 * kw},Wh" for kw in KW],
        ),
        "USAGE",
    ),
    "EnergyPlus": lambda: (
        rows("Date/Time,Electricity [J](Hourly)", [f" {t:%m/%d}  {t.hour + 1:02d}:00:00" for t in PLAIN], 3.6e6 * KW),
        "Electricity [J](Hourly)",
    ),
}


@pytest.mark.parametrize("name", LOADS)
def test_each_export_gives_the_same_load(name, tmp_path):
    assert read(tmp_path, *LOADS[name]())[0] == pytest.approx(KW)


def test_entso_e_with_its_blank_and_its_repeated_hour(tmp_path):
    starts = wall(standard())
    lines = rows(
        '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency"',
        [f'"{t:{DAYS}} - {t + HOUR:{DAYS}}"' for t in starts],
        [f'"{100 * kw:.2f}","EUR"' for kw in KW],
    )
    lines.insert(1 + starts.searchsorted("2023-03-26 03:00"), '"26.03.2023 02:00 - 26.03.2023 03:00","",""')
    prices, (note,) = read(tmp_path, lines, "Day-ahead Price [EUR/MWh]", Carrier, "price")
    assert prices == pytest.approx(KW / 10)
    assert all(part in note for part in ("as EUR/MWh", "CET/CEST", f"mean is {KW.mean() / 10:.4g} per kWh"))


def test_smard_needs_its_zone_and_takes_a_tax(tmp_path):
    title = "Deutschland/Luxemburg [€/MWh] Originalauflösungen"
    stamps = [f"{t:{DAYS}};{t + HOUR:{DAYS}}" for t in wall(standard())]
    lines = rows(f"Datum von;Datum bis;{title}", stamps, [german(1000 * kw) for kw in KW], ";")
    with pytest.raises(InputError, match=r"line 7228: .*daylight saving.*`timezone`"):
        read(tmp_path, lines, title, Carrier, "price")
    prices, _ = read(tmp_path, lines, title, Carrier, "price", timezone="Europe/Berlin", scale=1.19)
    assert prices == pytest.approx(1.19 * KW)


def test_a_key_that_contradicts_the_header_is_warned_of(tmp_path):
    values, (note,) = read(tmp_path, rows("Start time,kw", PLAIN, KW), "kw", stamps="end")
    assert values == pytest.approx(np.roll(KW, -1))
    assert "Check this key" in note


def test_a_clock_with_24_rows_on_every_day_is_mended_aloud(tmp_path):
    values, (note,) = read(tmp_path, rows("time,kw", PLAIN, PLAIN.hour), "kw", timezone="Europe/Berlin")
    assert values.tolist() == wall(standard()).hour.tolist()
    assert "was used twice" in note


@pytest.mark.parametrize(
    ("header", "keys", "message"),
    [
        ("Load (furlongs)", {}, "'furlongs' is not understood"),
        ("Load [°C]", {}, "'°C' cannot be turned into kW"),
        ("Load (kVA)", {}, "'kVA' cannot be turned into kW"),
        ("load", {"unit": "EUR/MWh"}, "cannot be turned into kW"),
        ("Load (W)", {"scale": 0.001}, "a second time"),
        ("load", {"year": 2021}, "runs from 2023 to 2023"),
    ],
)
def test_a_key_or_a_unit_that_cannot_hold_is_refused(header, keys, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(tmp_path, rows(f"time,{header}", PLAIN, KW), header, **keys)


def test_stamps_that_are_not_understood_are_not_passed_over(tmp_path):
    with pytest.raises(InputError, match=r"line 2: .* Write it like 2023-01-31"):
        read(tmp_path, rows("time,kw", PLAIN.strftime("week %V day %u %Hh of %G"), KW), "kw")


def test_one_of_several_years(tmp_path):
    times = pd.date_range("2022-06-01", "2024-02-01", freq="h", tz="UTC")
    lines = rows("time,kw", times, times.tz_convert("Etc/GMT-1").year - 2020)
    with pytest.raises(InputError, match=r"from 2022 to 2024\. Choose one with the series's `year`"):
        read(tmp_path, lines, "kw")
    assert set(read(tmp_path, lines, "kw", year=2023)[0]) == {3}
    with pytest.raises(InputError, match="lacks"):
        read(tmp_path, lines, "kw", year=2022)


def weekday_tariff(folder, start):
    times = pd.date_range(start, pd.Timestamp(start) + pd.DateOffset(years=1), freq="h", inclusive="left")
    price = np.where((times.day_of_week < 5) & (times.hour >= 8) & (times.hour < 18), 0.4, 0.1)
    return {"file": written(folder / f"{start}.csv", rows("time,price", times, price)), "column": "price"}


@pytest.mark.parametrize("start", ["2025-01-01", "2024-01-01", "2021-07-01"])
def test_weekdays_meet_the_buildings(start, tmp_path):
    same, other = (
        simulate(
            load_case(example_cases()["office"], {"carrier.electricity.price": weekday_tariff(tmp_path, first)})
        ).summary
        for first in ("2017-01-01", start)
    )
    assert other["npv"] == pytest.approx(same["npv"], rel=1e-9)
    assert sum("to meet the case's weekdays" in warning for warning in other["warnings"]) == 1


def test_a_real_year_beside_its_own_weather_is_not_shifted(tmp_path):
    load = {"file": written(tmp_path / "a.csv", rows("time,kw", standard(2025).tz_localize(None), KW)), "column": "kw"}
    case = {
        "weather": written(tmp_path / "a.epw", epw_lines(made_up_year(year=2025))),
        "skin": {"roof": {"kind": "pv", "area_m2": 20, "tilt_deg": 30, "azimuth_deg": 180}},
        "supply": {"base_load_kw": load},
    }
    assert simulate(load_case(case)).hourly.electricity_ref_kwh.to_numpy() == pytest.approx(KW)


@pytest.mark.parametrize("factor", [1000, 1, 1e-4])
def test_a_load_that_is_absurd_for_the_building_is_warned_of(factor, tmp_path):
    load = {"file": written(tmp_path / "a.csv", rows("time,use", PLAIN, factor * KW)), "column": "use"}
    warnings = simulate(load_case(example_cases()["house"], {"supply.base_load_kw": load})).summary["warnings"]
    assert any("implausible for" in warning for warning in warnings) == (factor != 1)


UNITS = {"kW": 1, "W": 1e3, "MW": 1e-3, "kWh": 1, "Wh": 1e3, "MJ": 3.6}
SITES = {"Europe/Berlin": 1, "America/Chicago": -6, "Australia/Sydney": 10, "Asia/Tokyo": 9}
FORMATS = ("%Y-%m-%d %H:%M", "%d.%m.%Y %H:%M", "%m/%d/%Y %I:%M %p", "%Y%m%d:%H%M")


@settings(max_examples=int(os.environ.get("EXAMPLES", 25)), phases=[Phase.generate])  # a year of rows is slow to shrink
@given(
    unit=st.sampled_from(list(UNITS)),
    unit_in=st.sampled_from(["header", "row", "key"]),
    place=st.sampled_from(list(SITES)),
    clock=st.sampled_from(["standard", "utc header", "wall and key", "wall and header", "wall alone", "offsets"]),
    steps=st.sampled_from([1, 1, 2, 4]),
    mark=st.sampled_from(["start", "end", "interval"]),
    form=st.sampled_from(FORMATS),
    delimiter=st.sampled_from(",;\t"),
    layout=st.sets(st.sampled_from(["title", "totals", "backwards"])),
)
def test_any_export_gives_the_same_hours_or_the_true_cause(
    unit, unit_in, place, clock, steps, mark, form, delimiter, layout, tmp_path_factory
):
    starts, step = standard(steps=steps, offset=SITES[place]), HOUR / steps
    zone = {"standard": starts.tz, "utc header": "UTC"}.get(clock, place)

    def spelt(times):
        return times.tz_convert(zone).strftime("%Y-%m-%dT%H:%M%z" if clock == "offsets" else form)

    stamps = spelt(starts + step * int(mark == "end"))
    if mark == "interval":
        stamps = stamps + " - " + spelt(starts + step)
    values = np.repeat(KW, steps) * UNITS[unit] / (1 if unit.endswith("W") else steps)
    texts = [f"{value:.9f}".replace(".", "," if delimiter == ";" else ".") for value in values]
    title = f"Load ({unit})" if unit_in == "header" else "Load"
    time = {"utc header": "Time (UTC)", "wall and header": f"Time ({place})"}.get(clock, "Time")
    header, *data = rows(f"{time}{delimiter}{title}", stamps, texts, delimiter)
    lines = [
        *["Meter 7"] * ("title" in layout),
        *[header, *[f"-{delimiter}[{unit}]"] * (unit_in == "row")],
        *data[:: -1 if "backwards" in layout else 1],
        *[f"Total{delimiter}1"] * ("totals" in layout),
    ]
    keys = ({"unit": unit} if unit_in == "key" else {}) | ({"timezone": place} if clock == "wall and key" else {})
    if mark != "interval":
        keys["stamps"] = mark
    arguments = tmp_path_factory.mktemp("a"), lines, title
    if clock == "wall alone" and place != "Asia/Tokyo":
        with pytest.raises(InputError, match="`timezone`"):
            read(*arguments, offset=SITES[place], **keys)
    else:
        assert read(*arguments, offset=SITES[place], **keys)[0] == pytest.approx(KW, rel=1e-5)
