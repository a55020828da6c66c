"""Puts a saved solution into the order of a problem's variables and rows, by their names."""

from collections import defaultdict, deque
from dataclasses import replace
from typing import Any

import numpy as np

from ...model import InputError, Problem, Result
from ...model.arrays import Array
from ...model.labels import Labels
from ...model.sensitivity import BY_COLUMN, BY_ROW, Sensitivity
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
            result = replace(result, duals=None, cut=None)
    elif any_rows and result.duals is not None and len(result.duals) != labels.shape[0]:
        result = replace(result, duals=None, cut=None)
    result = replace(
        result,
        x=_taken(result.x, columns),
        reduced_costs=_taken(result.reduced_costs, columns),
        duals=_taken(result.duals, rows),
        left=_taken(result.left, rows),
        miss_duals=_taken(result.miss_duals, rows),
        ray=_taken(result.ray, rows if result.status == "infeasible" else columns),
        labels=labels,
    )
    if result.cut is not None and rows is not None:
        result.cut = np.flatnonzero(np.isin(rows, result.cut))
    check_sizes(result, labels)
    if result.sensitivity is not None:
        result.sensitivity = _renumbered(result.sensitivity, rows, columns, labels)
    return result


def _renumbered(
    report: Sensitivity, rows: Array | None, columns: Array | None, labels: Labels
) -> Sensitivity:
    """A whole report follows the problem's order. One on a choice keeps the order of the choice."""
    parts: dict[str, Any] = {"labels": labels}
    for key, fields, order in (("rows", BY_ROW, rows), ("columns", BY_COLUMN, columns)):
        if order is None:
            continue
        indices = getattr(report, key)
        if np.array_equal(indices, np.arange(len(order))):
            parts |= {field: getattr(report, field)[order] for field in fields}
        else:
            parts[key] = np.argsort(order)[indices]
    if rows is not None and report.balancing_node is not None:
        parts["balancing_node"] = int(np.argsort(rows)[report.balancing_node])
    return replace(report, **parts)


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
