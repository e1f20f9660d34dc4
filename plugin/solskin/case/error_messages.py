"""Pydantic's validation errors, reworded for the author of a case."""

import re

from pydantic import ValidationError

from solskin.case.fields import KeyFaultError

_MESSAGES = {
    "missing": "this key is missing. Add it.",
    "model_type": "give a table here, not {input!r}.",
    "dict_type": "give a table here, not {input!r}.",
    "tuple_type": "give a list in square brackets, not {input!r}.",
    "string_type": "give text in quotes, not {input!r}.",
    "finite_number": "{input!r} is not a number.",
    "float_parsing": "{input!r} is not a number.",
    "bool_parsing": "give true or false, not {input!r}.",
    "literal_error": "{input!r} is not a choice. Give {expected}.",
    "too_long": "there are {actual_length} entries, and the limit is {max_length}.",
    "too_short": "give at least {min_length} entry.",
}


def explain_validation_error(error: ValidationError) -> str:
    """Word the first validation error as a message that names the dotted key and the remedy."""
    first = error.errors()[0]
    path = [str(step) for step in first["loc"] if not str(step).startswith("<")]
    context = first.get("ctx", {})
    cause = context.get("error")
    if isinstance(cause, KeyFaultError):
        path.append(cause.key)
        cause = cause.message
    if first["type"] == "kind":
        path.append("kind")
    if path == ["weather", "file"]:
        path.pop()
    if cause is not None:
        message = str(cause)
    elif first["type"] in _MESSAGES:
        message = _MESSAGES[first["type"]].format(input=first["input"], **context)
    else:
        message = first["msg"]
    if path and path[-1].endswith("_m"):
        message = re.sub("Rates and shares.*", "Lengths are in metres.", message)
    return f"{'.'.join(path)}: {message}"
