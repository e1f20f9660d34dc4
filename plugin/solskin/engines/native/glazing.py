"""A native building's windows: as given, or with PV in them."""

from solskin.case.fields import not_none
from solskin.case.tables.building import RATED_GLAZINGS
from solskin.case.tables.building import GlazingRatings as Ratings
from solskin.case.tables.skin_kinds import GlazingSkin
from solskin.physics.building import window

_CLEAR = {"single-clear": 1, "double-clear": 2}  # panes


def given_glazing(given: Ratings | str) -> window.Glazing:
    if isinstance(given, Ratings):
        return window.rated_glazing(given.u_value, given.shgc)
    return (
        window.rated_glazing(*RATED_GLAZINGS[given]) if given in RATED_GLAZINGS else window.clear_glazing(_CLEAR[given])
    )


def u_value_of(skin: GlazingSkin, given: Ratings | str) -> float:
    if skin.u_value:
        return skin.u_value
    if isinstance(given, Ratings):
        return given.u_value
    return RATED_GLAZINGS[given][0] if given in RATED_GLAZINGS else window.u_value_of_panes(_CLEAR[given])


def pv_glazing(skin: GlazingSkin, given: Ratings | str) -> window.Glazing:
    """With its electricity drawn."""
    if skin.cell_share is None:
        return window.rated_glazing(not_none(skin.u_value), skin.working_shgc)
    kept = skin.cell_share * skin.absorptance - not_none(skin.efficiency)
    return window.with_cells(given_glazing(given), skin.cell_share, kept)
