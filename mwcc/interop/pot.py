"""`emd` and `emd2` of POT, the Python Optimal Transport library, for NumPy and SciPy arrays.

They take POT's arguments and give its results, warnings and errors. POT itself is not needed.
"""

import warnings
from collections.abc import Sized
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..engine.limits import raising_interrupts
from ..model import InputError, Network, Result, Status, arrays
from ..model.arrays import Array, Floats
from ..solving import solve

__all__ = ["emd", "emd2"]

MASS_TOLERANCE = 1.5e-6
INFEASIBLE, OPTIMAL, STOPPED = 0, 1, 3
"""POT's result codes."""
WARNINGS = {
    INFEASIBLE: "Problem infeasible. Check that a and b are in the simplex",
    STOPPED: "numItermax reached before optimality. Try to increase numItermax.",
}


class MarginalError(InputError, AssertionError):
    """Weights that do not fit. POT raises an `AssertionError` for them."""


class _Input(NamedTuple):
    a: Floats
    b: Floats
    """One histogram, or one in each column."""
    cost: Any
    dtype: np.dtype
    """That of the results."""


def emd(
    a: Any,
    b: Any,
    M: Any,
    numItermax: int = 100000,
    log: bool = False,
    center_dual: bool = True,
    numThreads: int | str = 1,
    check_marginals: bool = True,
    potentials_init: Any = None,
) -> Any:
    """The optimal plan between the histograms `a` and `b`, which are uniform if empty.

    With `log`, also a dict of `cost`, the potentials `u` and `v`, `warning` and `result_code`.
    `numItermax` counts only if it is below the number of points. `potentials_init` is not used.
    """
    given = _checked(a, b, M, check_marginals, numThreads)
    if given.b.ndim != 1:
        raise InputError(f"b must be one-dimensional, but has shape {given.b.shape}")
    plan, report = _solved(given, numItermax, center_dual)
    return (plan, report) if log else plan


def emd2(
    a: Any,
    b: Any,
    M: Any,
    processes: int = 1,
    numItermax: int = 100000,
    log: bool = False,
    return_matrix: bool = False,
    center_dual: bool = True,
    numThreads: int | str = 1,
    check_marginals: bool = True,
    potentials_init: Any = None,
) -> Any:
    """The cost of the plan that `emd` finds, or a list of them if `b` has a histogram a column.

    With `log` or `return_matrix`, each is a list of the cost and the log, where `G` is the plan.
    """
    given = _checked(a, b, M, check_marginals, numThreads)
    if given.b.ndim > 1 and processes > 1:
        warnings.warn("The 'processes' parameter has been deprecated.", stacklevel=2)
    answers = []
    for histogram in [given.b] if given.b.ndim == 1 else given.b.T:
        plan, report = _solved(given._replace(b=histogram), numItermax, center_dual)
        cost = report["cost"]
        if return_matrix:
            report["G"] = plan
        answers.append([cost, report] if log or return_matrix else cost)
    return answers[0] if given.b.ndim == 1 else answers


def _checked(a: Any, b: Any, cost: Any, check_marginals: bool, threads: int | str) -> _Input:
    dtype = _result_type(a, b, cost)
    if not sparse.issparse(cost) and type(cost) is not np.ndarray:
        cost = arrays.numbers("M", cost, copy=False)
    if cost.ndim != 2:
        raise InputError(f"M must be a matrix, but has shape {cost.shape}")
    sent, taken = _weights("a", a, cost.shape[0]), _weights("b", b, cost.shape[1])
    if sent.ndim != 1 or taken.ndim > 2:
        raise InputError(f"a and b are no histograms: they have shapes {sent.shape}, {taken.shape}")
    if (len(sent), len(taken)) != cost.shape:
        raise MarginalError(
            "Dimension mismatch, check dimensions of M with a and b: "
            f"M has shape {cost.shape}, and they have lengths {len(sent)} and {len(taken)}"
        )
    mass, other_mass = sent.sum(), taken.sum(axis=0)
    if check_marginals and not arrays.largest(np.ravel(mass - other_mass)) < MASS_TOLERANCE:
        raise MarginalError(f"a and b vector must have the same sum, not {mass} and {other_mass}")
    if threads != 1:
        message = "The 'numThreads' parameter is deprecated, and ignored."
        warnings.warn(message, DeprecationWarning, stacklevel=3)
    scale = np.divide(mass, other_mass, out=np.ones_like(other_mass), where=other_mass != 0)
    if sparse.issparse(cost):
        cost = _cheapest_of_each_pair(cost)
    return _Input(sent, taken * scale, cost, dtype)


