"""One year of a PV box, and of a water heater."""

from benchmarks.timing import Row, peak_megabytes, python, seconds, side_by_side
from solskin import simulate
from solskin.case.loading import dump_case
from solskin.engines.native.engine import clear_caches
from validation.box import PV, box_case, box_idf, plain_run
from validation.sam import sam_heater, water_heater


def energyplus_box(folder):
    idf = folder / "box.idf"
    idf.write_text(box_idf(box_case()))
    return lambda: plain_run(idf, "sample:miami", folder)


def sam_year():
    sam_heater("sample:chicago").execute()


def rows(folder):
    box, heater = box_case(skin=PV), water_heater()

    def years(case, count=10):
        for _ in range(count):
            clear_caches()
            simulate(case)

    ours, theirs = side_by_side(lambda: years(box), energyplus_box(folder), rounds=9)
    measured = f"{seconds(ours / 10)}; two EnergyPlus runs {seconds(2 * theirs)}"
    yield Row("PV box, reference and variant", measured, f"{20 * theirs / ours:.0f} times faster", "50")

    ours, theirs = side_by_side(lambda: years(heater), sam_year, rounds=9)
    yield Row(
        "Water heater", f"{seconds(ours / 10)}; SAM {seconds(theirs)}", f"{10 * theirs / ours:.1f} times faster", "3"
    )

    path = folder / "box.toml"
    path.write_text(dump_case(box.model_dump(exclude_unset=True)))
    run = ("-m", "solskin", "run", path)
    ours, written, pvlib = side_by_side(
        lambda: python(*run), lambda: python(*run, "--out", folder / "out"), lambda: python("-c", "import pvlib")
    )
    measured = f"{seconds(ours)} and {peak_megabytes(*run):.0f} MB; `import pvlib` {seconds(pvlib)}"
    yield Row("`solskin run` of the box", measured, f"{ours / pvlib:.2f} times as long", "2.5; 500 MB")
    measured = f"{seconds(written - ours)} more; report {(folder / 'out' / 'report.html').stat().st_size / 1e6:.1f} MB"
    yield Row("Its `--out`", measured, f"{written / ours - 1:.2f} of the rest", "1; 8 MB")
