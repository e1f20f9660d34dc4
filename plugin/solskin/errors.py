"""The two ways in which a run fails."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Something that the user gave is wrong. The message names it, and the mend."""


class SimulationError(RuntimeError):
    """The input was accepted, but the simulation did not reach a result."""


def suggest(word: str, choices: Iterable[str], most: int = 12) -> str:
    """A sentence that offers the nearest choice, or else lists them."""
    known = {choice.casefold(): choice for choice in choices}
    word = word.casefold()
    near = difflib.get_close_matches(word, known, n=1, cutoff=0.7)
    near = near or [choice for choice in known if choice.startswith(word + "_")][:1]
    if near:
        return f"Did you mean {known[near[0]]!r}?"
    listed = ", ".join(list(known.values())[:most])
    return f"Choose from: {listed}{', ...' if len(known) > most else '.'}"


class BeyondScreeningError(SimulationError):
    """Screening cannot represent a variant, which is then co-simulated."""
