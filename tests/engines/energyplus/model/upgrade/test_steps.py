"""The tables of rules, held against EnergyPlus's published schemas."""

from fnmatch import fnmatchcase
from itertools import islice, pairwise

import pytest

from solskin import InputError
from solskin.engines.energyplus.installation import dotted
from solskin.engines.energyplus.model.idd import published_idd
from solskin.engines.energyplus.model.upgrade import rules
from solskin.engines.energyplus.model.upgrade.by_rules import apply_version_rules
from solskin.engines.energyplus.model.upgrade.document import Document, field_keys
from solskin.engines.energyplus.model.upgrade.steps import FIRST_VERSION, STEPS

# Choices with no successor. An object that has one is refused by name.
GONE = {("OtherEquipment", "Water"), ("ZoneHVAC:EquipmentList", "AirTerminal:SingleDuct:Uncontrolled")}
GONE |= {("ZoneHVAC:TerminalUnit:VariableRefrigerantFlow", "Fan:VariableVolume")}  # these two go with their objects
each_step = pytest.mark.parametrize(("start", "end"), list(pairwise([FIRST_VERSION, *STEPS])), ids=dotted)


def covering(step, name):
    return [rule for rule in step if any(fnmatchcase(name.lower(), own) for own in rule.classes.lower().split())]


def declared(step, name, key, *kinds):
    return any(isinstance(rule, kinds) and rules.key_matches(key, rule.keys) for rule in covering(step, name))


def two_groups(kind):
    count = len(kind.fixed) + 2 * len(kind.group)
    return {key: kind.field_at(position) for position, key in enumerate(islice(field_keys(kind), count), 1)}


def carried(kind, values, start, end):
    """The objects that one object becomes, itself first."""
    document = Document("", {})
    item = document.add(kind.name, dict(values))
    apply_version_rules(document, start, end)
    return [item, *(other for other in document.of("*") if other is not item)]


def faults_of(old, start, end):
    """Fill every field with a number of its own, and follow each through the step."""
    step, new_classes, fields = STEPS[end], published_idd(end), two_groups(old)
    marks = {key: str(1000 + index) for index, key in enumerate(fields)}
    try:
        item, *others = made = carried(old, marks, start, end)
    except InputError:  # a refusal, which for a table is of the file that a mark seems to name
        return
    is_computed = any(isinstance(rule, rules.Rewritten) for rule in covering(step, old.name))  # see test_rewrites.py
    for one in made:
        if (kind := new_classes.get(one.kind.lower())) is None:
            yield "its class is gone"
            return
        places = {field.key for field in kind.fixed + kind.group}
        yield from (f"{key} has no place" for key in one.fields if key.partition("#")[0] not in places)
    new = two_groups(new_classes[item.kind.lower()])
    now_at = {value: key for key, value in item.fields.items()}
    for key, mark in marks.items():
        is_elsewhere = any(mark in other.fields.values() for other in others)
        is_reworded = key in item.fields and declared(step, old.name, key, rules.RenamedChoices)
        if not (
            mark in now_at
            or is_elsewhere
            or is_reworded
            or is_computed
            or declared(step, old.name, key, rules.RemovedFields)
        ):
            yield f"{key} is lost"
        if after := new.get(now_at.get(mark)):
            yield from faults_of_field(old, key, fields[key], now_at[mark], after, start, end)
    last = max((index for index, key in enumerate(new) if key in item.fields), default=0)
    for index, (key, field) in enumerate(new.items()):
        is_optional_tail = index > last and not field.is_required
        if not (key in item.fields or is_optional_tail or declared(step, old.name, key, rules.AddedFields)):
            yield f"{key} is new"


def faults_of_field(old, key, before, new_key, after, start, end):
    def becomes(value):
        return carried(old, {key: str(value)}, start, end)[0][new_key]

    is_same = before.default in (None, after.default) or str(before.default).lower() == str(after.default).lower()
    is_settled = declared(STEPS[end], old.name, new_key, rules.FilledBlanks, rules.NewDefault)
    if not (is_same or is_settled or becomes(before.default) == after.default):
        yield f"{key} has a new default"
    offered = {str(choice).lower() for choice in after.choices}
    for choice in filter(None, before.choices) if offered else ():
        if not (str(choice).lower() in offered or (old.name, choice) in GONE or becomes(choice).lower() in offered):
            yield f"{key} no longer takes {choice}"


@each_step
def test_every_class_whose_schema_changes_has_a_rule_or_a_refusal(start, end):
    old, new, faults = published_idd(start), published_idd(end), {}
    for name, kind in old.items():
        if name != "version" and (kind != new.get(name) or covering(STEPS[end], name)):
            faults[kind.name] = list(faults_of(kind, start, end))
    assert {name: found for name, found in faults.items() if found} == {}


@each_step
def test_every_rule_names_classes_that_exist(start, end):
    names = [*published_idd(start), *published_idd(end)]
    for rule in STEPS[end]:
        assert any(covering([rule], name) for name in names), rule


@pytest.mark.parametrize("name", ["Wall:Detailed", "Lights", "Sizing:System", "AirLoopHVAC:OutdoorAirSystem"])
def test_the_walk_finds_a_missing_rule(name, monkeypatch):
    """A new field, a renamed one, a renamed choice and a lost field."""
    monkeypatch.setitem(STEPS, (9, 6), ())
    assert list(faults_of(published_idd((9, 5))[name.lower()], (9, 5), (9, 6)))
