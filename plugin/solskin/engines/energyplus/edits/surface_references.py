"""Keeps the meaning of the objects that name a wall, once the wall is clad or split."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from solskin.engines.energyplus.edits.reference_rules import RULES, WALL_LISTS, SplitRule
from solskin.engines.energyplus.edits.solar_settings import shading_method
from solskin.engines.energyplus.model import idd
from solskin.engines.energyplus.model.idf_model import Model
from solskin.engines.energyplus.model.idf_text import Fields
from solskin.errors import InputError

_WHOLE_OR_NONE = "Cover all of it, or split it in the model and cover one part."


class WallPiece(NamedTuple):
    """One piece of a clad or split wall. The first piece keeps the wall's name."""

    name: str
    share: float  # of the opaque area
    construction: str
    is_clad: bool


class SurfaceReference(NamedTuple):
    """An object that names a wall, the position of that name in its fields, and the rule for its class."""

    fields: Fields
    position: int
    rule: SplitRule


@cache
def _classes_naming_walls(library: Path) -> list[str]:
    kinds = idd.read_engine_idd(library).values()
    naming = (kind.name for kind in kinds if any(WALL_LISTS.intersection(f.lists) for f in kind.fixed + kind.group))
    return [name for name in naming if RULES.get(name) is not SplitRule.KEPT]


def find_references(model: Model, wall: str) -> Iterator[SurfaceReference]:
    """Yield each field that names the wall. A class of a later EnergyPlus, which has no rule yet, forbids a split."""
    for fields in model.of(*_classes_naming_walls(model.source.engine.library)):
        kind = model.classes[fields[0].lower()]
        for position in range(len(fields) - 1, 0, -1):  # from the end, so that a list can grow
            field = kind.field_at(position)
            if fields[position].upper() == wall.upper() and field and WALL_LISTS.intersection(field.lists):
                yield SurfaceReference(fields, position, RULES.get(kind.name, SplitRule.WHOLE))


def update_references(model: Model, pieces: list[WallPiece], notes: list[str]) -> None:
    """Apply its rule to each object that names the wall: copy it, extend it, warn of it, or refuse the split."""
    wall, is_split = pieces[0].name, len(pieces) > 1
    _check_indirect_references(model, wall, is_split, notes)
    for reference in list(find_references(model, wall)):
        kind = reference.fields[0]
        if is_split and reference.rule in (SplitRule.WHOLE, SplitRule.RIVAL):
            raise InputError(f"{model.label}: {kind} names {wall!r}, which can thus not be split. {_WHOLE_OR_NONE}")
        if reference.rule is SplitRule.RIVAL:
            notes.append(f"{kind} lies on {wall!r} too. It keeps all of its solar gain, as if the skin were not there.")
        elif is_split and reference.rule is SplitRule.READER:
            notes.append(_one_piece_warning(wall, reference.fields))
        elif reference.rule is SplitRule.COPIED:
            notes += _outside_condition_warnings(model, reference.fields, wall)
            _copy_for_pieces(model, reference, pieces)
        elif is_split and reference.rule in (SplitRule.LISTED, SplitRule.SHARED):
            _put_pieces_in_list(model, reference, pieces)


def _one_piece_warning(wall: str, reader: Fields) -> str:
    return f"{wall!r} was split for part coverage, so {reader[0]} {reader[1]!r} reads one piece of it."


def _check_indirect_references(model: Model, wall: str, is_split: bool, notes: list[str]) -> None:
    """Refuse or warn of what reaches a wall through free text or a file: EMS objects and imported shading."""
    for actuator in model.actuators(wall):
        if "SURFACE" in model.field(actuator, "actuated_component_type").upper():
            name = actuator[1]
            if is_split:
                raise InputError(f"{model.label}: the actuator {name!r} acts on all of {wall!r}. {_WHOLE_OR_NONE}")
            notes.append(f"What the actuator {name!r} sets on the outside of {wall!r} does not reach the skin.")
    if not is_split:
        return
    for reader in model.of("EnergyManagementSystem:Sensor", "EnergyManagementSystem:InternalVariable"):
        if [*reader, "", ""][2].upper() == wall.upper():
            notes.append(_one_piece_warning(wall, reader))
    if shading_method(model) == "IMPORTED":
        raise InputError(f"{model.label}: the imported shading is that of all of {wall!r}. {_WHOLE_OR_NONE}")


def _outside_condition_warnings(model: Model, fields: Fields, wall: str) -> Iterator[str]:
    """Warn of the local outside conditions that a skin does not see, and refuse an outside heat source."""
    if model.field(fields, "outside_face_heat_source_term_schedule_name"):
        raise InputError(f"{model.label}: {fields[0]} heats the outside of {wall!r}, so it cannot be clad.")
    lost = []
    if "OUTSIDE" in (model.field(fields, f"convection_coefficient_{number}_location").upper() for number in (1, 2)):
        lost.append("outside convection")
    if model.field(fields, "outdoor_air_node_name"):
        lost.append("local air")
    if model.field(fields, "surrounding_surfaces_object_name") or _sets_ground_temps(model, fields):
        lost.append("temperatures of the surroundings")
    if lost:
        yield (
            f"The skin on {wall!r} has the site's air and sky, and not the {' or the '.join(lost)} of {fields[0]}. "
            "Part of the effect on heating and cooling comes from that difference."
        )


def _sets_ground_temps(model: Model, environment: Fields) -> bool:
    name = model.field(environment, "ground_surfaces_object_name").upper()
    grounds = model.of("SurfaceProperty:GroundSurfaces")
    return any(any(fields[4::4]) for fields in grounds if fields[1].upper() == name)


def _copy_for_pieces(model: Model, reference: SurfaceReference, pieces: list[WallPiece]) -> None:
    """Give each piece a copy of the object. Clad pieces get no outside movable insulation: the coupling has it."""
    fields = reference.fields
    kind = model.classes[fields[0].lower()]
    copies = []
    for index, piece in enumerate(pieces):
        if piece.is_clad and model.field(fields, "insulation_type").upper() == "OUTSIDE":
            continue
        copy = list(fields)
        copy[reference.position] = piece.name
        if index and kind.field_position("name"):
            copy[1] = f"{fields[1][:40]} {piece.name}"
        if position := kind.field_position("construction_name"):
            copy[position] = piece.construction
        copies.append(copy)
    model.others = [other for other in model.others if other is not fields] + copies


def _put_pieces_in_list(model: Model, reference: SurfaceReference, pieces: list[WallPiece]) -> None:
    """Replace the wall by its pieces in the object's list, sharing its fraction by area where the rule says so."""
    fields, start = reference.fields, reference.position
    end = start + len(model.classes[fields[0].lower()].group)
    rest = (fields + [""] * end)[start + 1 : end]
    groups = []
    for piece in pieces:
        shared = reference.rule is SplitRule.SHARED and rest[0]
        groups += [piece.name, *([f"{model.parse_number(fields, rest[0]) * piece.share:.10f}"] if shared else rest)]
    fields[start:end] = groups
