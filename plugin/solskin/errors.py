"""The two ways in which a run fails."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """The error for input that is wrong: a case key, a file or an argument.

    It is a `ValueError`. Its message names the key or the file, and says how to correct it.

    Examples
    --------
    >>> try:
    ...     solskin.read_weather("sample:maimi")
    ... except solskin.InputError as error:
    ...     print(error)
    weather: there is no weather 'sample:maimi'. Did you mean 'sample:miami'?
    """


class SimulationError(RuntimeError):
    """The error for a simulation that reached no result, although its input was accepted.

    It is a `RuntimeError`. Its message says what failed, such as an EnergyPlus run.

    Examples
    --------
    >>> roof = {"kind": "pv", "area_m2": 20, "tilt_deg": 30, "azimuth_deg": 180}
    >>> try:
    ...     result = solskin.simulate(solskin.Case(weather="sample:miami", skin={"roof": roof}))
    ... except solskin.SimulationError as error:
    ...     print(f"No result: {error}")
    """


def suggest(word: str, choices: Iterable[str], most: int = 12) -> str:
    """Give a sentence that offers the choice nearest to `word`, or else lists up to `most` of the choices."""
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
