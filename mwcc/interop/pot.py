"""`emd` and `emd2` of POT, the Python Optimal Transport library, for NumPy and SciPy arrays.

They take POT's arguments and give its results, warnings and errors. POT itself is not needed.
"""

import warnings
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ..engine.limits import raising_interrupts
from ..model import InputError, Network, Result, Status, arrays
from ..model.arrays import Array, Floats, Integers
from ..model.transport import is_sparse_matrix
from ..solving import solve

__all__ = ["emd", "emd2"]

MASS_TOLERANCE = 1.5e-6
INFEASIBLE, OPTIMAL, STOPPED = 0, 1, 3
"""POT's result codes."""
CODES = {Status.OPTIMAL: OPTIMAL, Status.LIMIT: STOPPED}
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


class _Found(NamedTuple):
    result: Result
    code: int
    cost: float
    kept: tuple[Integers, Integers] | None
    """The rows and columns that `result` is about, if some were left out."""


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
    found = _solved(given, numItermax)
    plan = _plan(given, found)
    return (plan, _log(given, found, center_dual)) if log else plan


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
    answers: list[Any] = []
    for each in [given] if given.b.ndim == 1 else [given._replace(b=b) for b in given.b.T]:
        found = _solved(each, numItermax)
        if log or return_matrix:
            plan = {"G": _plan(each, found)} if return_matrix else {}
            answers.append([found.cost, _log(each, found, center_dual) | plan])
        else:
            answers.append(found.cost)
    return answers[0] if given.b.ndim == 1 else answers


def _checked(a: Any, b: Any, cost: Any, check_marginals: bool, threads: int | str) -> _Input:
    dtype = _result_type(a, b, cost)
    is_sparse = is_sparse_matrix(cost)
    if not is_sparse and type(cost) is not np.ndarray:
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
    mass, other_mass = np.add.reduce(sent), np.add.reduce(taken)
    if taken.ndim == 1:
        miss, scale = abs(mass - other_mass), mass / other_mass if other_mass else 1.0
    else:
        miss = arrays.largest(mass - other_mass)
        scale = np.divide(mass, other_mass, out=np.ones_like(other_mass), where=other_mass != 0)
    if check_marginals and not miss < MASS_TOLERANCE:
        raise MarginalError(f"a and b vector must have the same sum, not {mass} and {other_mass}")
    if threads != 1:
        message = "The 'numThreads' parameter is deprecated, and ignored."
        warnings.warn(message, DeprecationWarning, stacklevel=3)
    if is_sparse:
        cost = _cheapest_of_each_pair(cost)
    return _Input(sent, taken * scale, cost, dtype)


def _cheapest_of_each_pair(cost: Any) -> Any:
    """POT takes a pair that is stored twice for parallel arcs, where SciPy would add their costs.
    Having no capacity, the cheapest of them can carry all the flow."""
    entries = _coo_array(cost)
    pair = entries.row.astype(np.int64) * cost.shape[1] + entries.col
    order = np.argsort(pair, kind="stable")
    starts = np.flatnonzero(np.diff(pair[order], prepend=-1))
    if len(starts) == len(pair):
        return entries
    least, first = np.minimum.reduceat(entries.data[order], starts), order[starts]
    return _coo_array((least, (entries.row[first], entries.col[first])), shape=cost.shape)


def _coo_array(*arguments: Any, **options: Any) -> Any:
    from scipy import sparse  # slow to load, and dense costs do not need it

    return sparse.coo_array(*arguments, **options)


def _ignoring_weightless_points(a: Floats, b: Floats, cost: Any) -> Any:
    """POT never reads the costs of a point without weight, so they may be NaN or out of range.
    Such a cost becomes infinite, which forbids its pair."""
    if cost.dtype.kind != "f":
        return cost
    if is_sparse_matrix(cost):
        values, is_idle = cost.data, (a == 0)[cost.row] | (b == 0)[cost.col]
    else:
        values, is_idle = cost, np.logical_or.outer(a == 0, b == 0)
    is_ignored = is_idle & ~(np.abs(values) <= np.float64(arrays.LARGEST_NUMBER))
    if not is_ignored.any():
        return cost
    values = np.where(is_ignored, np.inf, values)
    if is_sparse_matrix(cost):
        return _coo_array((values, (cost.row, cost.col)), shape=cost.shape)
    return values


def _result_type(a: Any, b: Any, cost: Any) -> np.dtype:
    """That of the first histogram given. A list has the type of the first array of floats."""
    leading = b if not _has_entries(a) and _has_entries(b) else a
    if isinstance(leading, np.ndarray):
        return leading.dtype
    types = (each.dtype for each in (a, b, cost) if hasattr(each, "dtype"))
    return next((each for each in types if each.kind == "f"), np.dtype(np.float64))