def _cheapest_of_each_pair(cost: Any) -> sparse.coo_array:
    """POT takes a pair that is stored twice for parallel arcs, where SciPy would add their costs.
    Having no capacity, the cheapest of them can carry all the flow."""
    entries = sparse.coo_array(cost)
    pair = entries.row.astype(np.int64) * cost.shape[1] + entries.col
    order = np.argsort(pair, kind="stable")
    starts = np.flatnonzero(np.diff(pair[order], prepend=-1))
    if len(starts) == len(pair):
        return entries
    least, first = np.minimum.reduceat(entries.data[order], starts), order[starts]
    return sparse.coo_array((least, (entries.row[first], entries.col[first])), shape=cost.shape)


def _ignoring_weightless_points(a: Floats, b: Floats, cost: Any) -> Any:
    """POT never reads the costs of a point without weight, so they may be NaN or out of range.
    Such a cost becomes infinite, which forbids its pair."""
    if (a.all() and b.all()) or cost.dtype.kind != "f":
        return cost
    if sparse.issparse(cost):
        values, is_idle = cost.data, (a == 0)[cost.row] | (b == 0)[cost.col]
    else:
        values, is_idle = cost, np.logical_or.outer(a == 0, b == 0)
    is_ignored = is_idle & ~(np.abs(values) <= np.float64(arrays.LARGEST_NUMBER))
    if not is_ignored.any():
        return cost
    values = np.where(is_ignored, np.inf, values)
    if sparse.issparse(cost):
        return sparse.coo_array((values, (cost.row, cost.col)), shape=cost.shape)
    return values


def _result_type(a: Any, b: Any, cost: Any) -> np.dtype:
    """That of the first histogram given. A list has the type of the first array of floats."""
    given = [each for each in (a, b) if isinstance(each, Sized) and len(each)]
    leading = given[0] if given else a
    if isinstance(leading, np.ndarray):
        return leading.dtype
    types = (each.dtype for each in (a, b, cost) if hasattr(each, "dtype"))
    return next((each for each in types if each.kind == "f"), np.dtype(np.float64))


def _weights(name: str, values: Any, size: int) -> Floats:
    weights = arrays.numbers(name, [] if values is None else values, copy=False)
    if not weights.size:
        return np.full(size, 1 / max(size, 1))
    arrays.finite_vector(name, weights.ravel(), None, copy=False)
    return weights.astype(np.float64, copy=False)


def _solved(given: _Input, most_pivots: int, center_dual: bool) -> tuple[Any, dict[str, Any]]:
    """The plan, and the log."""
    a, b, cost, dtype = given
    result = Result(status=Status.INFEASIBLE)
    if min(arrays.least(a), arrays.least(b)) >= 0 and arrays.largest(b) > 0:
        limit = int(most_pivots) if 0 < most_pivots < len(a) + len(b) else None
        network = Network.transport(a, b, _ignoring_weightless_points(a, b, cost))
        with raising_interrupts():
            result = solve(network, iteration_limit=limit)
    if result.status is Status.NUMERICAL:
        raise ArithmeticError(result.message)
    code = {Status.OPTIMAL: OPTIMAL, Status.LIMIT: STOPPED}.get(result.status, INFEASIBLE)
    if code in WARNINGS:
        warnings.warn(WARNINGS[code], stacklevel=3)
    if dtype.kind != "f":
        message = "Input histogram consists of integer. The transport plan will be cast to them."
        warnings.warn(message, stacklevel=3)
    u, v = result.potentials or (np.zeros(len(a)), np.zeros(len(b)))
    if center_dual and (mass := a.sum() + b.sum()):
        shift = (arrays.dot(b, v) - arrays.dot(a, u)) / mass
        u, v = u + shift, v - shift
    report = {
        "cost": float(result.objective or 0),
        "u": u.astype(dtype),
        "v": v.astype(dtype),
        "warning": WARNINGS.get(code),
        "result_code": code,
    }
    return _plan(result.plan, cost, dtype), report


def _plan(plan: Any, cost: Any, dtype: np.dtype) -> Array | sparse.coo_array:
    """In the form of `cost`, and all zero if there is none."""
    if sparse.issparse(cost):
        return sparse.coo_array(cost.shape if plan is None else plan, dtype=dtype)
    return np.zeros(cost.shape, dtype) if plan is None else plan.astype(dtype, copy=False)
