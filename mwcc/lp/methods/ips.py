"""The Improved Primal Simplex (IPS): all the free variables are priced at zero.

Idea: variables strictly between their bounds can move either way, so let them make up for the
others at no weight. From a vertex, the minimum cycle then follows an edge.

Invariant: the point is feasible, and every step lowers the cost: none is degenerate.

Cost: a step takes a few solves with a basis if a compatible variable improves, and one pricing LP
otherwise. `zero_priced.py` has both.

Source: Section 4 of Gauthier and Desrosiers (2021), (16e).
"""

from typing import Any

from ...engine import Context, CycleCanceling, Settings, Solution
from ...model import LinearProgram
from .zero_priced import build_zero_priced


def build(
    problem: LinearProgram,
    start: Solution,
    settings: Settings,
    context: Context,
    *,
    zero_priced: Any = "all",
    compatible_first: bool = True,
) -> CycleCanceling:
    return build_zero_priced(
        problem, start, settings, context, zero_priced, compatible_first=compatible_first
    )
