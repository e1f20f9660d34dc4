"""All that screening knows of one model in one weather: from a reference run and a calibration run, or the cache."""

import hashlib
import os
import pickle
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

from solskin import __version__
from solskin.case.declaration import Assumption
from solskin.case.fields import not_none
from solskin.case.schema import Case
from solskin.case.tables.building import IdfBuilding
from solskin.engines.energyplus.edits.cladding import clad_surfaces
from solskin.engines.energyplus.engine import run_warnings
from solskin.engines.energyplus.live.output_variables import HourlyMeans
from solskin.engines.energyplus.model.building_shell import shell_of
from solskin.engines.energyplus.model.geometry import Geometry, HostSurfaces
from solskin.engines.energyplus.model.heating_equipment import Heaters
from solskin.engines.energyplus.run.checks import model_warnings
from solskin.engines.energyplus.run.engine_run import EngineRun, cache_folder, run_digest, wait_for_runs
from solskin.engines.energyplus.run.meters import Meters, named_fuels
from solskin.engines.energyplus.run.preparing import OpenedModel, albedos_of, coupling_spec_for, open_model, shading_for
from solskin.engines.native.periodic_years import run_jobs
from solskin.engines.screening.excitation import design_day_patch, randomly_heated_walls
from solskin.engines.screening.reference_year import ReferenceYear, read_reference_year, variables_to_record
from solskin.engines.screening.response import MeterResponse, MetersAndSizes, fit_response
from solskin.engines.screening.stepping import (
    ByName,
    ByPath,
    add_bare_walls,
    engines_climate,
    extra_heat,
    job_with_walls,
)
from solskin.engines.screening.walls import Construction, read_constructions
from solskin.engines.screening.zone_sizing import read_zone_sizing
from solskin.progress import Progress
from solskin.scene.geometry.shell import Shell
from solskin.scene.layout.placement import Patch
from solskin.simd.compiling import SOURCE_DIGEST
from solskin.system.climate import WindProfile

_KEPT = 24  # in the cache


@dataclass(eq=False)
class Calibration:
    """What the two runs gave."""

    survey: ReferenceYear
    meters: Meters  # of the reference
    bare_heat: ByName  # W/m² from each wall into its room
    response: MeterResponse
    obstacles: dict[str, str]  # why a surface cannot be screened
    notes: list[str]


@dataclass(eq=False)
class Surrogate:
    """It stands in for the model, which a variant then need not read."""

    calibrated: Calibration
    hosts: HostSurfaces
    shell: Shell
    wind: WindProfile
    albedos: tuple[float, ...]
    first_weekday: int | None
    heaters: Heaters
    notes: dict[bool, list[str]]  # by whether a store heats the rooms
    assumed: tuple[Assumption, ...]


def _metered(run: EngineRun, hours: int) -> MetersAndSizes:
    meters = Meters(hours)
    meters.read(run.folder / "eplusout.mtr", hours)
    return MetersAndSizes(meters, read_zone_sizing(run.folder))


def _heat_flows(
    opened: OpenedModel, builds: dict[str, Construction], survey: ReferenceYear, patches: list[Patch]
) -> tuple[ByName, ByPath]:
    """Through the bare walls, and what the calibration adds. Its walls go through the same kernel as any variant's."""
    climate = engines_climate(opened.climate, survey, own_albedo=False)
    job = job_with_walls(
        randomly_heated_walls(patches, builds, opened.climate, opened.bare.wind), patches, (), survey, climate
    )
    places = add_bare_walls(job, survey)
    run_jobs([job] if patches else [])
    bare = {name: not_none(job.readings).traces[place].copy() for name, place in places.items()}
    return bare, extra_heat(job, patches, bare)


def _learn(case: Case, opened: OpenedModel, copy: Geometry, progress: Progress | None) -> Calibration:
    climate, hours, bare, epw, heaters, _ = opened
    with ExitStack() as running:
        builds, obstacles = read_constructions(opened.another_copy())
        watch = variables_to_record(bare, builds, heaters.draws, hours)
        reference = running.enter_context(EngineRun("reference", bare.model, epw, watch, reusable=True))
        coupled = clad_surfaces(
            copy, [design_day_patch(host) for host in copy.hosts.free if host.name in builds], (), []
        )
        patches = [piece.patch for piece in coupled]
        spec = coupling_spec_for(case, climate, coupled, randomly_heated_walls(patches, builds, climate, copy.wind))
        calibration = running.enter_context(EngineRun("calibration", copy.model, epw, spec if patches else None))
        wait_for_runs([reference, calibration], progress)

    survey = read_reference_year(reference.results(HourlyMeans, hours).means, bare, builds, heaters.draws)
    before, after = (_metered(run, hours) for run in (reference, calibration))
    bare_heat, extra = _heat_flows(opened, builds, survey, patches)
    response = fit_response(survey, before, after, extra)
    if variables := heaters.variables():
        before.meters.read(reference.folder / "eplusout.eso", hours, variables)
    return Calibration(
        survey, before.meters, bare_heat, response, obstacles, list(run_warnings(climate.weather, reference))
    )


def _cached_at(opened: OpenedModel) -> Path:
    code = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))
    return cache_folder("calibrations") / run_digest(
        opened.bare.model, opened.epw, __version__, SOURCE_DIGEST, code.hexdigest()
    )


def _fetch(path: Path) -> Calibration | None:
    try:
        calibrated: Calibration = pickle.loads(path.read_bytes())
    except Exception:  # a damaged pickle raises all kinds, and like a missing one it costs only time
        return None
    with suppress(OSError):
        os.utime(path)
    return calibrated


def _store(path: Path, calibrated: Calibration) -> None:
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        staging = path.with_suffix(f".{os.getpid()}")
        staging.write_bytes(pickle.dumps(calibrated))
        os.replace(staging, path)
        for old in sorted(path.parent.iterdir(), key=os.path.getmtime)[:-_KEPT]:
            old.unlink()


def surrogate_of(case: Case, building: IdfBuilding, progress: Progress | None = None) -> Surrogate:
    """It depends on the case's model, weather and surroundings, and not on its skins."""
    opened = open_model(not_none(case.weather), building)
    bare, copy, notes = opened.bare, opened.another_copy(), opened.notes
    named_fuels(case, bare.model)  # refuses a fuel without a carrier, before the runs
    shell, albedos = shell_of(bare), albedos_of(bare.model)
    if scene := shading_for(
        case.model_copy(update={"skin": {}}), shell, [], opened.climate, albedos, []
    ).reference.scene:
        from solskin.engines.energyplus.edits.surroundings import add_shading_surfaces

        notes += add_shading_surfaces([bare, copy], not_none(case.surroundings), scene)

    path = _cached_at(opened)
    if (calibrated := _fetch(path)) is None:
        _store(path, calibrated := _learn(case, opened, copy, progress))
    elif progress:
        progress("EnergyPlus, calibration (reused)", 1.0)
    by_use = {heats: [*notes, *model_warnings(bare.model, True, heats), *calibrated.notes] for heats in (False, True)}
    weekday, assumed = opened.climate.first_weekday, bare.model.source.assumed
    return Surrogate(calibrated, bare.hosts, shell, bare.wind, albedos, weekday, opened.heaters, by_use, assumed)
