"""The energy ledger from which `balance_error` comes."""

from solskin.simd.compiling import inlined
from solskin.simd.lanes import Lanes
from solskin.simd.records import Record


class Ledger(Record):
    """Heat flows across one part's boundary, in W, summed over the steps."""

    net: Lanes
    gross: Lanes


@inlined
def book(ledger: Ledger, inflow: Lanes) -> None:
    ledger.net += inflow
    ledger.gross += abs(inflow)
