"""The syntax of an IDF: objects as lists of fields, and back."""

import re
from collections.abc import Iterable, Iterator, Sequence

Fields = list[str]  # an object: its class, then its fields
Span = tuple[int, int]  # of characters


def without_comments(text: str) -> str:
    return re.sub(r"!.*", "", text)


def _fields(body: str) -> Fields:
    return [field.strip() for field in body.split(",")]


def split_objects(text: str) -> list[Fields]:
    return [_fields(body) for body in without_comments(text).split(";") if body.strip()]


def objects_with_spans(text: str) -> Iterator[tuple[Fields, Span]]:
    """Find each object, and where it stands: from its class to its semicolon, and the comment on its last field."""
    blanked = re.sub(r"!.*", lambda comment: " " * len(comment[0]), text)
    field_comment = re.compile(r"(?:[ \t]*!-.*)?")
    for found in re.finditer(r"([^\s;][^;]*);", blanked):
        comment = field_comment.match(text, found.end())
        yield _fields(found[1]), (found.start(), comment.end() if comment else found.end())


def join_objects(objects: Iterable[Sequence[object]]) -> str:
    """EnergyPlus would read on past a class that has no comma after it."""
    return "".join(",\n  ".join(map(str, fields)) + "," * (len(fields) == 1) + ";\n\n" for fields in objects)
