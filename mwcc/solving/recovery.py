"""How a solve recovers from numerical trouble. Each layer acts only when those before it fail.

1. **Restart HiGHS** (`lp.highs.model.Model.solve`). An inner LP that HiGHS cannot solve is run
   again without its basis: by dual simplex, primal simplex, and then interior point.
2. **Sharpen the pricing** (`Pricing.sharpen`). The checker finds the point feasible but rejects
   the proof, so the rule prices again, more accurately.
3. **Repair** (`Residual.repair`). The point is projected onto the rows. The loop asks for layers 2
   and 3 through `Strategy.repair`, where `ct` and `lfa` magnify their own costs instead.
4. **Hand over** (`engine.WithHandOver`). Another strategy goes on from the point, with layers of
   its own. `ct`, `ps`, `lfa` and `room` finish with minimum mean cycles (`lp.methods.finishing`).
   A method that uses the network in an LP gives way to one that needs none (`structure`).
   `highs` gives way to `ct` in a way of its own, which is counted as `repairs`.
5. **Start again** (`run_attempts`, below). The method is built anew for each `Attempt` in turn.

If the last attempt fails too, the status is `numerical`. No layer loosens the checker. For each
one, `tests/solving/test_recovery.py` has an LP that is not solved without it.
"""

from collections.abc import Callable, Mapping

from ..engine import Attempt, Request, Verdict
from ..model import Problem, Status
from ..model.arrays import Array
from ..model.certificate import is_feasible

PROVED = (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED)

HELP = (
    "handovers",  # layer 4, even if it only supplied the proof
    "finishing_cycles",  # the cycles that layer 4 cancelled
    "retries",  # the attempts after the first
    "narrowed_weights",  # pricing went on with other weights than the user's
    "crossover_cycles",  # single cycles in place of a `blend`
    "crossovers",  # pricings of `ct` that interior point could not finish alone
    "single_cycles",  # phases of the published `ct` whose master failed
    "repairs",  # `ct` went on from the answer of `highs`
    "fallback_cycles",  # the pricing LP found a cycle where a user's rule offered none
)
"""The statistics which show that a result is not the work of the named method alone."""


def help_received(statistics: Mapping[str, float]) -> dict[str, int]:
    """The counts of `HELP` that are not zero."""
    return {name: int(statistics[name]) for name in HELP if statistics.get(name)}


def run_attempts(
    run_loop: Callable[[], Verdict], request: Request, current_problem: Callable[[], Problem]
) -> Verdict:
    """The first verdict that is not numerical trouble, with the best point of all attempts.

    Sets the attempt and the start in `request` before each call of `run_loop`.
    """
    best: Array | None = None
    for attempt in Attempt:
        request.attempt = attempt
        if attempt is not Attempt.BOLD:
            request.statistics["retries"] += 1
        if attempt is Attempt.AFRESH:
            request.tolerances = request.tolerances.no_looser_than_default(("pivot", "inner"))
        verdict = run_loop()
        if verdict.status in PROVED:
            return verdict
        best = _best_feasible(current_problem(), (best, verdict.x), request)
        verdict.x = best
        if verdict.status is not Status.NUMERICAL:
            break
        request.start = best if attempt is Attempt.BOLD else None
        request.start_duals = None
    return verdict


def _best_feasible(
    problem: Problem, points: tuple[Array | None, ...], request: Request
) -> Array | None:
    # A point from before column generation widened the problem is too short to count.
    complete = [x for x in points if x is not None and len(x) == problem.shape[1]]
    feasible = [x for x in complete if is_feasible(problem, x, request.tolerances)]
    best = max if problem.maximize else min
    return best(feasible, key=problem.objective_at) if feasible else None
