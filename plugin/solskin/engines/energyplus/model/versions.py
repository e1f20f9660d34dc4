"""Brings a model to its engine's version, or says what to install."""

from dataclasses import replace

from solskin.engines.energyplus.installation import Version, dotted, transition_programs
from solskin.engines.energyplus.model import idd
from solskin.engines.energyplus.model.auxiliary_programs import run_program
from solskin.engines.energyplus.model.source import Source, install_hint
from solskin.engines.energyplus.model.upgrade import by_rules
from solskin.engines.energyplus.model.upgrade.steps import FIRST_VERSION, LAST_VERSION
from solskin.errors import InputError


def idd_for_version(source: Source, version: Version) -> idd.IddClasses:
    """Give a version's IDD classes. Raise InputError if it is neither the engine's version nor a published one."""
    if version == source.engine.version:
        return idd.read_engine_idd(source.engine.library)
    if (classes := idd.published_idd(version)) is None:
        raise InputError(f"solskin does not know the fields of {dotted(version)}")
    return classes


def _upgrade_by_transition(source: Source, start: Version, end: Version) -> Source | None:
    """Upgrade a model with EnergyPlus's Transition programs. None unless one is installed for every step."""
    text, programs = source.text, transition_programs(start, end, source.engine)
    for program in programs:
        tables = {path.name: path for pattern in ("*.idd", "*.csv") for path in program.parent.glob(pattern)}
        text = run_program(program.stem, [program, "in.idf"], {**tables, "in.idf": text}, "in.idfnew")
    note = f"EnergyPlus's Transition programs took a copy of the model from version {dotted(start)} to {dotted(end)}."
    return replace(source, text=text, version=end, notes=(*source.notes, note)) if programs else None


def _upgrade_by_rules(source: Source, start: Version, end: Version) -> Source:
    """Upgrade a model by the rules in `upgrade/steps.py`, and note each change that may move results."""
    text, changes = by_rules.upgrade_idf_text(
        source.text, start, end, idd_for_version(source, start), idd_for_version(source, end)
    )
    notes = [
        f"A copy of the model was upgraded from version {dotted(start)} to {dotted(end)}, whose results can differ "
        "from the older engine's.",
        *(f"This may move results. For {one.version}, {one}." for one in changes if one.may_move_results),
    ]
    return replace(source, text=text, version=end, notes=(*source.notes, *notes), changes=tuple(changes))


def _accept_unchanged(source: Source, version: Version) -> Source:
    """Accept a model that no rule can bring to the engine's version, if its objects are the same in both."""
    engine = source.engine.version
    low, high = sorted((version, engine))
    try:
        old, new = idd_for_version(source, low), idd_for_version(source, high)
        differing = by_rules.differing_objects(source.text, low, high, old, new)
    except InputError:
        differing = ["what it holds"]
    if differing:
        raise InputError(f"{differing[0]} may mean something else there")
    note = (
        f"The model is of version {dotted(version)}, and runs on EnergyPlus {dotted(engine)}, where its objects have "
        f"the same fields. For the results of its own version, {install_hint(version)}."
    )
    return replace(source, notes=(*source.notes, note))


def to_engine_version(source: Source) -> Source:
    """Bring a model to its engine's version, or raise InputError with the cause.

    The tables of rules serve from 9.0 to 25.2, and EnergyPlus's Transition programs before and after.
    """
    stated, engine = source.version or source.engine.version, source.engine.version
    if stated > engine:
        return _accept_unchanged(source, stated)
    source = replace(source, upgraded_from=stated)
    if stated < FIRST_VERSION:
        if (early := _upgrade_by_transition(source, stated, FIRST_VERSION)) is None:
            raise InputError(
                f"solskin upgrades models from {dotted(FIRST_VERSION)} on. Take it that far with EnergyPlus's "
                "IDFVersionUpdater, or put the Transition programs for its version into that folder of an installation"
            )
        source = early
    if (start := max(stated, FIRST_VERSION)) < (end := min(engine, LAST_VERSION)):
        source = _upgrade_by_rules(source, start, end)
    if (reached := max(stated, end)) < engine:
        source = _upgrade_by_transition(source, reached, engine) or _accept_unchanged(source, reached)
    return source
