"""How large each number of a problem should be, to judge by the others.

A small number may be residue, or its row or variable may just have a small unit. Units show in the
ordinary numbers: if rows have sizes R and variables X, then a coefficient is about R / X, a
right-hand side about R, a bound about X, and a cost about C / X. A least-squares fit of the
logarithms finds those sizes, whatever the scaling. Cost: up to a hundred passes over the nonzeros.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..arrays import Array, Floats, Mask, compact
from ..linear_program import LinearProgram
from ..network import Network

SMALL, HUGE = 2e-7, 1e20
"""Numbers between these are *ordinary*: neither in doubt, nor standing for infinity."""
MOST_PASSES = 100


class Sizes(NamedTuple):
    """The size to expect at each place. NaN where no ordinary numbers fix it."""

    entries: Floats
    """Of the matrix, in its own order."""
    costs: Floats
    rows: Floats
    variables: Floats


def is_ordinary(values: Array) -> Mask:
    sizes = np.abs(values)
    return (sizes > SMALL) & (sizes < HUGE)


def expected_sizes(problem: LinearProgram | Network) -> Sizes:
    if isinstance(problem, LinearProgram):
        return _fitted(problem)
    nodes, arcs = problem.shape
    amount = _median(problem.supply, problem.capacity, problem.lower)
    cost = np.broadcast_to(_median(problem.cost), arcs)
    return Sizes(np.zeros(0), cost, np.broadcast_to(amount, nodes), np.broadcast_to(amount, arcs))


def _median(*parts: Array) -> float:
    parts = tuple(part for part in parts if is_ordinary(compact(part)).any())
    if not parts:
        return np.nan
    sizes = np.concatenate([part[is_ordinary(part)] for part in parts])
    return float(np.median(np.abs(sizes, out=sizes), overwrite_input=True))


def _fitted(lp: LinearProgram) -> Sizes:
    """Each number is an edge of a graph, and its logarithm the difference between its ends."""
    from scipy.sparse.csgraph import connected_components  # slow to load, and seldom needed
    from scipy.sparse.linalg import lsmr

    height, width = lp.shape
    rows, variables = np.arange(height), height + np.arange(width)
    objective, unit = height + width, height + width + 1
    entry_ends = lp.A.indices, np.repeat(variables, np.diff(lp.A.indptr))
    edges: list[tuple[Any, ...]] = [
        (lp.A.data, *entry_ends),
        (lp.c, objective, variables),
        (lp.row_lower, rows, unit),
        (lp.row_upper, rows, unit),
        (lp.lower, variables, unit),
        (lp.upper, variables, unit),
    ]
    values, above, below = np.concatenate([np.broadcast_arrays(*edge) for edge in edges], axis=1)
    used = is_ordinary(values)
    ends = np.column_stack([above[used], below[used]]).astype(np.int32)
    incidence = sparse.csr_array(
        (np.tile([1.0, -1.0], len(ends)), ends.ravel(), 2 * np.arange(len(ends) + 1)),
        shape=(len(ends), unit + 1),
    )
    scale = 1 / np.sqrt(np.maximum(np.bincount(ends.ravel(), minlength=unit + 1), 1))
    logs = scale * lsmr(incidence * scale, np.log(np.abs(values[used])), maxiter=MOST_PASSES)[0]
    graph = sparse.csr_array((np.ones(len(ends)), tuple(ends.T)), shape=(unit + 1, unit + 1))
    component = connected_components(graph, directed=False)[1]

    def ratio(above: Array | int, below: Array | int) -> Floats:
        fitted = np.exp(np.minimum(logs[above] - logs[below], np.log(HUGE)))
        return np.where(component[above] == component[below], fitted, np.nan)

    return Sizes(
        ratio(*entry_ends), ratio(objective, variables), ratio(rows, unit), ratio(variables, unit)
    )
