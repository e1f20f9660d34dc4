"""TOML as Windows users type it, with single backslashes in quoted paths."""

import re
import tomllib
from collections.abc import Collection
from typing import Any

_TOKEN = re.compile(
    r"""
    \#.* | "{3}[\s\S]*?"{3} | '{3}[\s\S]*?'{3}        # comments, and text of several lines
    | (?P<key>[\w-]+ | "(?:[^"\\\n]|\\.)*" | '[^'\n]*') [ \t]* =
    | '[^'\n]*'
    | "(?P<text>(?:[^"\\\n]|\\.)* | [^"\n]*)"         # the second form ends in a backslash
    """,
    re.VERBOSE,
)
_ESCAPED_PATH = re.compile(r'(?:[^\\]|\\[\\"]|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8})*')
_VALID_TEXT = re.compile(r'(?:[^\\]|\\[\\"btnfr]|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8})*')
_LIKE_A_PATH = re.compile(r"^[A-Za-z]:\\|\w\.[A-Za-z]\w{1,7}$")


def parse_toml(text: str, path_keys: Collection[str] = ()) -> dict[str, Any]:
    r"""Parse TOML, taking backslashes literally in a path, unless they are doubled, and where they are no escape.

    A path is the text under one of `path_keys`, or one with a drive or a suffix. So `"sites\new.epw"` has no line
    break. Raises TOMLDecodeError.
    """
    key = ""

    def escape_backslashes(token: re.Match[str]) -> str:
        nonlocal key
        if token["key"]:
            key = token["key"].strip("\"'").rpartition(".")[2]
        if not (given := token["text"]):
            return token[0]
        is_path = key in path_keys or _LIKE_A_PATH.search(given)
        if (_ESCAPED_PATH if is_path else _VALID_TEXT).fullmatch(given):
            return token[0]
        return token[0].replace("\\", "\\\\")

    return tomllib.loads(_TOKEN.sub(escape_backslashes, text) if "\\" in text else text)
