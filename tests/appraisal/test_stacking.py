import numpy as np
import pytest

from solskin import load_case, simulate
from solskin.appraisal.account import keep_books
from solskin.appraisal.appraise import appraise
from solskin.appraisal.stacking import shape_of, stacked
from solskin.case.loading import load_variants
from tests.samples import FREE_PV, heater

MIXED = {"skin.pv": FREE_PV, "cost.replacements": [{"every_years": 10, "cost": 500}]}


def test_a_stack_of_accounts_is_appraised_as_each_is_alone():
    changes = [{"skin.field.area_m2": 4.0 + n, "economics.discount_rate": 0.02 * n} for n in range(4)]
    cases = load_variants(heater(MIXED), changes)
    accounts = [keep_books(case, simulate(case)._run.outcome.energies).account for case in cases]
    assert len(set(map(shape_of, accounts))) == 1
    together = appraise(stacked(accounts)).figures
    for row, account in enumerate(accounts):
        for key, alone in appraise(account).figures.items():
            assert np.broadcast_to(together[key], 4)[row] == pytest.approx(alone, rel=1e-12, nan_ok=True), key


def test_another_life_or_another_schedule_is_another_shape():
    tables = [
        heater(MIXED | change) for change in ({}, {"economics.years": 20}, {"cost.replacements.0.every_years": 9})
    ]
    assert len({shape_of([case.economics, case.cost]) for case in tables}) == 3


def test_variants_share_the_tables_that_they_change_alike():
    changes = [{"store.volume_m3": volume, "skin.field.area_m2": area} for volume in (0.2, 0.4) for area in (3, -1, 5)]
    variants = load_variants(heater(), changes)
    assert variants[0].store is variants[2].store
    assert variants[0].skin["field"] is variants[3].skin["field"]
    assert "skin.field.area_m2" in str(variants[4])
    assert variants[5] == load_case(heater(), changes[5])
