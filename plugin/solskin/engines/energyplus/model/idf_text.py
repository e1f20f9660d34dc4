"""The syntax of an IDF: objects as lists of fields, and back."""

import re
from collections.abc import Iterable, Iterator, Sequence

Fields = list[str]  # an object: its class, then its fields
Span = tuple[int, int]  # of characters


def without_comments(text: str) -> str:
    return re.sub(r"!.*", "", text)


def _split_fields(body: str) -> Fields:
    return [field.strip() for field in body.split(",")]


def split_objects(text: str) -> list[Fields]:
    """Split an IDF's text into objects, without its comments."""
    return [_split_fields(body) for body in without_comments(text).split(";") if body.strip()]


def objects_with_spans(text: str) -> Iterator[tuple[Fields, Span]]:
    """Yield each object with its span in the text: from its class to its semicolon and its last field's comment."""
    blanked = re.sub(r"!.*", lambda comment: " " * len(comment[0]), text)
    field_comment = re.compile(r"(?:[ \t]*!-.*)?")
    for match in re.finditer(r"([^\s;][^;]*);", blanked):
        comment = field_comment.match(text, match.end())
        yield _split_fields(match[1]), (match.start(), comment.end() if comment else match.end())


def join_objects(objects: Iterable[Sequence[object]]) -> str:
    """Write objects as an IDF. One without fields gets a comma, or EnergyPlus would read on past its class."""
    return "".join(",\n  ".join(map(str, fields)) + "," * (len(fields) == 1) + ";\n\n" for fields in objects)
