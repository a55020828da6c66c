"""Howard's policy iteration for the minimum ratio cycle.

Idea: a policy gives each node one outgoing arc, or none. With λ the best ratio so far, a node's
value is the cost less λ times the weight of its policy path, and a path ends wherever going on
costs more than stopping. Each pass evaluates the policy and improves it; a cycle of the policy
lowers λ. When nothing improves, the values are potentials that show that no cycle is below λ.
Invariant: λ never rises. It is kept as a fraction and the values are multiplied by its denominator,
so integers stay exact. The kernels also serve floats.
Cost: O(n + m) a pass. The passes are few in practice, but have no polynomial bound.
Source: Howard (1960), for Markov decision processes.
"""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array
from ..core.arcs import Arcs
from .howard_kernel import Iteration, run_passes

STOP = -1
"""The policy of a node at which paths end."""


class Policy(NamedTuple):
    """The state of the iteration, which the kernels rewrite and a later search starts from."""

    arc: Array
    """Each node's outgoing arc, or STOP."""
    value: Array
    """Each node's value, times the denominator of λ."""
    ratio: Array
    """λ, as its numerator and its denominator."""
    cycle: Array
    """The arcs of the best cycle, in order; the last entry counts them."""
    mark: Array
    """Scratch: which nodes a walk has visited."""
    stack: Array
    """Scratch: the walk itself."""


def new_policy(nodes: int, dtype: np.dtype) -> Policy:
    return Policy(
        np.full(nodes, STOP, np.int64),
        np.zeros(nodes, dtype),
        np.array([0, 1], dtype),
        np.zeros(nodes + 1, np.int64),
        np.empty(nodes, np.int64),
        np.empty(nodes, np.int64),
    )


def iterate(arcs: Arcs, policy: Policy, passes: int, tolerance: float, first_only: bool) -> bool:
    """Runs up to `passes` passes on `policy`. True once it is optimal, or with `first_only` once
    any cycle below λ is found. Gains below `tolerance`, relative, are ignored."""
    numbers = arcs.cost, arcs.weight, policy.value, policy.ratio
    return run_passes(Iteration(arcs, policy), *numbers, passes, tolerance, first_only)
