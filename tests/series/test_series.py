import contextlib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solskin import InputError, load_case, simulate
from tests.samples import written
from tests.weather.test_repairs import damage, damaged

INDEX = pd.date_range("2019-01-01", periods=8760, freq="h")
VALUES = np.round(1000 + 900 * np.sin(np.arange(8760) * 0.37), 2)
TABLE = pd.DataFrame({"load": VALUES}, INDEX.rename("time"))
HOUR = pd.Timedelta(hours=1)


def read(path, **more):
    case = load_case({"weather": "sample:chicago", "given": {"pv_kwh": {"file": path, "column": "load", **more}}})
    return simulate(case).hourly.pv_kwh.to_numpy()


def lines(table=TABLE, **options):
    return table.to_csv(**options).splitlines()


FORMS = {
    "plain": lambda: lines(),
    "no stamps": lambda: lines(index=False),
    "one column with decimal commas": lambda: lines(index=False, sep=";", decimal=","),
    "semicolons": lambda: lines(sep=";", decimal=",", date_format="%d.%m.%Y %H:%M"),
    "tabs": lambda: lines(sep="\t", date_format="%d/%m/%y %H:%M"),
    "a row of units": lambda: [lines()[0], "-,kWh", *lines()[1:]],
    "american": lambda: lines(date_format="%m/%d/%Y %I:%M:%S %p"),
    "month names": lambda: lines(date_format="%d-%b-%Y %H:%M"),
    "thousands": lambda: ["time,load"] + [f'{time},"{value:,.2f}"' for time, value in TABLE.load.items()],
    "title, spaces and empty rows": lambda: ["Metered load", "", " Time , LOAD ", ",", *lines()[1:], "", ","],
    "date and time apart": lambda: ["date,time,load"] + [f"{t:%d.%m.%Y,%H:%M},{v}" for t, v in TABLE.load.items()],
    "month, day and hour": lambda: (
        ["month,day,hour,load"] + [f"{t.month},{t.day},{t.hour + 1},{v}" for t, v in TABLE.load.items()]
    ),
    "ends of hours": lambda: lines(TABLE.set_axis(TABLE.index + HOUR)),
    "energyplus": lambda: (
        ["Date/Time,load"] + [f" {t:%m/%d}  {t.hour + 1:02d}:00:00,{v}" for t, v in TABLE.load.items()]
    ),
    "starts in July": lambda: lines(TABLE.iloc[np.r_[4344:8760, 0:4344]]),
    "newest first": lambda: lines(TABLE.iloc[::-1]),
    "ends of hours, newest first": lambda: lines(TABLE.set_axis(TABLE.index + HOUR).iloc[::-1]),
    "utc": lambda: lines(TABLE.tz_localize("Etc/GMT+6").tz_convert("UTC")),
    "daylight saving with offsets": lambda: lines(TABLE.tz_localize("Etc/GMT+6").tz_convert("America/Chicago")),
    "spreadsheet days": lambda: ["time,load"] + [f"{43466 + n / 24:.6f},{v}" for n, v in enumerate(VALUES)],
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_series(form, tmp_path):
    assert read(written(tmp_path / "a.csv", FORMS[form](), "utf-16", "\r\n")) == pytest.approx(VALUES)


def test_without_weather_a_series_keeps_its_own_standard_time(tmp_path):
    path = written(tmp_path / "a.csv", FORMS["daylight saving with offsets"]())
    found = simulate(load_case({"given": {"pv_kwh": {"file": path, "column": "load"}}}))
    assert found.hourly.pv_kwh.to_numpy() == pytest.approx(VALUES)


def test_sub_hourly_energies_are_summed(tmp_path):
    quarters = pd.DataFrame({"load": np.repeat(VALUES / 4, 4)}, pd.date_range("2019", periods=4 * 8760, freq="15min"))
    assert read(written(tmp_path / "a.csv", lines(quarters))) == pytest.approx(VALUES)


def test_a_workbook(tmp_path):
    TABLE.to_excel(tmp_path / "a.xlsx", startrow=2)
    assert read(tmp_path / "a.xlsx") == pytest.approx(VALUES)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: lines(TABLE.iloc[:-5]), "lacks 5 hours, from 31 Dec 19:00"),
        (lambda: lines(TABLE.iloc[:100], index=False), "100 rows and no time stamps"),
        (
            lambda: lines(TABLE.tz_localize("Etc/GMT+6").tz_convert("America/Chicago").tz_localize(None)),
            "daylight saving",
        ),
        (lambda: lines(TABLE.mask(TABLE.index.to_frame().time.dt.day_of_year == 2)), "line 26: load has no value"),
        (lambda: lines(-TABLE), "has -1000 at 1 Jan 00:00"),
        (lambda: lines(TABLE.rename(columns={"load": "loads"})), "Did you mean 'loads'"),
        (lambda: ["time,load"] + [f'{time},"1,234"' for time in INDEX], "may mark decimals or thousands"),
        (lambda: ["time,load"] + [f"{time},1,5" for time in INDEX], "decimal comma"),
    ],
)
def test_what_is_ambiguous_or_incomplete_names_its_cause(content, message, tmp_path):
    with pytest.raises(InputError, match=rf"given\.pv_kwh: .*{message}"):
        read(written(tmp_path / "a.csv", content()))


def test_a_leap_day_that_the_weather_lacks_is_left_out_aloud():
    summary = simulate(load_case({"given": {"pv_kwh": np.ones(8784)}})).summary
    assert summary["pv_kwh"] == 8760
    assert "29 February" in summary["warnings"][0]


@given(
    edits=st.lists(damage, min_size=1, max_size=3), form=st.sampled_from(["plain", "semicolons", "date and time apart"])
)
def test_a_damaged_series_gives_numbers_or_our_own_error(edits, form, tmp_path_factory):
    with contextlib.suppress(InputError):
        assert np.isfinite(read(written(tmp_path_factory.mktemp("a") / "a.csv", damaged(FORMS[form](), edits)))).all()
