"""What a plausible change of each default, one at a time, does to a run's NPV."""

from collections.abc import Iterator
from typing import NamedTuple

from solskin.appraisal.energies import Energies
from solskin.appraisal.finance import discounting
from solskin.appraisal.finance.cash_flow import CashFlow
from solskin.appraisal.first_year import price_variant
from solskin.case.declaration import Assumption
from solskin.case.dotted_keys import declaration_of
from solskin.case.loading import load_variants
from solskin.case.schema import Case
from solskin.case.tables.building import IdfBuilding
from solskin.simulation.method import Failure, Run, result_or_error, simulate_cases
from solskin.studies.native_estimate import native_case_for, scale_energies
from solskin.studies.varied_keys import is_physical
from solskin.system.results.outcome import Outcome


class SensitivityRange(NamedTuple):
    """The worst and the best that one default's plausible values do. Either may be the default itself."""

    key: str
    default: object
    worst: object
    npv_worst: float
    best: object
    npv_best: float
    flips: bool  # the verdict
    estimated: bool  # by a stand-in for the EnergyPlus model


class _Trial(NamedTuple):
    assumption: Assumption
    value: object


def _trials(run: Run) -> Iterator[_Trial]:
    for assumption in run.assumptions:
        plausible = declaration_of(assumption.key).plausible
        for value in dict.fromkeys(plausible(assumption.value)) if plausible else ():
            if value != assumption.value:
                yield _Trial(assumption, value)


def _variants(case: Case, trials: list[_Trial]) -> dict[_Trial, Case]:
    """A value that this case cannot take is no plausible one."""
    loaded = load_variants(case, [{trial.assumption.key: trial.value} for trial in trials])
    return {trial: variant for trial, variant in zip(trials, loaded, strict=True) if isinstance(variant, Case)}


def _simulated(variants: dict[_Trial, Case]) -> dict[_Trial, Energies]:
    found = simulate_cases(list(variants.values()), detail=False)
    return {
        trial: outcome.energies for trial, outcome in zip(variants, found, strict=True) if isinstance(outcome, Outcome)
    }


def _estimated(run: Run, trials: list[_Trial]) -> dict[_Trial, Energies]:
    stand_in = result_or_error(native_case_for, run)
    before = simulate_cases([stand_in], detail=False)[0] if isinstance(stand_in, Case) else None
    if not (isinstance(stand_in, Case) and isinstance(before, Outcome)):
        return {}
    # What a skin replaces acts only through the building's loads, and a fan's flow through its ventilation.
    after = _simulated(
        _variants(
            stand_in, [trial for trial in trials if not trial.assumption.key.endswith((".replaces", ".flow_m3_h_m2"))]
        )
    )
    return {trial: scale_energies(run.outcome.energies, before.energies, changed) for trial, changed in after.items()}


def npv_of(case: Case, energies: Energies) -> float:
    return float(
        discounting.npv(case.economics.discount_rate, CashFlow(price_variant(case, energies, {}).first_year).net)
    )


def sensitivity_ranges(run: Run) -> list[SensitivityRange]:
    """The widest first."""
    npv, in_model = run.summary["npv"], isinstance(run.case.building, IdfBuilding)
    if npv is None:
        return []
    variants = _variants(run.case, list(_trials(run)))
    physical = {trial: case for trial, case in variants.items() if is_physical(trial.assumption.key)}
    energies = {trial: run.outcome.energies for trial in variants if trial not in physical}
    energies |= _estimated(run, list(physical)) if in_model else _simulated(physical)
    tried: dict[Assumption, dict[object, float]] = {}
    for trial, own in energies.items():
        if not isinstance(changed := result_or_error(npv_of, variants[trial], own), Failure):
            tried.setdefault(trial.assumption, {trial.assumption.value: npv})[trial.value] = changed
    found = []
    for (key, default, _), npvs in tried.items():
        worst, best = min(npvs, key=npvs.__getitem__), max(npvs, key=npvs.__getitem__)
        flips = npvs[worst] < 0 <= npvs[best]
        found.append(
            SensitivityRange(key, default, worst, npvs[worst], best, npvs[best], flips, in_model and is_physical(key))
        )
    return sorted(found, key=lambda entry: entry.npv_worst - entry.npv_best)
