"""What a tariff and a battery add to a study."""

from benchmarks.studies import SKINS, grid
from benchmarks.timing import Row, seconds, side_by_side
from solskin import load_case, monte_carlo
from validation.box import PV, box_case
from validation.sam_bills import random_record

UNCERTAIN = {
    "skin.facade.cost_per_m2": {"triangular": [280, 350, 450]},
    "carrier.electricity.export_price": {"uniform": [0.03, 0.1]},
    "carrier.electricity.escalation": {"uniform": [-0.01, 0.02]},
    "economics.pv_degradation": {"uniform": [0.003, 0.01]},
    "economics.discount_rate": {"uniform": [0.02, 0.06]},
}


def rows(_):
    plain = load_case(box_case(skin=PV), {"uncertainty": UNCERTAIN, "supply.base_load_kw": 0.4})
    billed = load_case(plain, {"carrier.electricity.tariff": random_record(1), "battery.capacity_kwh": 8})
    ours, without = side_by_side(grid(billed, SKINS, (8, 32)), grid(plain, SKINS, (8, 32)), rounds=9)
    measured = f"{seconds(ours / 256)}; without {seconds(without / 256)}"
    yield Row(
        "A variant with a tiered tariff and a battery", measured, f"{seconds((ours - without) / 256)} more", "1 ms"
    )

    ours, without = side_by_side(*(lambda case=case: monte_carlo(case, workers=1) for case in (billed, plain)))
    measured = f"{seconds(ours)}; without {seconds(without)}"
    yield Row("10,000 economic draws with them", measured, f"{ours / without:.1f} times as long", "10")
