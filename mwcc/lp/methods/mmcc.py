"""Minimum mean cycle-canceling (MMCC) for LPs: nothing is priced at zero.

Idea: a *cycle* is a direction that keeps the rows and moves only variables with room. Find the one
of least weighted mean cost μ by the pricing LP, and follow it until a variable reaches its bound.

Invariant: the point is feasible, every step lowers the cost, and μ never falls. No reduced cost is
below μ times its weight, so at μ = 0 the duals prove optimality. Steps may cross the interior.

Cost: a step solves one pricing LP, with up to two columns a variable and one row more than the LP.

Source: Gauthier and Desrosiers (2021), with the pricing LP (5) normalised as in (13).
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
    blend: bool = False,
    partial: bool = False,
    zero_priced: Any = "none",
) -> CycleCanceling:
    return build_zero_priced(
        problem, start, settings, context, zero_priced, blend=blend, partial=partial
    )
