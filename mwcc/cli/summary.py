"""A result as plain text for people to read."""

from collections.abc import Callable

import numpy as np
from rich.cells import cell_len

from ..model import Network, Problem, Result, Status
from ..model.arrays import Array
from .streams import printable

WIDEST_PADDING = 40
"""One very long name should not push every value off the screen."""


def summary(problem: Problem, result: Result, most: int | None) -> str:
    """The verdict, then the point and the ray by name: at most `most` nonzeros of each."""
    row, column = ("node", "arc") if isinstance(problem, Network) else ("row", "variable")
    blocks = [_facts(problem, result, row, column)]
    if result.x is not None:
        heading = "flow" if isinstance(problem, Network) else "value"
        blocks.append(_nonzeros(result.x, problem._column_name, column, heading, most))
    if result.ray is not None and result.status is Status.INFEASIBLE:
        blocks.append(_nonzeros(result.ray, problem._row_name, row, "ray", most))
    elif result.ray is not None:
        blocks.append(_nonzeros(result.ray, problem._column_name, column, "ray", most))
    if result.cut is not None and isinstance(problem, Network):
        near = np.isin(np.arange(problem.shape[0]), result.cut)
        crossing = np.where(near[problem.tail] & ~near[problem.head], problem.capacity, 0)
        blocks.append(
            _nonzeros(crossing, problem._column_name, "minimum cut arc", "capacity", most)
        )
    return "\n\n".join("\n".join(lines) for lines in blocks)


def _facts(problem: Problem, result: Result, row: str, column: str) -> list[str]:
    rows, columns = problem.shape
    sense = "maximise" if problem.maximize else "minimise"
    phases = f" in {_counted(result.phases, 'phase')}" if result.phases else ""
    facts = {
        "problem": f"{sense}, {_counted(rows, row)}, {_counted(columns, column)}",
        "status": f"{result.status}: {printable(result.message)}",
        "objective": _number(result.objective),
        "bound": "" if result.status is Status.OPTIMAL else _number(result.bound),
        "method": result.method + (f" with {result.backend}" if result.backend else ""),
        "iterations": f"{result.iterations}{phases}",
        "time": f"{result.seconds:.3f} s",
    }
    return [f"{name:<12}{fact}" for name, fact in facts.items() if fact]


def _nonzeros(
    values: Array, name_of: Callable[[int], str], item: str, heading: str, most: int | None
) -> list[str]:
    nonzero = np.flatnonzero(values).tolist()
    if not nonzero:
        return [f"every {item} is zero"]
    cells = [(item, heading)]
    cells += [(printable(name_of(index)), _number(values[index])) for index in nonzero[:most]]
    left = min(max(cell_len(name) for name, _ in cells), WIDEST_PADDING)
    right = max(len(value) for _, value in cells)
    lines = [f"{name}{' ' * (left - cell_len(name))}  {value:>{right}}" for name, value in cells]
    if most is not None and len(nonzero) > most:
        lines.append(f"... and {len(nonzero) - most} more that are not zero; --all shows them")
    return lines


def _number(value: float | None) -> str:
    if value is None:
        return ""
    return str(value) if isinstance(value, int | np.integer) else f"{value + 0.0:.12g}"


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
