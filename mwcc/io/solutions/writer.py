"""A solution as the text of a JSON, CSV or DIMACS file. Numbers are written in full."""

import json
from itertools import repeat
from typing import Any

import numpy as np

from ...model import Network, Problem, Result
from ...model.sensitivity import BY_COLUMN, BY_ROW
from ...model.wording import printable
from ..sheets.writer import csv_text
from .plain_data import result_to_dict


def as_json(problem: Problem, result: Result) -> str:
    """One key a line. ASCII, so that no editor or decoder changes a name."""
    lines = (
        f" {json.dumps(key)}: {json.dumps(value, allow_nan=False)}"
        for key, value in result_to_dict(result, problem).items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def as_csv(problem: Problem, result: Result) -> str:
    """The status, objective and bound, then a line for each variable and for each row."""
    labels, infeasible = problem.labels, result.status == "infeasible"
    (row, column), row_names = labels.nouns, labels.row_names()
    header = ["kind", "name", "value", "reduced_cost", "dual", "ray"]
    columns: dict[str, Any] = {"name": labels.column_names(), "value": result.x}
    columns |= {"reduced_cost": result.reduced_costs, "ray": None if infeasible else result.ray}
    rows: dict[str, Any] = {"name": row_names, "dual": result.duals}
    rows["ray"] = result.ray if infeasible else None
    if isinstance(problem, Network):
        header[2:2] = ["from", "to"]
        nodes = np.array(row_names, dtype=object)
        columns |= {"from": nodes[problem.tail], "to": nodes[problem.head]}
    elif result.x is not None:
        rows["value"] = problem.A @ np.asarray(result.x, dtype=np.float64)
    if result.left is not None:
        header.append("left")
        rows["left"] = result.left
    if (report := result.sensitivity) is not None:
        header += [*BY_COLUMN, *BY_ROW]
        for block, indices, keys in (
            (columns, report.columns, BY_COLUMN),
            (rows, report.rows, BY_ROW),
        ):
            for key in keys:
                block[key] = cells = np.full(len(block["name"]), None)
                cells[indices] = getattr(report, key)
    blocks: dict[str, dict[str, Any]] = {"status": {"name": [str(result.status)]}}
    for name, value in (("objective", result.objective), ("bound", result.bound)):
        if value is not None:
            blocks[name] = {"value": [value]}
    if report is not None and report.balancing_node is not None:
        blocks["balancing_node"] = {"name": [row_names[report.balancing_node]]}
    blocks |= {column: columns, row: rows}
    lines = (
        line
        for kind, block in blocks.items()
        for line in zip(repeat(kind), *(_cells(block.get(key)) for key in header[1:]))
    )
    return csv_text(header, lines)


def as_dimacs(network: Problem, result: Result) -> str:
    """An `s` line, and an `f` line for every arc in order, so that parallel arcs can be told apart.

    The format numbers its nodes. Names that are not numbers go into comments.
    """
    assert isinstance(network, Network)
    lines = [f"c {result.status}: {printable(result.message)}"]
    names = network.node_names or ()
    nodes = [str(node + 1) for node in range(network.shape[0])]
    if len(set(names)) == len(nodes) and all(name.isascii() and name.isdigit() for name in names):
        nodes = list(names)
    else:
        lines += [f"c node {node} is {name!a}" for node, name in enumerate(names, 1)]
    if result.left is not None:
        remains = zip(nodes, result.left.tolist(), strict=True)
        lines += [f"c left {node} {amount}" for node, amount in remains if amount]
    if result.objective is not None:
        lines.append(f"s {result.objective}")
    if result.x is not None:
        flows = _cells(result.x)[: -1 if network.is_max_flow else None]
        arcs = zip(network.tail.tolist(), network.head.tolist(), flows, strict=False)
        lines += [f"f {nodes[tail]} {nodes[head]} {flow}" for tail, head, flow in arcs]
    return "\n".join(lines) + "\n"


def _cells(values: Any) -> Any:
    if values is None:
        return repeat(None)
    return values.tolist() if isinstance(values, np.ndarray) else values
