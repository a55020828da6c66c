"""Reads fixed and free MPS files. Cost: linear, but for one sort that looks for duplicates.

Catching all that HiGHS's reader passes over in silence takes a full parse, so the model is built
from that parse. The tests hold it to exact agreement with HiGHS on the files that both read.
The code here can read every line. For speed, `Lines` reads each run of ordinary ones in its place.
"""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from ...model import LinearProgram
from ...model.arrays import Floats, Integers
from ..conventions import (
    bounds,
    distinct_row_names,
    doubt_unused_columns,
    not_linear,
    not_relaxed,
    some,
)
from ..lines import Entries, Lines
from ..source import FileError, Source, quoted
from . import layout
from .bounds import TYPES, Bounds, dense
from .repeated_rows import RepeatedRows

_SENSE = re.compile(r"(MIN|MAX)(IMI[SZ]E|IMUM)?", re.IGNORECASE)
_PULP_SENSE = "*SENSE:MAXIMIZE"


def read_mps(source: Source, relax: bool) -> LinearProgram:
    """Fields are split at blanks. Only names that hold blanks need the fixed columns."""
    lines, failures = Lines(source.text), []
    for fixed in (False, True):
        attempt = replace(source, doubts=[])
        reader = _Reader(attempt, lines, relax, fixed)
        try:
            problem = reader.read()
        except FileError as error:
            failures.append((reader.line, error))
        else:
            source.doubts += attempt.doubts
            return problem
    # The layout that got further is the one that the file is written in.
    raise max(failures, key=lambda failure: failure[0])[1]


