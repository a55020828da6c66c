"""The Improved Primal Simplex on a network.

Idea: contract every tree of free arcs to its root, and price the smaller network that is left.
With `compatible_first`, a negative cycle of one visible arc is cancelled without that pricing.
Invariant: the flow is feasible, and only free arcs are hidden, so no step is degenerate.
Cost: a step takes O(n + m) to contract, and a minimum mean cycle on one node for each tree. The
bound of MMCC on the number of steps does not carry over.
Source: Gauthier, Desrosiers and Lübbecke (2017), Fig. 9 with P spanning all free arcs.
"""

from typing import Any

from ...engine import Context, Settings, Solution
from ...model import Network
from ..conversion.in_integers import InIntegers
from .zero_priced import build_zero_priced


def build(
    problem: Network,
    start: Solution,
    settings: Settings,
    context: Context,
    *,
    zero_priced: Any = "all",
    compatible_first: bool = True,
) -> InIntegers:
    return build_zero_priced(
        problem, start, settings, context, zero_priced, compatible_first=compatible_first
    )
