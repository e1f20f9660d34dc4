"""A study keeps what the case says, and every study ranks alike."""

import json

import numpy as np
import pytest

from solskin import load_case, monte_carlo, optimize, simulate, sweep
from solskin.bundled import example_cases
from solskin.studies.risk_statistics import percentiles
from tests.samples import heater, written

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
CHEAP_AT_NOON = [0.09 if 9 <= hour < 17 else 0.315 for hour in range(24)]  # its mean is 0.24


def office(overrides=None):
    return load_case(example_cases()["office"], overrides)


def test_a_drawn_price_scales_the_tariff():
    case = office({"carrier.electricity.price": CHEAP_AT_NOON})
    with pytest.warns(UserWarning, match="its shape is kept"):
        table = monte_carlo(case, n=256, workers=1)
    assert (table["npv"] < 0).mean() > 0.85  # at a flat price it is a quarter
    for row in table.head(3).to_dict("records"):
        keys = {key: row[key] for key in case.uncertainty}
        keys["carrier.electricity.price"] *= np.array(CHEAP_AT_NOON) / 0.24
        assert row["npv"] == pytest.approx(simulate(load_case(case, keys)).summary["npv"])


DAY = np.array([0.5] * 12 + [1.5] * 12)


@pytest.mark.parametrize(
    ("case", "key", "shape", "level", "expected"),
    [
        (office, "supply.base_load_kw", DAY, 3, 3 * DAY),
        (office, "supply.cooling_cop", 4 * DAY, 3, 3 * DAY),
        (office, "building.electricity_w_m2", 10 * DAY, 4, 4 * DAY),
        (office, "carrier.electricity.export_price", 0.1 * DAY, 0.2, 0.2 * DAY),
        (office, "building.heating_setpoint_c", 20 + DAY, 19, 18 + DAY),
        (heater, "hot_water.litres_per_hour", 8 * DAY, 12, 12 * DAY),
        (lambda keys: load_case({"given": {}, "cost": {"investment": 9}}, keys), "given.pv_kwh", DAY, 876, DAY / 10),
        (
            lambda keys: load_case({"given": {}, "cost": {"investment": 9}}, keys),
            "given.pv_kwh",
            DAY[::2],
            6,
            DAY[::2] / 2,
        ),
    ],
)
def test_a_swept_number_sets_the_level_of_a_series(case, key, shape, level, expected):
    row = sweep(case({key: shape}), {key: [level]}, workers=1).iloc[0]
    assert row["npv"] == pytest.approx(simulate(case({key: expected})).summary["npv"], rel=1e-7)


def test_a_series_from_a_file_is_scaled_and_a_list_replaces_it(tmp_path):
    prices = {"file": written(tmp_path / "a.csv", ["price", *map(str, CHEAP_AT_NOON * 365)]), "column": "price"}
    case, key = office({"carrier.electricity.price": prices}), "carrier.electricity.price"
    table = sweep(case, {key: [0.24, [0.24] * 24]}, workers=1)
    assert table["npv"].tolist() == pytest.approx([simulate(each).summary["npv"] for each in (case, office())])


def test_a_series_that_cannot_take_the_level_says_so():
    table = sweep(office({"supply.cooling_cop": 4 * DAY}), {"supply.cooling_cop": [3, 0.4]}, workers=1)
    assert "at a mean of 0.4, the series has 0.2" in table["error"][1]


CREDIT = "skin.facade.replaces_cost_per_m2"


def test_what_costs_nothing_and_saves_money_ranks_first_by_irr(solskin_cli):
    arguments = (
        "sweep",
        example_cases()["office"],
        "--vary",
        f"{CREDIT}=100,300,460,600",
        "--rank-by",
        "irr",
        "--workers",
        1,
    )
    assert json.loads(solskin_cli(*arguments, "--json").stdout)["best"][CREDIT] == 600
    assert "so it has no IRR" in " ".join(solskin_cli(*arguments).stdout.split())
    table = sweep(office(), {CREDIT: [100, 300, 460, 600]}, rank_by="irr", workers=1)
    assert table[CREDIT].tolist() == [600, 460, 300, 100]
    search = optimize(office({"optimize": {"maximize": "irr", "bounds": {CREDIT: [100, 600]}}}), workers=1)
    assert search[CREDIT][0] == 600


def test_what_costs_nothing_but_loses_money_ranks_last_by_irr():
    vary = {"cost.maintenance_per_year": [50_000, 0, 10], CREDIT: [600, 100]}
    table = sweep(office(), vary, rank_by="irr", workers=1)
    assert table["cost.maintenance_per_year"].tolist() == [0, 10, 0, 10, 50_000, 50_000]
    assert percentiles(table, "irr")["p25"] is None


@pytest.mark.parametrize("figure", ["investment_per_m2", "gas_kwh", "store_loss_kwh", "pump_kwh", "stagnation_hours"])
def test_costs_fuels_and_losses_rank_lowest_first(figure):
    table = sweep(heater(), {"skin.field.area_m2": [3, 20, 8]}, rank_by=figure, workers=1)
    assert table[figure].is_monotonic_increasing
