"""Takes an IDF through the tables of rules, and lists what they changed."""

from collections import defaultdict
from typing import NamedTuple

from solskin.engines.energyplus.installation import Version, dotted
from solskin.engines.energyplus.model.idd import IddClasses
from solskin.engines.energyplus.model.upgrade.document import Document
from solskin.engines.energyplus.model.upgrade.steps import STEPS


class Change(NamedTuple):
    """One edit, and all the objects of a class that had it."""

    version: str  # that asked for it
    object_class: str
    objects: list[str]  # their names
    what: str
    may_move_results: bool

    def __str__(self) -> str:
        first, *others = self.objects
        which = f"{self.object_class} {first!r}" if first else self.object_class
        return f"{which}{f' and {len(others)} more' if others else ''}: {self.what}"


def apply_version_rules(document: Document, start: Version, end: Version) -> list[Change]:
    """Apply the rules of each version after `start` and up to `end`, in place, and list the changes."""
    edited = defaultdict(list)
    for version in (version for version in STEPS if start < version <= end):
        for rule in STEPS[version]:
            for item in document.of(rule.classes):
                kind = item.kind
                for edit in dict.fromkeys(rule.apply(item, document)):
                    edited[dotted(version), kind, edit].append(item["name"])
    return [Change(version, kind, names, *edit) for (version, kind, edit), names in edited.items()]


def upgrade_idf_text(
    text: str, start: Version, end: Version, old: IddClasses, new: IddClasses
) -> tuple[str, list[Change]]:
    """Give an IDF's upgraded text and the changes. Raise InputError for an object that cannot be carried over."""
    document = Document(text, old)
    changes = apply_version_rules(document, start, end)
    for item in document.of("Version"):
        item.fields["version_identifier"] = dotted(end)
    return document.to_idf_text(new), changes


def differing_objects(text: str, start: Version, end: Version, old: IddClasses, new: IddClasses) -> list[str]:
    """Name the objects that would not mean the same to the engines of two versions."""
    document = Document(text, old)
    apply_version_rules(document, start, end)
    return list(map(str, document.changed_objects(new)))
