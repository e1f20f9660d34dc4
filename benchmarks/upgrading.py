"""What it costs to read a model of another version."""

from benchmarks.timing import Row, python, seconds, side_by_side
from validation.upgrades import models


def rows(folder):
    for name in ("old_version_9_0", max(models(), key=lambda name: models()[name].stat().st_size)):
        old, new = models()[name], folder / f"{name}.idf"
        python("-m", "solskin", "upgrade", old, "--out", new)
        listings = [lambda model=model: python("-m", "solskin", "surfaces", model) for model in (old, new)]
        upgraded, as_it_is = side_by_side(*listings, rounds=3)
        measured = f"`surfaces` {seconds(upgraded)}; of its copy for 25.2, {seconds(as_it_is)}"
        what = f"Upgrading {name}, of {old.stat().st_size / 1000:.0f} kB"
        yield Row(what, measured, f"{seconds(upgraded - as_it_is)} more", "2 s")
