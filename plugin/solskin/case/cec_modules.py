"""The California Energy Commission's library of modules, as pvlib carries it."""

import difflib
import math
import re
from functools import cache
from typing import NamedTuple

_USUAL_SHAPE = 1.65  # length over width: the library's median, for the modules that give only an area
_DIODE = ("alpha_sc", "a_ref", "I_L_ref", "I_o_ref", "R_sh_ref", "R_s", "Adjust")  # as `calcparams_cec` takes them


class CecModule(NamedTuple):
    name: str
    technology: str
    power_w: float
    width_m: float
    height_m: float  # the longer side
    temp_coefficient: float  # 1/K, as measured
    noct_c: float
    diode: tuple[float, ...]

    @property
    def efficiency(self) -> float:
        return self.power_w / (1000 * self.width_m * self.height_m)


def _plain(name: str) -> str:
    """pvlib writes `_` for the spaces and punctuation of the makers' names."""
    return re.sub(r"[\W_]", "", name.casefold())


@cache
def _library() -> dict[str, CecModule]:
    import pvlib  # slow to import, and most cases name no module

    sheets = pvlib.pvsystem.retrieve_sam("CECMod")
    rows = sheets.loc[["Technology", "STC", "A_c", "Length", "Width", "gamma_r", "T_NOCT", *_DIODE]].to_numpy().T
    library = {}
    for name, (technology, power, area, length, width, gamma, noct, *diode) in zip(sheets.columns, rows, strict=True):
        shape = max(length / width, width / length) if length > 0 and width > 0 else _USUAL_SHAPE
        sides = math.sqrt(area / shape), math.sqrt(area * shape)
        library[name] = CecModule(name, technology, power, *sides, gamma / 100, noct, tuple(diode))
    return library


@cache
def _by_plain_name() -> dict[str, list[str]]:
    names: dict[str, list[str]] = {}
    for name in _library():
        names.setdefault(_plain(name), []).append(name)
    return names


def search(words: str) -> list[CecModule]:
    """The modules whose name or technology holds every word."""
    wanted = [_plain(word) for word in words.split()]
    texts = ((module, _plain(f"{module.name}{module.technology}")) for module in _library().values())
    return [module for module, text in texts if all(word in text for word in wanted)]


def nearest_names(name: str, count: int = 3) -> list[str]:
    if holding := search(name):
        return [module.name for module in holding[:count]]
    close = difflib.get_close_matches(_plain(name), _by_plain_name(), count, cutoff=0.5)
    return [_by_plain_name()[plain][0] for plain in close]


def cec_module(name: str) -> CecModule:
    """By pvlib's name or by SAM's, in any letter case. Raises ValueError."""
    if exact := _library().get(re.sub(r"\W", "_", name)) or _library().get(name):
        return exact
    alike = _by_plain_name().get(_plain(name), [])
    if len(alike) == 1:
        return _library()[alike[0]]
    near = " or ".join(map(repr, alike or nearest_names(name)))
    advice = f"Did you mean {near}? " if near else ""
    raise ValueError(f"the CEC library has no module {name!r}. {advice}`solskin modules WORDS` searches it.")
