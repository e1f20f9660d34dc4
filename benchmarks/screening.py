"""Screened studies of the DOE small office, as commands, from an empty cache to the written report."""

import os
import time

from benchmarks.timing import Row, python, seconds
from solskin.case.loading import dump_case
from validation.box import plain_run
from validation.doe import small_office


def rows(folder):
    idf = small_office(folder)
    skin = {"kind": "pv", "on": "south", "cost_per_m2": 350, "replaces": "nothing"}
    sweep = {
        "skin.a.on": ["east", "south", "west", "roof", ["east", "south", "west"]],
        "skin.a.gap_m": [0, 0.03, 0.06, 0.1],
    }
    sweep["skin.a.coverage"] = {"from": 0.2, "to": 1, "count": 5}
    keys = {"weather": "sample:chicago", "building": {"idf": str(idf)}, "skin": {"a": skin}}

    def timed(action, *arguments, **options):
        began = time.perf_counter()
        action(*arguments, **options)
        return time.perf_counter() - began

    def study(efficiencies, cache):
        varied = sweep | {"skin.a.efficiency": {"from": 0.12, "to": 0.22, "count": efficiencies}}
        (folder / "study.toml").write_text(dump_case(keys | {"sweep": varied}), encoding="utf-8")
        arguments = ("sweep", "study.toml", "--screen", "--out", f"{cache}-{efficiencies}")
        return timed(
            python, "-m", "solskin", *arguments, cwd=folder, env=os.environ | {"SOLSKIN_CACHE": str(folder / cache)}
        )

    plain = timed(plain_run, idf, "sample:chicago", folder)
    for what, efficiencies, cache, target in (
        ("1,000 screened variants, 3 of them confirmed", 10, "first", "6"),
        ("1,100 more, from the cache", 11, "first", ""),
        ("10,000, from an empty cache", 100, "second", "12"),
    ):
        ours, before, plain = study(efficiencies, cache), plain, timed(plain_run, idf, "sample:chicago", folder)
        theirs = min(before, plain)
        yield Row(what, f"{seconds(ours)}; one plain run {seconds(theirs)}", f"{ours / theirs:.1f} runs", target)
