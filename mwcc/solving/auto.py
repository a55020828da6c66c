"""`auto` on an LP: looks for structure, and picks the method that can use it."""

from ..engine import Request, Strategy
from ..model import LinearProgram, Network
from ..structure.pure import strategy as through_network
from ..structure.pure.recognition import find_network
from .methods import RACE, select

FEW_NONZEROS = 20_000
"""Loading the network kernels takes about a second, and HiGHS seldom needs that long for an LP of
this size. So a smaller LP is never given to a network method, whether or not they are loaded."""


def build(lp: LinearProgram, request: Request, *, stays_feasible: bool) -> Strategy:
    """The strategy for an LP whose backend, weights and options are left to `auto`.

    It `stays_feasible` if the user gave a callback, an iteration limit or a start. Those ask for
    steps from one feasible point to the next.
    """
    request.structure = None
    is_large = lp.A.nnz >= FEW_NONZEROS
    if is_large and (found := find_network(lp, or_dual=not stays_feasible)):
        return through_network.build(found, request, _on_network, _cancel_and_tighten)
    return _cancel_and_tighten(lp, request)


def _on_network(network: Network, request: Request) -> Strategy:
    """What `auto` runs on a network. A race goes by its leader's name until it has a winner."""
    warm, left_alone = request.start_duals is not None, not request.observed
    row = select(network, "auto", None, weighted=False, warm=warm, left_alone=left_alone)
    request.method, request.backend = "ct" if row is RACE else row.name, None
    return row.build(network, request)


def _cancel_and_tighten(lp: LinearProgram, request: Request) -> Strategy:
    row = select(lp, "ct", None, weighted=False)
    request.method, request.backend = row.name, row.backends[0]
    return row.build(lp, request)
