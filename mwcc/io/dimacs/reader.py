"""Reads DIMACS minimum-cost flow, maximum-flow and assignment files. Cost: linear, vectorised.

The formats are those of the first DIMACS Implementation Challenge, with real numbers allowed.
"""

from decimal import Decimal

import numpy as np

from ...model import Network
from ...model.arrays import LARGEST_INTEGER, LARGEST_WHOLE_FLOAT, Array, Integers, Mask
from ..conventions import is_crossed
from ..lines import Lines
from ..source import Source, quoted

MAX_NODES = 30_000_000
"""The default limit on declared nodes, which take memory even if no line mentions them."""
LONGEST_COUNT = 100
"""Digits. Python refuses to convert integers that are far longer."""

_ARC_FIELDS = {
    "min": ("tail", "head", "lower", "capacity", "cost"),
    "max": ("tail", "head", "capacity"),
    "asn": ("tail", "head", "cost"),
}
_BOUNDS = ("lower", "capacity")


class _Table:
    """The lines of one type, as a column of numbers for each field."""

    def __init__(
        self, source: Source, lines: Lines, letters: Array, letter: str, fields: tuple[str, ...]
    ) -> None:
        self.source, self.lines, self.letter, self.fields = source, lines, letter, fields
        chosen = np.flatnonzero(letters == ord(letter)).astype(np.int64, copy=False)
        self.line_numbers = chosen + 1
        table = np.empty((len(fields), len(chosen)))
        may_be_infinite = bytes(field in _BOUNDS for field in fields)
        row = 0
        while (row := lines.read_table(row, chosen, may_be_infinite, table.ravel())) < len(chosen):
            table[:, row] = self._parse_line(self._text(row), int(self.line_numbers[row]))
            row += 1
        self.values = dict(zip(fields, table, strict=True))

    def nodes(self, field: str, count: int) -> Integers:
        """A column of node numbers, counted from 0."""
        values = self.values[field]
        bad = (values < 1) | (values > count) | (values != np.floor(values))
        self.refuse(bad, f"node out of range: the {field} must be a whole number in 1..{count}")
        return values.astype(np.int64) - 1

    def numbers(self, field: str) -> Array:
        """A column as int64 if it is whole, else as floats, or as objects where large integers
        stand beside infinite bounds and neither type holds both."""
        values = self.values[field]
        if (values != np.floor(values)).any():
            return values
        finite = np.isfinite(values)
        large = np.flatnonzero(finite & (np.abs(values) >= LARGEST_WHOLE_FLOAT))
        if not len(large):
            return values.astype(np.int64) if finite.all() else values
        position = 1 + self.fields.index(field)
        words = (
            self._text(row).split()[position].lower().replace("d", "e") for row in large.tolist()
        )
        exact = values.astype(object)
        exact[large] = [int(Decimal(word)) for word in words]
        beyond = large[np.abs(exact[large]) > LARGEST_INTEGER]
        if finite.all() and not len(beyond):
            return exact.astype(np.int64)
        if field in _BOUNDS:
            return exact
        cause = f"the {field} is beyond 64-bit integers, so this field is read in floating point"
        self.source.doubt(cause, int(self.line_numbers[beyond[0]]))
        return values

    def refuse(self, bad: Mask, cause: str) -> None:
        if bad.any():
            row = int(bad.argmax())
            line = int(self.line_numbers[row])
            raise self.source.error(f"{cause}: {quoted(self._text(row))}", line)

    def _text(self, row: int) -> str:
        return self.lines[self.line_numbers[row] - 1]

    def _parse_line(self, text: str, line: int) -> list[float]:
        letter, *words = text.split()
        if letter.lower() != self.letter or len(words) != len(self.fields):
            form = " ".join([self.letter, *map(str.upper, self.fields)])
            raise self.source.error(f"expected '{form}', found {quoted(text)}", line)
        pairs = zip(self.fields, words, strict=True)
        return [self.source.number(w, line, infinite=f in _BOUNDS) for f, w in pairs]


def read_dimacs(source: Source, max_nodes: int) -> Network:
    lines = Lines(source.text)
    letters = lines.initials()
    kind, nodes = _problem_line(source, lines, letters, max_nodes)
    arcs = _Table(source, lines, letters, "a", _ARC_FIELDS[kind])
    tail, head = arcs.nodes("tail", nodes), arcs.nodes("head", nodes)
    names = range(1, nodes + 1)
    if kind == "asn":
        supply = _sides(_Table(source, lines, letters, "n", ("node",)), nodes)
        wrong_way = (supply[tail] < 0) | (supply[head] > 0)
        arcs.refuse(wrong_way, "an arc must go from a node with an 'n' line to one without")
        return Network(tail, head, arcs.numbers("cost"), 1, 0, supply, node_names=names)

    lower, capacity = _bounds(arcs)
    if kind == "min":
        supply = _supplies(_Table(source, lines, letters, "n", ("node", "supply")), nodes)
        return Network(tail, head, arcs.numbers("cost"), capacity, lower, supply, node_names=names)

    start, sink = _terminals(source, lines, letters == ord("n"), nodes)
    return Network.max_flow(tail, head, capacity, start, sink, node_names=names)