def _has_entries(values: Any) -> bool:
    return hasattr(values, "__len__") and len(values) > 0


def _weights(name: str, values: Any, size: int) -> Floats:
    weights = arrays.numbers(name, [] if values is None else values, copy=False)
    if not weights.size:
        return np.full(size, 1 / max(size, 1))
    if not arrays.is_in_range(weights):
        arrays.finite_vector(name, weights.ravel(), None, copy=False)
    return weights.astype(np.float64, copy=False)


def _solved(given: _Input, most_pivots: int) -> _Found:
    a, b, cost, dtype = given
    lightest, kept = min(arrays.least(a), arrays.least(b)), None
    if lightest > 0 and len(b):
        network = Network.transport(a, b, cost)
    elif lightest == 0 and arrays.largest(b) > 0:
        network, kept = _without_empty_bins(a, b, cost)
    else:
        network = None
    if network is None:
        result = Result(status=Status.INFEASIBLE)
    else:
        limit = int(most_pivots) if 0 < most_pivots < len(a) + len(b) else None
        with raising_interrupts():
            result = solve(network, iteration_limit=limit)
    if result.status is Status.NUMERICAL:
        raise ArithmeticError(result.message)
    code = CODES.get(result.status, INFEASIBLE)
    if code in WARNINGS:
        warnings.warn(WARNINGS[code], stacklevel=3)
    if dtype.kind != "f":
        message = "Input histogram consists of integer. The transport plan will be cast to them."
        warnings.warn(message, stacklevel=3)
    return _Found(result, code, float(result.objective or 0), kept)


def _without_empty_bins(
    a: Floats, b: Floats, cost: Any
) -> tuple[Network, tuple[Integers, Integers] | None]:
    """The problem, and the rows and columns that it keeps. A sparse one keeps all."""
    if not is_sparse_matrix(cost):
        rows, columns = a.nonzero()[0], b.nonzero()[0]
        with suppress(InputError):  # the whole matrix raises it again, and names the right place
            part = cost[rows[:, None], columns]
            return Network.transport(a[rows], b[columns], part), (rows, columns)
    return Network.transport(a, b, _ignoring_weightless_points(a, b, cost)), None


def _log(given: _Input, found: _Found, center_dual: bool) -> dict[str, Any]:
    a, b, cost, dtype = given
    potentials = found.result.potentials
    if potentials is None:
        u, v = np.zeros(len(a)), np.zeros(len(b))
    else:
        u, v = potentials if found.kept is None else _for_all_bins(cost, *potentials, *found.kept)
    if center_dual and (mass := a.sum() + b.sum()):
        shift = (arrays.dot(b, v) - arrays.dot(a, u)) / mass
        u, v = u + shift, v - shift
    return {
        "cost": found.cost,
        "u": u.astype(dtype),
        "v": v.astype(dtype),
        "warning": WARNINGS.get(found.code),
        "result_code": found.code,
    }


def _for_all_bins(
    cost: Array, u: Array, v: Array, rows: Integers, columns: Integers
) -> tuple[Floats, Floats]:
    """The potentials of these rows and columns, and for the others the highest feasible ones."""
    all_v = _least_by_row(cost[rows].T, u)
    all_v[columns] = v
    all_u = _least_by_row(cost, all_v)
    all_u[rows] = u
    return all_u, all_v


def _least_by_row(cost: Array, potentials: Array) -> Floats:
    """Of the costs less their columns' potentials. Costs out of range do not count, and a row with
    no others gets zero."""
    least, step = np.empty(len(cost)), max(arrays.BLOCK // len(potentials), 1)
    for start in range(0, len(cost), step):
        block = cost[start : start + step].astype(np.float64, copy=False)
        if not arrays.is_in_range(block):
            block = np.where(np.abs(block) <= arrays.LARGEST_NUMBER, block, np.inf)
        least[start : start + step] = (block - potentials).min(axis=1)
    return np.where(least < np.inf, least, 0.0)


def _plan(given: _Input, found: _Found) -> Any:
    """In the form of the costs, and all zero if there is none."""
    plan, shape, dtype = found.result.plan, given.cost.shape, given.dtype
    if is_sparse_matrix(given.cost):
        return _coo_array(shape if plan is None else plan, dtype=dtype)
    if plan is not None and found.kept is None:
        return plan.astype(dtype, copy=False)
    whole = np.zeros(shape, dtype)
    if plan is not None and found.kept is not None:
        whole[np.ix_(*found.kept)] = plan
    return whole
