"""The energy ledger from which `balance_error` comes."""

from solskin.physics.compiling import inlined
from solskin.physics.lanes import Lanes
from solskin.physics.records import Record


class Ledger(Record):
    """Heat flows across one part's boundary, in W, summed over the steps."""

    net: Lanes
    gross: Lanes


@inlined
def book(ledger: Ledger, inflow: Lanes) -> None:
    ledger.net += inflow
    ledger.gross += abs(inflow)
