"""A result for people to read: one set of facts and tables, as plain text or as HTML."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from html import escape
from typing import Any, NamedTuple, Protocol

import numpy as np

from .arrays import Array
from .labels import Labels
from .wording import counted, number, printable

SHOWN_NONZEROS = 25
WIDEST_PADDING = 40
"""One very long name should not push every value off the screen."""
BEST_EFFORT = "best effort"
"""The message of a best effort opens with this."""
NETWORK_HINT = (
    "--best-effort, or best_effort=True in Python, ships as much as possible at least cost"
)
LP_HINT = (
    "--iis, or mwcc.iis in Python, narrows the conflict; "
    "--best-effort, or best_effort=True, misses the rows by the least"
)


class Printable(Protocol):
    """The fields of a `Result` that are shown. `result.py` says what each means."""

    status: Any
    message: str
    objective: int | float | None
    bound: int | float | None
    x: Array | None
    ray: Array | None
    cut: Array | None
    left: Array | None
    iterations: int
    phases: int | None
    method: str
    backend: str | None
    structure: str | None
    seconds: float
    labels: Labels | None


class Table(NamedTuple):
    """Names beside values, under a heading, and a remark on what is left out."""

    cells: Sequence[tuple[str, ...]]
    remark: str


def as_text(
    result: Printable, most: int | None = SHOWN_NONZEROS, advice: str = "", with_hint: bool = True
) -> str:
    """The verdict, then at most `most` nonzeros of each array. `advice` says how to see more."""
    shown = {name: fact for name, fact in _facts(result).items() if with_hint or name != "hint"}
    facts = "\n".join(f"{name:<12}{fact}" for name, fact in shown.items())
    return "\n\n".join([facts, *text_tables(_tables(result, most, advice))])


def as_html(result: Printable) -> str:
    facts = (_html_row(("th", "td"), fact, "left") for fact in _facts(result).items())
    tables = html_tables(_tables(result, SHOWN_NONZEROS, ""))
    return f"<div><table>{''.join(facts)}</table>{''.join(tables)}</div>"


def text_tables(tables: Iterable[Table]) -> Iterator[str]:
    for cells, remark in tables:
        yield "\n".join([*_aligned(cells), *filter(None, [remark])])


def html_tables(tables: Iterable[Table]) -> Iterator[str]:
    for cells, remark in tables:
        if cells:
            rows = [_html_row(("th", "th"), cells[0], "right")]
            rows += [_html_row(("td", "td"), line, "right") for line in cells[1:]]
            yield f"<table>{''.join(rows)}</table>"
        if remark:
            yield f"<p>{escape(remark)}</p>"


def _facts(result: Printable) -> dict[str, str]:
    facts = {}
    if labels := result.labels:
        sense = {True: ["maximise"], False: ["minimise"], None: []}[labels.maximize]
        facts["problem"] = ", ".join([*sense, *map(counted, labels.shape, labels.nouns)])
    if result.structure:
        facts["structure"] = result.structure
    facts["status"] = ": ".join(filter(None, [result.status, result.message]))
    is_stuck = result.status == "infeasible" and not result.message.startswith(BEST_EFFORT)
    if is_stuck and labels:
        facts["hint"] = NETWORK_HINT if labels.is_network else LP_HINT
    if result.objective is not None:
        facts["objective"] = number(result.objective)
    if result.bound is not None and result.status != "optimal":
        facts["bound"] = number(result.bound)
    if result.method:
        facts["method"] = result.method + (f" with {result.backend}" if result.backend else "")
    phases = f" in {counted(result.phases, 'phase')}" if result.phases else ""
    facts["iterations"] = f"{result.iterations}{phases}"
    facts["time"] = f"{result.seconds:.3f} s"
    return {name: printable(str(fact)) for name, fact in facts.items()}


def _tables(result: Printable, most: int | None, advice: str) -> Iterator[Table]:
    def table(values: Array, name_of: Callable[[int], str], item: str, heading: str) -> Table:
        nonzero = np.flatnonzero(values)
        if not len(nonzero):
            return Table([], f"every {item} is zero")
        cells = [(printable(name_of(at)), number(values[at])) for at in nonzero[:most].tolist()]
        hidden = len(nonzero) - len(cells)
        remark = f"... and {hidden} more that are not zero{advice}" if hidden else ""
        return Table([(item, heading), *cells], remark)

    labels = _fitting_labels(result)
    row, column = labels.nouns
    if result.left is not None:
        headings = ("unsent", "unmet") if labels.is_network else ("under by", "over by")
        for heading, amounts in zip(headings, (result.left, -result.left), strict=True):
            if (amounts > 0).any():
                yield table(np.maximum(amounts, 0), labels.row_name, row, heading)
    if result.x is not None:
        yield table(result.x, labels.column_name, column, "flow" if labels.is_network else "value")
    if result.ray is not None and result.status == "infeasible":
        yield table(result.ray, labels.row_name, row, "ray")
    elif result.ray is not None:
        yield table(result.ray, labels.column_name, column, "ray")
    if result.cut is not None and result.x is not None and labels.ends is not None:
        leaves, enters = (np.isin(end, result.cut) for end in (labels.ends.tail, labels.ends.head))
        saturated = np.where(leaves & ~enters, result.x, 0)
        if result.left is None or saturated.any():
            yield table(saturated, labels.column_name, "minimum cut arc", "capacity")


def _fitting_labels(result: Printable) -> Labels:
    """A result that was made or changed by hand is shown by position."""
    if labels := result.labels:
        rows, columns = labels.shape
        sizes = (
            (result.x, columns),
            (result.left, rows),
            (result.ray, rows if result.status == "infeasible" else columns),
        )
        if all(values is None or len(values) == size for values, size in sizes):
            return labels
    return Labels((0, 0), None, False, None)


def _aligned(cells: Sequence[tuple[str, ...]]) -> Iterator[str]:
    from rich.cells import cell_len

    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    for name, *values in cells:
        padding = " " * (min(widths[0], WIDEST_PADDING) - cell_len(name))
        yield "  ".join([name + padding, *map(str.rjust, values, widths[1:])])


def _html_row(tags: tuple[str, str], texts: tuple[str, ...], alignment: str) -> str:
    """The first of `tags` is the name's. Data goes inside `code`, where a notebook does not
    typeset `$x$`."""
    cells = []
    for at, text in enumerate(texts):
        tag, side = (tags[1], alignment) if at else (tags[0], "left")
        content = f"<code>{escape(text)}</code>" if tag == "td" else escape(text)
        cells.append(f'<{tag} style="text-align: {side}">{content}</{tag}>')
    return f"<tr>{''.join(cells)}</tr>"