def _bounds(arcs: _Table) -> tuple[Array, Array]:
    """The lower bounds and capacities. LEMON writes -1 for an arc that has no capacity."""
    stated = arcs.values["capacity"]
    lower = arcs.numbers("lower") if "lower" in arcs.fields else np.zeros(len(stated), np.int64)
    unlimited = np.isfinite(stated) & (stated <= -1) & (stated < lower)
    unlimited &= (stated == -1) | (lower >= 0)
    if unlimited.any():
        cause = f"a negative capacity is read as no limit, on {unlimited.sum()} of the arcs"
        arcs.source.doubt(cause, int(arcs.line_numbers[unlimited.argmax()]))
        stated[unlimited] = np.inf
    capacity = arcs.numbers("capacity")
    crossed = capacity < lower
    crossed[crossed] = list(map(is_crossed, lower[crossed], capacity[crossed]))
    arcs.refuse(
        crossed | (capacity == -np.inf) | (lower == np.inf),
        "no flow lies between the lower bound and the capacity (write inf for no capacity)",
    )
    return lower, capacity


def _problem_line(source: Source, lines: Lines, letters: Array, max_nodes: int) -> tuple[str, int]:
    """The kind of problem and its number of nodes, once the other lines agree with them."""
    statements = np.flatnonzero((letters != ord("c")) & (letters != 0))
    if not len(statements):
        raise source.error("not a model: there is no problem line 'p min NODES ARCS'")
    text, line = lines[statements[0]], int(statements[0]) + 1
    words = text.lower().split()
    if len(words) != 4 or words[0] != "p" or not all(map(_is_count, words[2:])):
        cause = f"not a model: expected 'p min NODES ARCS' or 'p max ...', found {quoted(text)}"
        raise source.error(cause, line)
    kind, nodes, arcs = words[1], int(words[2]), int(words[3])
    if kind not in _ARC_FIELDS:
        raise source.error(f"problem type {quoted(kind)} is not read, only min, max and asn", line)
    if nodes > max_nodes:
        cause = f"{nodes} nodes are more than the limit of {max_nodes}"
        raise source.error(f"{cause}; raise max_nodes (--max-nodes)", line)
    rest = statements[1:]
    for index in rest[(letters[rest] != ord("a")) & (letters[rest] != ord("n"))][:1]:
        cause = f"expected a line that starts with a, n or c, found {quoted(lines[index])}"
        raise source.error(cause, int(index) + 1)
    found = np.count_nonzero(letters == ord("a"))
    if found != arcs:
        hint = "; it may be truncated" if found < arcs else ""
        raise source.error(f"{arcs} arcs are declared, but the file has {found}{hint}", line)
    return kind, nodes


def _is_count(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) <= LONGEST_COUNT


def _listed_nodes(table: _Table, nodes: int) -> Integers:
    listed = table.nodes("node", nodes)
    repeated = np.ones(len(listed), dtype=bool)
    repeated[np.unique(listed, return_index=True)[1]] = False
    table.refuse(repeated, "duplicate entry: this node already has a supply")
    return listed


def _supplies(table: _Table, nodes: int) -> Array:
    listed, values = _listed_nodes(table, nodes), table.numbers("supply")
    supply = np.zeros(nodes, dtype=values.dtype)
    supply[listed] = values
    return supply


def _sides(table: _Table, nodes: int) -> Integers:
    """The supplies of an assignment: 1 at each listed node, and -1 at each of the others."""
    listed = _listed_nodes(table, nodes)
    if 2 * len(listed) != nodes:
        sizes = f"the sides have {len(listed)} and {nodes - len(listed)} nodes"
        table.source.doubt(f"{sizes}, so no assignment matches them all")
    supply = np.full(nodes, -1, dtype=np.int64)
    supply[listed] = 1
    return supply


def _terminals(source: Source, lines: Lines, chosen: Mask, nodes: int) -> tuple[int, int]:
    """The source and the sink of a maximum-flow problem."""
    roles = {"s": "source", "t": "sink"}
    found: dict[str, int] = {}
    for index in np.flatnonzero(chosen).tolist():
        words, line = lines[index].lower().split(), index + 1
        if len(words) != 3 or words[0] != "n" or not _is_count(words[1]) or words[2] not in roles:
            cause = f"expected 'n NODE s' or 'n NODE t', found {quoted(lines[index])}"
            raise source.error(cause, line)
        node, role = int(words[1]), words[2]
        if not 1 <= node <= nodes:
            raise source.error(f"node out of range: {node} is not in 1..{nodes}", line)
        if role in found:
            raise source.error(f"a second {roles[role]}; there must be exactly one", line)
        if node - 1 in found.values():
            raise source.error(f"node {node} is both the source and the sink", line)
        found[role] = node - 1
    for role, name in roles.items():
        if role not in found:
            raise source.error(f"there is no {name}: a line 'n NODE {role}' is missing")
    return found["s"], found["t"]
