"""Minimum ratio cycle-canceling for LPs: `mmcc` with `weights="room"`.

Idea: each residual variable weighs one over its room, so a cycle of weight one fits in the room
there is. The way to an optimum weighs at most n, the number of variables and slacks. So the minimum
cycle gains at least 1/n of what is left to gain.

Invariant: the point is feasible, and each step closes at least 1/n of the gap to the bound that the
pricing's duals prove. That need never reach an optimum, so cycles of unit weights may have to
finish. They are counted as `finishing_cycles`.

Cost: O(n log(1/ε)) steps leave ε of the gap. Each builds and solves one pricing LP.

Source: Wallacher's rule for networks, which needs no change for LPs.
"""

from ...engine import Context, CycleCanceling, Settings, Solution, Strategy
from ...model import LinearProgram
from ..pricing.minimum_ratio import RoomPricing
from ..start.feasible import starting_residual


def build(
    problem: LinearProgram, start: Solution, settings: Settings, context: Context
) -> Strategy:
    residual = starting_residual(problem, start, settings, context)
    context.statistics.setdefault("finishing_cycles", 0)
    pricing = RoomPricing(residual, settings.backend)
    return CycleCanceling(residual, pricing, context)
