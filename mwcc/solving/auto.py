"""`auto` on an LP: looks for structure, and picks the method that can use it."""

from ..engine import Request, Strategy
from ..lp.cancel_tighten.forecast import is_likely_faster
from ..model import LinearProgram, Network
from ..structure.linked.forecast import promising_network
from ..structure.pure import strategy as through_network
from ..structure.pure.recognition import find_network
from .methods import select

FEW_NONZEROS = 20_000
"""Loading the network kernels takes about a second, and HiGHS seldom needs that long for an LP of
this size. So a smaller LP is never given to a network method, whether or not they are loaded."""
TEXTBOOK_NONZEROS = 1000
"""Below this, any method takes milliseconds, and `ct` has a trace of cycles to show for them."""


def build(lp: LinearProgram, request: Request, *, stays_feasible: bool) -> Strategy:
    """The strategy for an LP whose backend, weights and options are left to `auto`.

    It `stays_feasible` if the user gave a callback, an iteration limit or a start. Those ask for
    steps from one feasible point to the next.
    """
    request.structure = request.chosen_backend = None
    if lp.A.nnz >= FEW_NONZEROS:
        if found := find_network(lp, or_dual=not stays_feasible):
            request.backend = None  # also if the solve ends before a network method is built
            _uses_all_columns(lp, request)
            return through_network.build(found, request, _on_network, _cancel_and_tighten)
        if linked := promising_network(lp):
            return _run("ct", "network", lp, request, linked)
    if stays_feasible or lp.A.nnz < TEXTBOOK_NONZEROS or is_likely_faster(lp):
        return _cancel_and_tighten(lp, request)
    _uses_all_columns(lp, request)
    return _run("highs", "choose", lp, request)


def _uses_all_columns(lp: LinearProgram, request: Request) -> None:
    """`auto` has the statistic `working_set` on every LP, whichever method it runs."""
    request.statistics["working_set"] = lp.shape[1]


def _on_network(network: Network, request: Request) -> Strategy:
    """What `auto` runs on a network."""
    warm, left_alone = request.start_duals is not None, not request.observed
    row = select(network, "auto", None, weighted=False, warm=warm, left_alone=left_alone)
    request.method, request.backend = row.name, None
    return row.build(network, request)


def _cancel_and_tighten(lp: LinearProgram, request: Request) -> Strategy:
    return _run("ct", "master", lp, request)


def _run(
    method: str, backend: str, lp: LinearProgram, request: Request, *found: object
) -> Strategy:
    """Builds a method of the table, and has the result name it."""
    request.method, request.backend = method, backend
    return select(lp, method, backend, weighted=False).build(lp, request, *found)
