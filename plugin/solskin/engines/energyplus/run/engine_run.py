"""Starts and watches EnergyPlus runs, each in its own process and folder, and keeps references for reuse."""

import hashlib
import os
import pickle
import re
import shutil
import subprocess
import tempfile
import time
import weakref
from contextlib import suppress
from pathlib import Path
from typing import Self, TypeVar

import platformdirs

from solskin.engines.energyplus.installation import engine_command
from solskin.engines.energyplus.live import process
from solskin.engines.energyplus.live.coupling_spec import CouplingResults, CouplingSpec
from solskin.engines.energyplus.live.output_variables import HourlyMeans, VariableRequest
from solskin.engines.energyplus.model.idf_model import Model
from solskin.errors import SimulationError
from solskin.files.text import sha256
from solskin.progress import Progress

Left = TypeVar("Left", CouplingResults, HourlyMeans)
KEEP_FAILED = "SOLSKIN_KEEP_FAILED"  # an environment variable
_KEPT = 12  # references in the cache


def cache_folder(kind: str) -> Path:
    """Without a home folder, this is a path that cannot be written to, and so nothing is cached."""
    home = platformdirs.user_cache_dir("solskin") if os.path.expanduser("~") != "~" else os.devnull
    return Path(os.environ.get("SOLSKIN_CACHE") or home, kind)


def run_digest(model: Model, epw: str, *more: str) -> str:
    """Changes with anything that would change a run of this model."""
    parts = [model.text(), epw, model.source.engine.build, *map(sha256, model.files.values()), *more]
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()[:32]


class EngineRun:
    """One simulation of the model as it stands. Its folder lasts as long as this object, or until a failure."""

    def __init__(
        self,
        label: str,
        model: Model,
        epw: str,
        spec: CouplingSpec | VariableRequest | None = None,
        reusable: bool = False,
    ) -> None:
        self.label, self.model = label, model
        self.folder = Path(tempfile.mkdtemp(prefix=f"solskin-{label}-"))
        self._tidy = weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)
        self._process: subprocess.Popen[bytes] | None = None
        self._stored, self._watches = None, isinstance(spec, VariableRequest)
        if reusable:  # a watch changes nothing, so its run serves as the plain one
            coupled = [spec.digest()] if isinstance(spec, CouplingSpec) else []
            self._stored = cache_folder("references") / run_digest(model, epw, *coupled)
        self.reused = not self._watches and self._fetch()
        if self.reused:
            return
        for name, content in (("in.idf", model.text()), ("in.epw", epw)):
            (self.folder / name).write_text(content, encoding="utf-8")
        for name, source in model.files.items():
            shutil.copyfile(source, self.folder / name)
        if spec:
            (self.folder / process.SPEC_FILE).write_bytes(pickle.dumps(spec))
        run = engine_command(model.source.engine.library, "-w", "in.epw", "-d", ".", "in.idf")
        with (self.folder / "console.log").open("wb") as log:
            self._process = subprocess.Popen(run, cwd=self.folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        self.stop()
        if failure:  # whose traceback may hold this object for long
            self._tidy()

    def _fetch(self) -> bool:
        with suppress(OSError):
            if self._stored and (self._stored / "eplusout.mtr").is_file():
                shutil.copytree(self._stored, self.folder, dirs_exist_ok=True)
                os.utime(self._stored)
                return True
        return False

    def _store(self) -> None:
        """A cache that cannot be written costs only time."""
        if self._stored is None:
            return
        staging = self._stored.with_name(self.folder.name)
        with suppress(OSError):
            shutil.copytree(self.folder, staging, ignore=shutil.ignore_patterns(process.RESULTS_FILE))
            os.rename(staging, self._stored)
            for old in sorted(self._stored.parent.iterdir(), key=os.path.getmtime)[:-_KEPT]:
                gone = old.rename(old.with_name(f"{self.folder.name}-gone"))  # never seen half deleted
                shutil.rmtree(gone)
        shutil.rmtree(staging, ignore_errors=True)

    def share_done(self) -> float:
        with suppress(OSError, IndexError):
            return 1.0 if self._process is None else (self.folder / process.PROGRESS_FILE).read_bytes()[-1] / 100
        return 0.0

    def remark(self) -> str:
        if self.reused:
            return " (reused)"
        return " (compiling the physics, once)" * (
            not self.share_done() and (self.folder / process.COMPILING_FILE).exists()
        )

    def finished(self) -> bool:
        """Raises if the run has failed."""
        if self._process is None:
            return True
        status = self._process.poll()
        if status is None:
            return False
        self.stop()
        if status:
            raise self._failure(status)
        if self._stored and not self._watches:  # nothing is read from a reference's panels
            (self.folder / process.RESULTS_FILE).unlink(missing_ok=True)
        for name in (process.SPEC_FILE, process.PROGRESS_FILE, process.COMPILING_FILE):
            (self.folder / name).unlink(missing_ok=True)
        self._store()
        return True

    def stop(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()
            self._process = None

    def results(self, kind: type[Left], hours: int) -> Left:
        path = self.folder / process.RESULTS_FILE
        found = pickle.loads(path.read_bytes())
        assert isinstance(found, kind)
        path.unlink()
        if found.steps != (steps := hours * found.steps_per_hour):
            raise SimulationError(f"the skins saw {found.steps:,} zone steps, not {steps:,}.")
        return found

    def _text(self, name: str) -> str:
        path = self.folder / name
        return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""

    def site(self) -> tuple[float, float, float] | None:
        """The latitude, longitude and time zone that the engine used."""
        found = re.search(
            r"^ ?Site:Location,.*,([-\d.E]+),([-\d.E]+),([-\d.E]+)(,[^,\n]+){3}$", self._text("eplusout.eio"), re.M
        )
        return (float(found[1]), float(found[2]), float(found[3])) if found else None

    def severe(self) -> list[str]:
        pattern = r"\*\* +(?:Severe|Fatal) +\*\*.*(?:\n.*\*\* +~~~ +\*\*.*){0,2}"
        return [
            " ".join(re.sub(r"\*\* +~~~ +\*\*", "", found).split())
            for found in re.findall(pattern, self._text("eplusout.err"))
        ]

    def _failure(self, status: int) -> Exception:
        logs = f"To keep its folder and logs, set the environment variable {KEEP_FAILED} to 1."
        if os.environ.get(KEEP_FAILED, "0") not in ("", "0"):
            self._tidy.detach()
            logs = f"Its logs are in {self.folder}"
        if fault := self._text(process.FAULT_FILE).strip():
            return SimulationError(f"the coupling failed: {fault.splitlines()[-1]}. {logs}")
        severe = self.severe()
        lines = severe[:6] + severe[6:][-1:] or self._text("console.log").strip().splitlines()[-3:]
        said = "".join(f"\n  {line}" for line in lines) + f"\n{logs}"
        in_input = re.search("processing input|input processor|GetInput|GetSurfaceData", said)
        if in_input and self.model.source.is_of_other_version:
            return self.model.unreadable(said)
        return SimulationError(
            f"EnergyPlus stopped with status {status} in the {self.label} run of {self.model.label}:{said}"
        )


def wait_for_runs(runs: list[EngineRun], progress: Progress | None) -> None:
    while True:
        done = [run.finished() for run in runs]
        if progress:
            for run in runs:
                progress(f"EnergyPlus, {run.label}{run.remark()}", run.share_done())
        if all(done):
            return
        time.sleep(0.05)
