"""Whether an LP's network is worth using: `auto`'s question.

The backend gains where the network settles most of the problem, so that the restricted LPs are much
smaller than the whole. Each test below names a way in which that fails.
"""

import numpy as np

from ..model import LinearProgram
from .detection import LinkedNetwork, find_linked_network
from .gains_detection import LinkedGains, find_linked_gains

LEAST_NONZEROS, LEAST_NODES = 20_000, 1000
"""Below either, HiGHS tends to be done before the prices of the linking rows have settled."""
MOST_LINKS_A_NODE = 0.5
"""Each linking row that binds adds a cycle to the restricted LP, and so up to three rows. Beyond
this share, that LP may be as large as the whole one, and is solved many times."""
MOST_OUTSIDE = 0.1
"""The share of the columns that may meet no node, besides a slack for each linking row. Pricing can
only send such a column to a bound, which tells little."""
LEAST_INNER = 0.1
"""The share of the columns that must join two nodes. Without them each node merely chooses among
its own columns, and dual simplex makes such choices as fast."""


def promising_network(problem: LinearProgram) -> LinkedNetwork | LinkedGains | None:
    """The network in `problem` if `ct` with it is expected to beat HiGHS on the whole LP."""
    return _without_gains(problem) or find_linked_gains(problem)


def _without_gains(problem: LinearProgram) -> LinkedNetwork | None:
    rows, columns = problem.shape
    if rows < LEAST_NODES:
        return None
    network = find_linked_network(problem, least_nodes=rows / (1 + MOST_LINKS_A_NODE))
    if network is None:
        return None
    links = len(network.linking_rows)
    degrees = np.bincount(np.append(network.tail, network.head), minlength=network.root + 1)
    nodes = np.count_nonzero(degrees[:-1] > 1)  # a row with fewer entries is a mere bound
    outside = np.count_nonzero(network.tail == network.head) - links
    inner = np.count_nonzero(np.maximum(network.tail, network.head) < network.root)
    if nodes < LEAST_NODES or links > MOST_LINKS_A_NODE * nodes:
        return None
    if outside > MOST_OUTSIDE * columns or inner < LEAST_INNER * columns:
        return None
    return network
