"""Keeps the meaning of the objects that name a wall, once the wall is clad or split."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from solskin.engines.energyplus.edits.reference_rules import RULES, WALL_LISTS, Rule
from solskin.engines.energyplus.edits.solar_settings import shading_method
from solskin.engines.energyplus.model import idd
from solskin.engines.energyplus.model.idf_model import Model
from solskin.engines.energyplus.model.idf_text import Fields
from solskin.errors import InputError

_WHOLE_OR_NONE = "Cover all of it, or split it in the model and cover one part."


class WallPiece(NamedTuple):
    """One piece of the wall. The first has the wall's name."""

    name: str
    share: float  # of the opaque area
    construction: str
    is_clad: bool


class SurfaceReference(NamedTuple):
    fields: Fields
    position: int
    rule: Rule


@cache
def _naming_classes(library: Path) -> list[str]:
    kinds = idd.engine_classes(library).values()
    naming = (kind.name for kind in kinds if any(WALL_LISTS.intersection(f.lists) for f in kind.fixed + kind.group))
    return [name for name in naming if RULES.get(name) is not Rule.KEPT]


def find_references(model: Model, wall: str) -> Iterator[SurfaceReference]:
    """A class of a later EnergyPlus, which has no rule yet, forbids a split."""
    for fields in model.of(*_naming_classes(model.source.engine.library)):
        kind = model.classes[fields[0].lower()]
        for position in range(len(fields) - 1, 0, -1):  # from the end, so that a list can grow
            field = kind.field_at(position)
            if fields[position].upper() == wall.upper() and field and WALL_LISTS.intersection(field.lists):
                yield SurfaceReference(fields, position, RULES.get(kind.name, Rule.WHOLE))


def update_references(model: Model, parts: list[WallPiece], notes: list[str]) -> None:
    wall, is_split = parts[0].name, len(parts) > 1
    _check_unnamed(model, wall, is_split, notes)
    for mention in list(find_references(model, wall)):
        kind = mention.fields[0]
        if is_split and mention.rule in (Rule.WHOLE, Rule.RIVAL):
            raise InputError(f"{model.label}: {kind} names {wall!r}, which can thus not be split. {_WHOLE_OR_NONE}")
        if mention.rule is Rule.RIVAL:
            notes.append(f"{kind} lies on {wall!r} too. It keeps all of its sun, as if the skin were not there.")
        elif is_split and mention.rule is Rule.READER:
            notes.append(_reads_a_piece(wall, mention.fields))
        elif mention.rule is Rule.COPIED:
            notes += _lost_outside(model, mention.fields, wall)
            _copy(model, mention, parts)
        elif is_split and mention.rule in (Rule.LISTED, Rule.SHARED):
            _extend(model, mention, parts)


def _reads_a_piece(wall: str, reader: Fields) -> str:
    return f"{wall!r} was split for part coverage, so {reader[0]} {reader[1]!r} reads one piece of it."


def _check_unnamed(model: Model, wall: str, is_split: bool, notes: list[str]) -> None:
    """What reaches a wall through free text, or through a file."""
    for actuator in model.actuators(wall):
        if "SURFACE" in model.field(actuator, "actuated_component_type").upper():
            if is_split:
                raise InputError(
                    f"{model.label}: the actuator {actuator[1]!r} acts on all of {wall!r}. {_WHOLE_OR_NONE}"
                )
            notes.append(f"What the actuator {actuator[1]!r} sets on the outside of {wall!r} does not reach the skin.")
    if not is_split:
        return
    for reader in model.of("EnergyManagementSystem:Sensor", "EnergyManagementSystem:InternalVariable"):
        if [*reader, "", ""][2].upper() == wall.upper():
            notes.append(_reads_a_piece(wall, reader))
    if shading_method(model) == "IMPORTED":
        raise InputError(f"{model.label}: the imported shading is that of all of {wall!r}. {_WHOLE_OR_NONE}")


def _lost_outside(model: Model, fields: Fields, wall: str) -> Iterator[str]:
    if model.field(fields, "outside_face_heat_source_term_schedule_name"):
        raise InputError(f"{model.label}: {fields[0]} heats the outside of {wall!r}, so it cannot be clad.")
    lost = []
    if "OUTSIDE" in (model.field(fields, f"convection_coefficient_{number}_location").upper() for number in (1, 2)):
        lost.append("outside convection")
    if model.field(fields, "outdoor_air_node_name"):
        lost.append("local air")
    if model.field(fields, "surrounding_surfaces_object_name") or _warms_ground(model, fields):
        lost.append("temperatures of the surroundings")
    if lost:
        yield (
            f"The skin on {wall!r} has the site's air and sky, and not the {' or the '.join(lost)} of {fields[0]}. "
            "Part of the effect on heating and cooling comes from that difference."
        )


def _warms_ground(model: Model, environment: Fields) -> bool:
    name = model.field(environment, "ground_surfaces_object_name").upper()
    return any(
        any(grounds[4::4]) for grounds in model.of("SurfaceProperty:GroundSurfaces") if grounds[1].upper() == name
    )


def _copy(model: Model, mention: SurfaceReference, parts: list[WallPiece]) -> None:
    """Outside movable insulation leaves the clad pieces, since the coupling takes it over."""
    fields = mention.fields
    kind = model.classes[fields[0].lower()]
    copies = []
    for index, part in enumerate(parts):
        if part.is_clad and model.field(fields, "insulation_type").upper() == "OUTSIDE":
            continue
        copy = list(fields)
        copy[mention.position] = part.name
        if index and kind.position("name"):
            copy[1] = f"{fields[1][:40]} {part.name}"
        if position := kind.position("construction_name"):
            copy[position] = part.construction
        copies.append(copy)
    model.others = [other for other in model.others if other is not fields] + copies


def _extend(model: Model, mention: SurfaceReference, parts: list[WallPiece]) -> None:
    fields, start = mention.fields, mention.position
    end = start + len(model.classes[fields[0].lower()].group)
    rest = (fields + [""] * end)[start + 1 : end]
    groups = []
    for part in parts:
        shared = mention.rule is Rule.SHARED and rest[0]
        groups += [part.name, *([f"{model.number(fields, rest[0]) * part.share:.10f}"] if shared else rest)]
    fields[start:end] = groups
