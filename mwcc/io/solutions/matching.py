"""Puts a saved solution into the order of a problem's variables and rows, by their names."""

from collections import defaultdict, deque
from dataclasses import replace

import numpy as np

from ...model import InputError, Problem, Result
from ...model.arrays import Array
from ..source import quoted
from .reader import check_sizes


def matched(result: Result, problem: Problem, *, any_rows: bool = False) -> Result:
    """By position if either side has no names. With `any_rows`, other rows only lose the duals."""
    saved, labels = result.labels, problem.labels
    rows = columns = None
    if saved is not None and saved.named and labels.named:
        columns = _order(saved.column_names(), labels.column_names(), labels.nouns[1])
        try:
            rows = _order(saved.row_names(), labels.row_names(), labels.nouns[0])
        except InputError:
            if not any_rows:
                raise
            result = replace(result, duals=None, cut=None, left=None)
    elif any_rows and result.duals is not None and len(result.duals) != labels.shape[0]:
        result = replace(result, duals=None, cut=None, left=None)
    result = replace(
        result,
        x=_taken(result.x, columns),
        reduced_costs=_taken(result.reduced_costs, columns),
        duals=_taken(result.duals, rows),
        left=_taken(result.left, rows),
        ray=_taken(result.ray, rows if result.status == "infeasible" else columns),
        labels=labels,
    )
    if result.cut is not None and rows is not None:
        result.cut = np.flatnonzero(np.isin(rows, result.cut))
    check_sizes(result, labels)
    return result


def _order(saved: list[str], wanted: list[str], noun: str) -> Array | None:
    """Where each wanted name was saved. Equal names, as of parallel arcs, keep their order."""
    if saved == wanted:
        return None
    places: dict[str, deque[int]] = defaultdict(deque)
    for place, name in enumerate(saved):
        places[name].append(place)
    order = []
    for name in wanted:
        if not places[name]:
            raise InputError(f"it lacks the problem's {noun} {quoted(name)}")
        order.append(places[name].popleft())
    for name, unused in places.items():
        if unused:
            raise InputError(f"its {noun} {quoted(name)} is not in the problem")
    return np.array(order, dtype=np.int64)


def _taken(values: Array | None, order: Array | None) -> Array | None:
    return values if values is None or order is None else values[order]
