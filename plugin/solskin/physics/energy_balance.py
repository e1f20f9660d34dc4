"""The energy ledger from which `balance_error` comes."""

from solskin.simd.compiling import inlined
from solskin.simd.lanes import Lanes
from solskin.simd.records import Record


class EnergyBalance(Record):
    """Heat flows across one part's boundary, in W, summed over the steps."""

    net: Lanes
    gross: Lanes


@inlined
def add_heat_flow(balance: EnergyBalance, inflow: Lanes) -> None:
    balance.net += inflow
    balance.gross += abs(inflow)
