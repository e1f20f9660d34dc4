"""What attaching to the DOE small office costs."""

import os
import tempfile
import time

from benchmarks.timing import Row, python, seconds, side_by_side
from solskin import load_case, simulate
from validation.box import plain_run
from validation.doe import small_office


def rows(folder):
    idf = small_office(folder)

    def attach():
        cache = {"SOLSKIN_CACHE": tempfile.mkdtemp(dir=folder)}  # so that the reference runs too
        arguments = ("attach", idf, "--weather", "sample:chicago", "--on", "south")
        python("-m", "solskin", *arguments, cwd=folder, env=os.environ | cache)

    def plain():
        plain_run(idf, "sample:chicago", folder)

    ours, theirs = side_by_side(attach, plain, rounds=3)
    measured = f"{seconds(ours)}; one plain run {seconds(theirs)}"
    yield Row("`solskin attach`, both runs", measured, f"{ours / theirs:.2f} times as long", "1.3")

    skin = {"kind": "pv", "on": ["north", "east", "south", "west"]}
    case = load_case({"weather": "sample:chicago", "building": {"idf": idf}, "skin": {"all": skin}})
    spans = []

    def clad():
        """With the reference reused, from the start of the variant's process to its end."""
        calls = []
        simulate(case, progress=lambda *_: calls.append(time.perf_counter()))
        spans.append(calls[-1] - calls[0])

    _, theirs = side_by_side(clad, plain, rounds=3)
    ours = min(spans[1:])
    measured = f"{seconds(ours)}; plain {seconds(theirs)}"
    yield Row("The variant's run, every wall clad", measured, f"{ours / theirs - 1:+.0%}", "+20%")
