"""`mmcc` with `weights="room"` by Karp's or Howard's algorithm, on an LP that is a network.

A share of the room is the same in any units, so the weights need no conversion. A row that is a
bound only narrows its variable's room.
"""

from ...engine import Request, Strategy
from ...lp.methods import room as by_pricing_lp
from ...model import LinearProgram, Network
from . import strategy
from .mmcc import LAST_RESORT, required_network


def build(problem: LinearProgram, request: Request) -> Strategy:
    if request.backend == LAST_RESORT:  # an earlier attempt has handed over
        return _on_lp(problem, request)
    return strategy.build(required_network(problem, request.backend), request, _on_network, _on_lp)


def _on_network(network: Network, request: Request) -> Strategy:
    from ...network.contraction import room  # loads numba

    return room.build(network, request)


def _on_lp(lp: LinearProgram, request: Request) -> Strategy:
    request.backend = LAST_RESORT
    return by_pricing_lp.build(lp, request)