class _Reader:
    """One pass over a file, in fixed or free format: its place, and what it has collected."""

    def __init__(self, source: Source, lines: Lines, relax: bool, fixed: bool) -> None:
        self.source, self.lines, self.relax, self.fixed = source, lines, relax, fixed
        self.line, self.text, self.section = 0, "", ""
        self.maximize: bool | None = None
        self.objective_name: str | None = None
        self.rows: dict[str, int] = {}
        self.row_names: list[str] = []
        self.row_types: list[str] = []
        self.row_lines: list[int] = []
        self.repeated = RepeatedRows(source)
        self.columns: dict[str, int] = {}
        self.entries = Entries()
        self.in_integer_block = False
        self.integers: dict[str, int] = {}
        self.vectors: dict[str, dict[int, float]] = {"RHS": {}, "RANGES": {}}
        self.bounds = Bounds(source, self.columns)
        self.only_in_bounds: dict[str, int] = {}
        self.set_names: dict[str, dict[str, None]] = {}
        self.set_name = ""

    def read(self) -> LinearProgram:
        handle: Callable[[list[str]], None] = self._outside
        for text in self._unusual_lines():
            words = text.split()
            if not words or (words[0][0] == "*" and self._is_comment(text, words)):
                continue
            self.text = text
            if words[0].upper() in layout.KEYWORDS and layout.is_header(text, words, not self.rows):
                handle = self._open(words)
                if self.section == "ENDATA":
                    self._check_tail()
                    return self._build()
            elif fields := (self._fields(words) if self.fixed or "$" in text else words):
                handle(fields)
        if not self.section:
            raise self.source.error("not a model: there is no ROWS section")
        self.line = self.source.text.rstrip().count("\n") + 1
        raise self._error("the file ends without ENDATA; it may be truncated")

    def _unusual_lines(self) -> Iterator[str]:
        """The lines that are left to judge, while the others are read on the way."""
        while (index := self._read_ordinary()) < len(self.lines):
            self.line = index + 1
            yield self.lines[index]

    def _read_ordinary(self) -> int:
        """Read on while the lines are ordinary, and return how many of the file's are then read."""
        lines, line, repeated = self.lines, self.line, self.repeated.rows
        if self.fixed or not self.rows:
            return line
        if self.section in ("ROWS", "LAZYCONS", "USERCUTS"):
            return lines.read_rows(line, self.rows, self.row_names, self.row_types, self.row_lines)
        if self.section == "COLUMNS":
            marked = self.integers if self.in_integer_block else None
            return lines.read_entries(line, self.rows, repeated, self.columns, marked, self.entries)
        if self.section in self.vectors and self._in_first_set(None):
            vector = self.vectors[self.section]
            return lines.read_vector(line, self.set_name, self.rows, repeated, vector)
        if self.section == "BOUNDS" and self._in_first_set(None):
            return lines.read_bounds(
                line, self.set_name, TYPES, self.columns, self.integers, self.bounds
            )
        return line

    def _is_comment(self, text: str, words: list[str]) -> bool:
        """An indented `*` may start a name, so there it must stand alone or outside the data."""
        return text[0] == "*" or not words[0].strip("*") or not self.rows

    def _fields(self, words: list[str]) -> list[str]:
        if self.section in layout.PREAMBLE:
            return words
        if self.fixed:
            fields = layout.fixed_fields(self.text)
            if fields is None:
                raise self._error(f"{quoted(self.text)} does not fit the columns of fixed MPS")
            return fields
        names = self.columns if self.section == "BOUNDS" else self.rows
        first = 2 if self.section in ("ROWS", "LAZYCONS", "USERCUTS", "BOUNDS") else 1
        return layout.without_comment(self.text, words, first, names)

    def _open(self, words: list[str]) -> Callable[[list[str]], None]:
        """Start a section, and return what reads its lines."""
        self.section, self.set_name = words[0].upper(), ""
        if self.section in layout.NOT_LINEAR:
            raise not_linear(self.source, self._features(), self.line)
        handle = {
            "OBJSENSE": self._sense,
            "OBJSENS": self._sense,
            "OBJNAME": self._objective,
            "ROWS": self._row,
            "LAZYCONS": self._lazy_row,
            "USERCUTS": self._row,
            "COLUMNS": self._entries,
            "RHS": self._vector,
            "RANGES": self._vector,
            "BOUNDS": self._bound,
        }.get(self.section, self._outside)
        if self.section.startswith("OBJ") and len(words) > 1:
            handle(words[1:])
        return handle

    def _features(self) -> str:
        """All that is not linear in this section and the rest of the file."""
        split = ((text, text.split()) for text in self.lines.after(self.line))
        headers = (w[0].upper() for text, w in split if w and layout.is_header(text, w, False))
        features = [layout.NOT_LINEAR.get(name) for name in (self.section, *headers)]
        return " and ".join(filter(None, dict.fromkeys(features)))

    def _check_tail(self) -> None:
        """Some writers put a quadratic objective after ENDATA, as a second model."""
        split = enumerate(map(str.split, self.lines.after(self.line)), self.line + 1)
        rest = [(line, words) for line, words in split if words and words[0][0] != "*"]
        for line, words in rest:
            if feature := layout.NOT_LINEAR.get(words[0].upper()):
                raise not_linear(self.source, feature, line)
        if rest:
            self.source.doubt("the text after ENDATA is ignored", rest[0][0])

    def _outside(self, fields: list[str]) -> None:
        raise self._expected("an MPS section such as ROWS", "" if self.rows else "not a model: ")

    def _sense(self, fields: list[str]) -> None:
        match = _SENSE.fullmatch(" ".join(fields))
        if match is None or self.maximize is not None:
            raise self._expected("one MIN or MAX after OBJSENSE")
        self.maximize = match[1].upper() == "MAX"

    def _objective(self, fields: list[str]) -> None:
        self.objective_name = " ".join(fields)

    def _row(self, fields: list[str]) -> None:
        if len(fields) != 2 or fields[0].upper() not in ("N", "E", "L", "G"):
            raise self._expected("a row's type (N, E, L or G) and its name")
        name, row = fields[1], len(self.row_names)
        if (first := self.rows.setdefault(name, row)) != row:
            self.repeated.rows.setdefault(name, [first]).append(row)
        self.row_names.append(name)
        self.row_types.append(fields[0].upper())
        self.row_lines.append(self.line)

    def _lazy_row(self, fields: list[str]) -> None:
        """Gurobi may add how lazy the row is, which does not change the model."""
        self._row(fields[:2] if fields[2:] in (["1"], ["2"], ["3"]) else fields)

    def _entries(self, fields: list[str]) -> None:
        if "'" in self.text and "'MARKER'" in self.text.upper():
            return self._marker(fields[-1].upper())
        count = len(fields)
        if count in (3, 5):
            if fields[0] not in self.columns:
                self.columns[fields[0]] = len(self.columns)
                if self.in_integer_block:
                    self._integer(fields[0])
            column = self.columns[fields[0]]
        elif count in (2, 4) and self.entries.count and layout.omits_name(self.text):
            column = self.entries.columns[self.entries.count - 1]
        else:
            raise self._expected("a column, then one or two pairs of a row and a number")
        for index in range(count % 2, count, 2):
            value = self.source.number(fields[index + 1], self.line)
            row = self._row_index(fields[index], value, column)
            self.entries.add(row, column, value, self.line)

    def _marker(self, kind: str) -> None:
        if kind.startswith("'SOS"):
            raise not_linear(self.source, layout.NOT_LINEAR["SOS"], self.line)
        if kind not in ("'INTORG'", "'INTEND'"):
            raise self._expected("'INTORG' or 'INTEND' after 'MARKER'")
        self.in_integer_block = kind == "'INTORG'"

    def _integer(self, name: str) -> None:
        """Refused only at the end, so that a cause which `relax` cannot cure is named first."""
        self.integers.setdefault(name, self.line)

    def _vector(self, fields: list[str]) -> None:
        if not 2 <= len(fields) <= 5:
            raise self._expected("a set's name, then one or two pairs of a row and a number")
        named = len(fields) % 2
        pairs = list(self._pairs(fields[named:]))
        if self._in_first_set(fields[0] if named else None):
            vector = self.vectors[self.section]
            for name, value in pairs:
                row = self._row_index(name, value)
                if row in vector:
                    raise self._error(f"duplicate entry for row {quoted(name)} in {self.section}")
                vector[row] = value

    def _pairs(self, fields: list[str]) -> Iterator[tuple[str, float]]:
        for name, word in zip(fields[::2], fields[1::2], strict=True):
            self._check_row(name)
            yield name, self.source.number(word, self.line, infinite=True)

    def _bound(self, fields: list[str]) -> None:
        word, *rest = fields
        if word.upper() in ("SC", "SI"):
            raise not_linear(self.source, "a semi-continuous variable", self.line)
        kind, value = TYPES.get(word.upper()), math.nan
        if kind and kind.has_number and len(rest) in (2, 3):
            value = self.source.number(rest.pop(), self.line, infinite=True)
        elif kind and not kind.has_number and 1 <= len(rest) <= 3:
            # These types need no number, but some writers give one.
            spare = len(rest) == 2 and rest[0] in self.columns and rest[1] not in self.columns
            if spare or len(rest) == 3:
                self.source.number(rest.pop(), self.line, infinite=True)
        else:
            raise self._expected("a bound's type (such as UP), a set's name, a column and a number")
        name = rest.pop()
        if name not in self.columns and not rest and self.set_names.get("BOUNDS"):
            # With a field missing, the set's name stands in the column's place.
            raise self._error(f"undefined column {quoted(name)}: it is not in COLUMNS")
        if self._in_first_set(rest[0] if rest else None):
            if name not in self.columns:
                self.columns[name] = len(self.columns)
                self.only_in_bounds[name] = self.line
            self.bounds.state(name, kind, value, self.line)
            if kind.is_integer:
                self._integer(name)

    def _in_first_set(self, name: str | None) -> bool:
        """A section may hold several named sets, of which the first belongs to the model."""
        seen = self.set_names.setdefault(self.section, {})
        if name is not None:
            if seen and name not in seen:
                cause = f"{self.section} set {quoted(name)} is ignored: only the first set is read"
                self.source.doubt(cause, self.line)
            self.set_name, seen[name] = name, None
        return not self.set_name or self.set_name == next(iter(seen))

    def _row_index(self, name: str, value: float, column: int | None = None) -> int:
        if name in self.repeated.rows:
            return self.repeated.next_row(name, self.section, column, value, self.line)
        self._check_row(name)
        return self.rows[name]

    def _check_row(self, name: str) -> None:
        if name not in self.rows:
            raise self._error(f"undefined row {quoted(name)}: it is not in ROWS")

    def _build(self) -> LinearProgram:
        if not self.rows:
            raise self._error("not a model: there are no rows, not even an objective")
        if self.integers and not self.relax:
            raise not_relaxed(self.source, *next(iter(self.integers.items())))
        self.repeated.check()
        doubt_unused_columns(self.source, self.only_in_bounds)
        matrix, objective = self._matrix(), self._objective_row()
        types = np.array(self.row_types, dtype="U1")
        kept = np.flatnonzero(types != "N")
        names = distinct_row_names(self.source, self.row_names, self.row_lines)
        return LinearProgram(
            0 if objective is None else matrix[[objective]].toarray()[0],
            matrix[kept],
            *self._row_ranges(types, kept),
            *self._column_bounds(),
            maximize=self._maximizes(),
            offset=0 if objective is None else 0 - self.vectors["RHS"].get(objective, 0),
            row_names=[names[row] for row in kept.tolist()],
            column_names=self.columns,
        )

    def _matrix(self) -> sparse.csr_array:
        entries = self.entries
        parts = entries.rows, entries.columns, entries.values
        rows, columns, values = (np.asarray(part)[: entries.count] for part in parts)
        shape = len(self.row_names), len(self.columns)
        matrix = sparse.csr_array((values, (rows, columns)), shape=shape)
        if matrix.nnz < len(rows):
            firsts = np.unique(columns * shape[0] + rows, return_index=True)[1]
            entry = np.setdiff1d(np.arange(len(rows)), firsts)[0]
            column, row = list(self.columns)[columns[entry]], self.row_names[rows[entry]]
            cause = f"duplicate entry for column {quoted(column)} in row {quoted(row)}"
            raise self.source.error(cause, entries.lines[entry])
        return matrix

    def _objective_row(self) -> int | None:
        free = [row for row, kind in enumerate(self.row_types) if kind == "N"]
        names = [self.row_names[row] for row in free]
        if self.objective_name is not None:
            if self.objective_name not in names:
                raise self.source.error(f"OBJNAME {quoted(self.objective_name)} is not an N row")
            return free[names.index(self.objective_name)]
        if free[1:]:
            cause = f"the objective is the first N row, {quoted(names[0])}"
            self.source.doubt(f"{cause}; ignoring {some(names[1:])}")
        return free[0] if free else None

    def _row_ranges(self, types: np.ndarray, kept: Integers) -> tuple[Floats, Floats]:
        side = bounds(dense(self.vectors["RHS"], len(types), 0.0))
        width = bounds(dense(self.vectors["RANGES"], len(types), np.where(types == "E", 0, np.inf)))
        is_downward = (types == "L") | ((types == "E") & (width < 0))
        step = np.where(is_downward, -np.abs(width), np.abs(width))
        end = np.add(side, step, out=step, where=np.isfinite(step))
        return np.where(is_downward, end, side)[kept], np.where(is_downward, side, end)[kept]

    def _column_bounds(self) -> tuple[Floats, Floats]:
        binary = [name for name in self.integers if self.columns[name] not in self.bounds.lines]
        if binary:
            cause = f"{some(binary)}: integer with no bounds, so taken to lie in [0, 1]"
            self.source.doubt(cause)
        lower, upper = self.bounds.settled()
        upper[[self.columns[name] for name in binary]] = 1.0
        return lower, upper

    def _maximizes(self) -> bool:
        opening = self.source.text.lstrip()[: len(_PULP_SENSE)]
        if self.maximize is None and opening.upper() == _PULP_SENSE:
            self.source.doubt(f"there is no OBJSENSE; maximising, as the comment {opening} says")
            return True
        return bool(self.maximize)

    def _expected(self, wanted: str, prefix: str = "") -> FileError:
        return self._error(f"{prefix}expected {wanted}, found {quoted(self.text)}")

    def _error(self, cause: str) -> FileError:
        return self.source.error(cause, self.line)
