"""HiGHS on the whole problem, as a yardstick: its default settings, its own start, unverified."""

import math
from time import perf_counter, process_time

from ..engine import Context, Limits, Stop
from ..lp.highs.model import Model, Outcome
from ..model import Network, Problem, Status, Tolerances
from .rows import Row

HIGHS_DEFAULTS = Tolerances(inner=1e-7)

_STATUSES = {
    Outcome.OPTIMAL: Status.OPTIMAL,
    Outcome.INFEASIBLE: Status.INFEASIBLE,
    Outcome.UNBOUNDED: Status.UNBOUNDED,
}


def solve_by_highs(problem: Problem, time_limit: float | None) -> Row:
    lp = problem.to_lp() if isinstance(problem, Network) else problem
    limits = Limits(math.inf if time_limit is None else time_limit)
    cpu_started = process_time()
    context = Context(limits=limits, tolerances=HIGHS_DEFAULTS)
    cost = -lp.c if lp.maximize else lp.c
    row: Row = {"message": "as HiGHS reports it, not verified"}
    try:
        model = Model(context, lp.A, cost, (lp.lower, lp.upper), (lp.row_lower, lp.row_upper))
        model.use_default_presolve()
        outcome = model.run("dual", presolve=True)
        if outcome is Outcome.FAILED:  # Presolve may say only "infeasible or unbounded".
            outcome = model.run("dual")
        row["status"] = _STATUSES.get(outcome, Status.NUMERICAL)
        if outcome is Outcome.OPTIMAL:
            row["objective"] = lp.objective_at(model.values())
    except Stop as stop:
        row = {"status": stop.solution.status, "message": stop.solution.message}
    iterations = context.statistics["inner_iterations"]
    times = {
        "seconds": perf_counter() - limits.started,
        "cpu_seconds": process_time() - cpu_started,
    }
    return row | times | {"iterations": iterations, "help": ""}
