"""Runs variants through the kernel, in batches, until their years repeat."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from solskin.constants import HOUR
from solskin.engines.native.envelope import WARM_UP_HOURS
from solskin.engines.native.kernel import run_time_loop
from solskin.simd.lanes import WIDTH
from solskin.system.batch import Batch, FieldAddress, VariantRecords
from solskin.system.climate import Climate
from solskin.system.results.readings import Readings

PERIODIC_TOLERANCE = 1e-3  # a year repeats when the stored heat changes by less than this share of the flow
MAX_YEARS = 40


@dataclass
class KernelJob:
    """One variant's records and climate for the kernel, and its readings once it has been run."""

    records: VariantRecords
    climate: Climate
    steps_per_hour: int
    traced: list[FieldAddress]
    readings: Readings | None = None


def run_jobs(jobs: Sequence[KernelJob]) -> None:
    """Run the jobs, in batches of those with the same climate and structure, and set their `readings`."""
    groups = defaultdict(list)
    for job in jobs:
        groups[job.climate, job.steps_per_hour, job.records.structure_key(), tuple(job.traced)].append(job)
    for group in groups.values():
        for start in range(0, len(group), WIDTH):
            _run_batch(group[start : start + WIDTH])


def _run_batch(jobs: Sequence[KernelJob]) -> None:
    outdoors, steps, traced = jobs[0].climate.outdoors, jobs[0].steps_per_hour, jobs[0].traced
    batch = Batch([job.records for job in jobs])
    hourly = batch.make_hourly_transfer(len(outdoors), traced)
    run_time_loop(batch.parts, hourly, outdoors, len(outdoors) - WARM_UP_HOURS, steps, HOUR / steps)
    after = batch.copy_records()
    for year in range(1, MAX_YEARS + 1):
        batch.reset_peak_temps()
        run_time_loop(batch.parts, hourly, outdoors, 0, steps, HOUR / steps)
        before, after = after, batch.copy_records()
        # Each variant keeps its own first periodic year, so its result does not depend on its batch.
        for job, readings in zip(jobs, Readings.split_batch(traced, hourly.trace, before, after, steps), strict=True):
            if job.readings is None and (year == MAX_YEARS or not readings.balance.drift > PERIODIC_TOLERANCE):
                job.readings = readings
        if all(job.readings for job in jobs):
            return
        hourly = hourly._replace(trace=hourly.trace.copy())
