"""The running sums of heat flows from which `balance_error` comes."""

from solskin.simd.compiling import inlined
from solskin.simd.lanes import Lanes
from solskin.simd.records import Record


class EnergyBalance(Record):
    """Heat flows across one part's boundary, in W, summed over the steps: with their signs, and without."""

    net: Lanes
    gross: Lanes


@inlined
def add_heat_flow(balance: EnergyBalance, inflow: Lanes) -> None:
    balance.net += inflow
    balance.gross += abs(inflow)
