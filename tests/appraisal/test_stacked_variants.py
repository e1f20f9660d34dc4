from typing import NamedTuple

import numpy as np
import pytest

from solskin import load_case, simulate
from solskin.appraisal.appraise import appraise
from solskin.appraisal.stacked_variants import stack_group, stackable_groups
from solskin.case.loading import load_variants
from solskin.case.tables.economics import Economics
from tests.samples import FREE_PV, heater

MIXED = {"skin.pv": FREE_PV, "cost.replacements": [{"every_years": 10, "cost": 500}]}


def test_a_stack_of_accounts_is_appraised_as_each_is_alone():
    changes = [{"skin.field.area_m2": 4.0 + n, "economics.discount_rate": 0.02 * n} for n in range(4)]
    cases = load_variants(heater(MIXED), changes)
    accounts = [simulate(case)._run.priced.first_year for case in cases]
    assert stackable_groups(accounts) == [[0, 1, 2, 3]]
    together = appraise(stack_group(accounts)).figures
    for row, account in enumerate(accounts):
        for key, alone in appraise(account).figures.items():
            assert np.broadcast_to(together[key], 4)[row] == pytest.approx(alone, rel=1e-12, nan_ok=True), key


def test_another_life_or_another_schedule_is_another_shape():
    tables = [
        heater(MIXED | change) for change in ({}, {"economics.years": 20}, {"cost.replacements.0.every_years": 9})
    ]
    assert len(stackable_groups([[case.economics, case.cost] for case in tables])) == 3


def test_variants_share_the_tables_that_they_change_alike():
    changes = [{"store.volume_m3": volume, "skin.field.area_m2": area} for volume in (0.2, 0.4) for area in (3, -1, 5)]
    variants = load_variants(heater(), changes)
    assert variants[0].store is variants[2].store
    assert variants[0].skin["field"] is variants[3].skin["field"]
    assert "skin.field.area_m2" in str(variants[4])
    assert variants[5] == load_case(heater(), changes[5])


class Entry(NamedTuple):
    terms: Economics
    figures: dict
    streams: list


def entry(rate=0.03, years=20, streams=(1.0,), **figures):
    return Entry(Economics(discount_rate=rate, years=years), {"npv": 1.0, "name": "a", **figures}, list(streams))


def test_only_what_differs_in_nothing_but_numbers_is_stacked():
    entries = [
        entry(),
        entry(years=25),
        entry(rate=0.05, npv=np.float64(2), streams=[3.0]),
        entry(name="b"),
        entry(irr=0.1),
        entry(streams=[1.0, 2.0]),
        entry(npv=None),
        entry(years=25, name="b"),
        entry(years=25, npv=7.0),
    ]
    assert sorted(stackable_groups(entries)) == [[0, 2], [1, 8], [3], [4], [5], [6], [7]]
    assert stackable_groups([]) == []


def test_the_numbers_that_differ_become_arrays_in_their_places():
    both = stack_group([entry(), entry(rate=0.05, npv=2.0, streams=[3.0])])
    assert both.terms.discount_rate.tolist() == [0.03, 0.05]
    assert both.figures["npv"].tolist() == [1, 2]
    assert both.streams[0].tolist() == [1, 3]
    assert (both.terms.years, both.figures["name"]) == (20, "a")
