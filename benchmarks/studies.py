"""Sweeps of variants that all differ physically."""

import numpy as np

from benchmarks.single_runs import energyplus_box, sam_year
from benchmarks.timing import Row, peak_megabytes, seconds, side_by_side, timings
from solskin import sweep
from solskin.case.loading import dump_case
from solskin.engines.native.engine import clear_caches
from validation.box import PV, box_case
from validation.sam import water_heater

SKINS = {"skin.facade.gap_m": (0.02, 0.2), "skin.facade.efficiency": (0.1, 0.22)}
BUILDINGS = {"building.rotation_deg": (-40, 40), "building.wall.0.thickness_m": (0.1, 0.2)}
HEATERS = {"skin.field.area_m2": (3, 10), "store.volume_m3": (0.15, 0.6)}


def grid(case, spans, counts=(32, 32), workers=1):
    def run():
        clear_caches()
        vary = {key: np.linspace(*span, count) for (key, span), count in zip(spans.items(), counts, strict=True)}
        assert sweep(case, vary, workers=workers)["error"].isna().all()

    return run


def rows(folder):
    box, engine = box_case(skin=PV), energyplus_box(folder)
    # On shared cores these ratios scatter more than the others, so their spread is given.
    one, walls, theirs = np.array(timings(grid(box, SKINS), grid(box, BUILDINGS), engine, rounds=25))
    for what, taken, target in (("skins", one, "1/500"), ("buildings, each with its own reference", walls, "1/300")):
        low, median, high = np.percentile(1024 * theirs / taken, [0, 50, 100])
        measured = f"{seconds(taken.min() / 1024)} each; EnergyPlus {seconds(theirs.min())}"
        best = 1024 * theirs.min() / taken.min()
        ratio = f"1/{best:.0f}; by round 1/{low:.0f} to 1/{high:.0f}, median 1/{median:.0f}"
        yield Row(f"1,024 PV boxes with different {what}", measured, ratio, target)

    for side, rounds in ((32, 15), (64, 5)):
        by_cores = (grid(box, SKINS, (side, side), workers) for workers in (1, 2))
        one, two = np.array(timings(*by_cores, rounds=rounds))
        low, median, high = np.percentile(one / two, [0, 50, 100])
        measured = f"best {seconds(two.min())}; {seconds(one.min())}"
        ratio = f"{one.min() / two.min():.2f} times faster; by round {low:.2f} to {high:.2f}, median {median:.2f}"
        yield Row(f"Two cores against one, {side**2:,} variants", measured, ratio, "1.7")

    ours, theirs = side_by_side(grid(water_heater(), HEATERS), sam_year)
    measured = f"{seconds(ours / 1024)} each; SAM {seconds(theirs)}"
    yield Row("1,024 water heaters", measured, f"1/{1024 * theirs / ours:.0f}", "1/10")

    few, many = side_by_side(grid(box, SKINS, (10, 100)), grid(box, SKINS, (100, 100)), rounds=1)
    yield Row(
        "10,000 variants against 1,000", f"{seconds(many)}; {seconds(few)}", f"{many / few:.1f} times as long", "10"
    )

    path = folder / "large.toml"
    ranges = {
        key: {"from": low, "to": high, "count": n}
        for (key, (low, high)), n in zip(SKINS.items(), (250, 400), strict=True)
    }
    path.write_text(dump_case(box.model_dump(exclude_unset=True) | {"sweep": ranges}))
    peak = peak_megabytes("-m", "solskin", "sweep", path, "--workers", 1, "--out", folder / "large")
    yield Row("100,000 variants, written out", f"{peak:.0f} MB", "", "1,000 MB")
