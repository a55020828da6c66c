"""`linprog`: the contract of `scipy.optimize.linprog`."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from ..engine import Step
from ..model import Result
from ..model.arrays import Floats
from . import scipy_arguments
from .core import Answer, Outcome, solve_translation
from .log import every_step
from .scipy_arguments import Program

_CODES = {
    Outcome.OPTIMAL: 0,
    Outcome.TIME_LIMIT: 1,
    Outcome.ITERATION_LIMIT: 1,
    Outcome.INTERRUPTED: 1,
    Outcome.INFEASIBLE: 2,
    Outcome.UNBOUNDED: 3,
    Outcome.INFEASIBLE_OR_UNBOUNDED: 4,
    Outcome.NUMERICAL: 4,
}


def linprog(
    c: ArrayLike,
    A_ub: Any = None,
    b_ub: ArrayLike | None = None,
    A_eq: Any = None,
    b_eq: ArrayLike | None = None,
    bounds: Any = (0, None),
    method: str = "auto",
    callback: Callable[[OptimizeResult], object] | None = None,
    options: Mapping[str, Any] | None = None,
    x0: ArrayLike | None = None,
    integrality: ArrayLike | None = None,
) -> OptimizeResult:
    """Minimise `c @ x` subject to `A_ub @ x <= b_ub`, `A_eq @ x == b_eq` and `bounds`.

    The arguments and the result are those of `scipy.optimize.linprog`.

    Args:
        bounds: One (lower, upper) pair, or one for each variable. None and NaN mean no bound.
        method: One of `mwcc.solve`'s. SciPy's names mean `auto`.
        callback: Gets an `OptimizeResult` after each step, and may raise StopIteration.
        options: `maxiter`, `time_limit`, `disp`, SciPy's tolerances, `backend`, `weights`, and
            the method's own. Unknown ones give an `OptimizeWarning`.
        x0: A start, which is repaired if it is not feasible.
        integrality: 1 marks an integer variable. If one is fractional at the LP's optimum,
            `InputError` is raised, since there is no branching.
    """
    name = scipy_arguments.method_name(method)
    program = scipy_arguments.program(c, A_ub, b_ub, A_eq, b_eq, bounds)
    start = None if x0 is None else scipy_arguments.vector("x0", x0, len(program.c), "variable")
    is_integer = scipy_arguments.integer_mask(integrality, len(program.c), name)
    name = "auto" if name in scipy_arguments.SCIPY_METHODS else name
    keywords, display = scipy_arguments.keywords(name, options)
    relay = _Relay(program, callback) if callable(callback) else None
    keywords.update(method=name, start=start, callback=relay or callback)
    answer = solve_translation(program.translation(is_integer), keywords, every_step(display))
    if answer.outcome is Outcome.INTERRUPTED and not (relay and relay.stopped):
        raise KeyboardInterrupt
    return _optimize_result(program, answer)


class _Relay:
    """Tells a SciPy callback of each step. Only StopIteration stops, not what it returns."""

    def __init__(self, program: Program, callback: Callable[[OptimizeResult], object]) -> None:
        self._program, self._callback = program, callback
        self.stopped = False

    def __call__(self, step: Step) -> bool:
        state = _point(self._program, step.x)
        state.update(status=0, success=False, message="", nit=int(step.iteration))
        state.update(phase=2, complete=False)  # SciPy's phase 2: every step is feasible
        try:
            self._callback(state)
        except StopIteration:
            self.stopped = True
        return self.stopped


def _point(program: Program, x: Floats | None) -> OptimizeResult:
    if x is None:
        return OptimizeResult(x=None, fun=None, slack=None, con=None)
    return OptimizeResult(
        x=x,
        fun=float(program.c @ x),
        slack=program.b_ub - program.A_ub @ x,
        con=program.b_eq - program.A_eq @ x,
    )


def _optimize_result(program: Program, answer: Answer) -> OptimizeResult:
    x, result = answer.x, answer.result
    fields = _point(program, x)
    fields.update(
        status=_CODES[answer.outcome],
        success=answer.outcome is Outcome.OPTIMAL,
        message=f"{result.status}: {result.message}",
        nit=int(result.iterations),
        crossover_nit=0,
    )
    residuals = {
        "ineqlin": fields.slack,
        "eqlin": fields.con,
        "lower": None if x is None else x - program.lower,
        "upper": None if x is None else program.upper - x,
    }
    for (name, residual), marginals in zip(
        residuals.items(), _marginals(program, result), strict=True
    ):
        fields[name] = OptimizeResult(residual=residual, marginals=marginals)
    return fields


def _marginals(program: Program, result: Result) -> list[Floats | None]:
    """The objective's derivatives by `b_ub`, `b_eq`, the lower bounds and the upper bounds."""
    if result.duals is None or result.reduced_costs is None:
        return [None] * 4
    return [
        *np.split(result.duals, [len(program.b_ub)]),
        np.where(np.isfinite(program.lower), np.maximum(result.reduced_costs, 0), 0.0),
        np.where(np.isfinite(program.upper), np.minimum(result.reduced_costs, 0), 0.0),
    ]
