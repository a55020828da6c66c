"""A text's lines, and compiled loops that read the ordinary ones. Cost: linear.

The readers know every dialect and word every message. These loops only spare them the lines that
leave nothing to judge. Each `read_` method starts at a given line and returns the first one that it
has not read, having changed nothing for that line. The reader takes that line, and calls again.

Words are those of `str.split`, and numbers those of `float`, whatever the C locale.
"""

from collections.abc import Iterator
from typing import Any

import cython
import numpy as np
from cython.cimports.cpython.conversion import PyOS_string_to_double
from cython.cimports.libc.math import INFINITY, NAN, copysign, fabs, isfinite, isnan
from cython.cimports.mwcc.c_types import ConstFlags, ConstInts, Flags, Float, Floats, Int, Ints

from .conventions import INFINITE_BOUND

LINES_A_CALL = cython.declare(Int, 2**16)
"""Few enough for Ctrl-C and other threads to be heard, since the loops hold the GIL."""
MOST_WORDS = cython.declare(Int, 6)
"""In any ordinary line: those of a DIMACS arc."""
EXACT_DIGITS = cython.declare(Int, 15)
"""A float holds every integer of this many digits."""


@cython.final
@cython.cclass
class Entries:
    """The entries of an MPS file's matrix and the line of each, in the first `count` places."""

    rows = cython.declare(Ints, visibility="readonly")
    columns = cython.declare(Ints, visibility="readonly")
    values = cython.declare(Floats, visibility="readonly")
    lines = cython.declare(Ints, visibility="readonly")
    count = cython.declare(Int, visibility="readonly")

    def __init__(self) -> None:
        self.rows = self.columns = self.lines = np.empty(0, np.int64)
        self.values, self.count = np.empty(0), 0

    @cython.ccall
    def add(self, row: Int, column: Int, value: Float, line: Int) -> cython.void:
        if self.count == len(self.rows):
            self._grow()
        self.rows[self.count], self.columns[self.count] = row, column
        self.values[self.count], self.lines[self.count] = value, line
        self.count += 1

    def _grow(self) -> None:
        self.rows, self.columns = _lengthened(self.rows), _lengthened(self.columns)
        self.values, self.lines = _lengthened(self.values), _lengthened(self.lines)


def _lengthened(view: Any) -> Any:
    old = np.asarray(view)
    new = np.empty(4 * len(old) + 16, old.dtype)
    new[: len(old)] = old
    return new


@cython.final
@cython.cclass
class Lines:
    """The sequence `text.split("\\n")`, without a string for each line. Indices count from 0, and
    the line numbers that are stored for messages count from 1."""

    text: str
    codes: ConstFlags
    """A byte for each character, which is `?` beyond ASCII, and then a line end."""
    ends: ConstInts
    word_starts: Ints
    """With `word_ends`, the words of the line that was split last."""
    word_ends: Ints
    has_mark: cython.bint
    """Whether that line has a `'`, or a word that starts with `$`."""

    def __init__(self, text: str) -> None:
        codes = np.frombuffer(text.encode("ascii", "replace") + b"\n", np.uint8)
        self.text, self.codes = text, codes
        self.ends = np.flatnonzero(codes == ord("\n")).astype(np.int64, copy=False)
        self.word_starts, self.word_ends = np.empty((2, MOST_WORDS), np.int64)

    def __len__(self) -> int:
        return len(self.ends)

    def __getitem__(self, line: Int) -> str:
        if not 0 <= line < len(self.ends):
            raise IndexError(line)
        return self.text[self._start(line) : self.ends[line]]

    def after(self, count: Int) -> Iterator[str]:
        """All but the first `count` lines."""
        return map(self.__getitem__, range(count, len(self.ends)))

    def initials(self) -> Any:
        """The code of each line's first character but for blanks, in lower case; 0 if none."""
        initials = np.zeros(len(self.ends), np.uint8)
        view: Flags = initials
        line: Int
        for line in range(len(self.ends)):
            for position in range(self._start(line), self.ends[line]):
                if not self._is_blank(position):
                    code = self.codes[position]
                    view[line] = code + 32 if ord("A") <= code <= ord("Z") else code
                    break
        return initials

    def read_table(
        self, row: Int, chosen: ConstInts, may_be_infinite: ConstFlags, table: Floats
    ) -> Int:
        """Of the `chosen` lines from `row` on, those of one letter and a number for each field.

        Fills `table`, which holds one field after another, and returns a position in `chosen`.
        """
        rows: Int = len(chosen)
        fields: Int = len(may_be_infinite)
        stop: Int = min(row + LINES_A_CALL, rows)
        field: Int
        while row < stop and self._split(chosen[row]) == 1 + fields and self._length(0) == 1:
            for field in range(fields):
                value = self._number(1 + field)
                if isnan(value) or not (isfinite(value) or may_be_infinite[field]):
                    return row
                table[field * rows + row] = value
            row += 1
        return row

    def read_rows(self, line: Int, rows: dict, names: list, types: list, lines: list) -> Int:
        """MPS rows with new names. Adds each to all four collections."""
        stop = self._stop(line)
        while line < stop and self._split_data(line) == 2:
            kind, name = self._word(0), self._word(1)
            if kind not in ("N", "E", "L", "G") or name in rows:
                break
            line += 1
            rows[name] = len(names)
            names.append(name)
            types.append(kind)
            lines.append(line)
        return line

    def read_entries(
        self,
        line: Int,
        rows: dict,
        repeated: dict,
        columns: dict,
        integers: dict | None,
        entries: Entries,
    ) -> Int:
        """MPS lines of a column and one or two finite entries. Adds these to `entries`, and a new
        column to `columns` and, between markers, to `integers`."""
        stop = self._stop(line)
        while line < stop:
            count = self._split_data(line)
            if count != 3 and count != 5:
                break
            row, value = self._row(1, rows, repeated), self._number(2)
            last_row = self._row(3, rows, repeated) if count == 5 else row
            last_value = self._number(4) if count == 5 else value
            if row < 0 or last_row < 0 or not isfinite(value) or not isfinite(last_value):
                break
            line += 1
            name = self._word(0)
            column = columns.get(name)
            if column is None:
                column = columns[name] = len(columns)
                if integers is not None:
                    integers[name] = line
            entries.add(row, column, value, line)
            if count == 5:
                entries.add(last_row, column, last_value, line)
        return line

    def read_vector(
        self, line: Int, set_name: str, rows: dict, repeated: dict, vector: dict
    ) -> Int:
        """MPS right-hand sides or ranges, of this set or none, for rows not yet in `vector`."""
        stop = self._stop(line)
        while line < stop:
            count = self._split_data(line)
            if not 2 <= count <= 5 or (count % 2 == 1 and self._word(0) != set_name):
                break
            row, value = self._row(count % 2, rows, repeated), self._number(count % 2 + 1)
            if row < 0 or isnan(value) or row in vector:
                break
            if count >= 4:
                last, last_value = self._row(count - 2, rows, repeated), self._number(count - 1)
                if last < 0 or isnan(last_value) or last == row or last in vector:
                    break
                vector[last] = last_value
            vector[row] = value
            line += 1
        return line

    def read_bounds(
        self, line: Int, set_name: str, types: dict, columns: dict, integers: dict, bounds: Any
    ) -> Int:
        """MPS bounds, of this set or none, on sides of known columns that have none yet. Adds them
        to `bounds`, and an integer type's column to `integers`."""
        lowers: dict = bounds.lower
        uppers: dict = bounds.upper
        lines: dict = bounds.lines
        infinite: Float = INFINITE_BOUND
        stop = self._stop(line)
        while line < stop:
            count = self._split_data(line)
            kind = types.get(self._word(0)) if 2 <= count <= 4 else None
            if kind is None:
                break
            lower, upper, has_number, is_integer = kind
            place: Int = count - 2 if has_number or count == 4 else count - 1
            if place == 0 or (place == 2 and self._word(1) != set_name):
                break
            name = self._word(place)
            column = columns.get(name)
            value: Float = self._number(place + 1) if place + 1 < count else 0.0
            if column is None or isnan(value):
                break
            if (lower is not None and column in lowers) or (upper is not None and column in uppers):
                break
            if fabs(value) >= infinite:
                value = copysign(INFINITY, value)
            line += 1
            lines[column] = line
            if lower is not None:
                lowers[column] = value if has_number else lower
            if upper is not None:
                uppers[column] = value if has_number else upper
            if is_integer:
                integers.setdefault(name, line)
        return line

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _stop(self, line: Int) -> Int:
        return min(line + LINES_A_CALL, len(self.ends))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def _start(self, line: Int) -> Int:
        return self.ends[line - 1] + 1 if line > 0 else 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def _is_blank(self, position: Int) -> cython.bint:
        code = self.codes[position]
        if code < ord(" ") or code == ord("?"):
            return self.text[position].isspace()
        return code == ord(" ")

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _split(self, line: Int) -> Int:
        """Finds the line's words and returns their number, or 0 if they are too many."""
        position, end = self._start(line), self.ends[line]
        count: Int = 0
        self.has_mark = False
        while True:
            while position < end and self._is_blank(position):
                position += 1
            if position == end:
                return count
            if count == MOST_WORDS:
                return 0
            self.word_starts[count] = position
            if self.codes[position] == ord("$"):
                self.has_mark = True
            while position < end and not self._is_blank(position):
                if self.codes[position] == ord("'"):
                    self.has_mark = True
                position += 1
            self.word_ends[count] = position
            count += 1

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _split_data(self, line: Int) -> Int:
        """As `_split`, but 0 if the line may be an MPS header or marker, or hold a comment."""
        count = self._split(line)
        if count < 2 or self.has_mark or self.codes[self.word_starts[0]] == ord("*"):
            return 0
        if self.word_starts[0] > self._start(line) or self._length(0) <= 2:
            return count
        # Not indented: a header has two words at most, but for CSECTION.
        return 0 if count == 2 or self._word(0).upper() == "CSECTION" else count

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def _length(self, word: Int) -> Int:
        return self.word_ends[word] - self.word_starts[word]

    @cython.cfunc
    def _word(self, word: Int) -> str:
        return self.text[self.word_starts[word] : self.word_ends[word]]

    @cython.cfunc
    def _row(self, word: Int, rows: dict, repeated: dict) -> Int:
        """The one row that this word names, or -1."""
        name = self._word(word)
        return -1 if repeated and name in repeated else rows.get(name, -1)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def _number(self, word: Int) -> Float:
        """The word as a number, or NaN.

        A short decimal is an integer over a power of ten. Floats hold both exactly, so one division
        rounds correctly (Clinger, 1990).
        """
        start, end = self.word_starts[word], self.word_ends[word]
        is_negative: cython.bint = self.codes[start] == ord("-")
        has_point: cython.bint = False
        digits: Int = 0
        whole: Int = 0
        power: Int = 1
        for position in range(start + 1 if is_negative else start, end):
            digit: Int = self.codes[position] - ord("0")
            if 0 <= digit <= 9 and digits < EXACT_DIGITS:
                whole, digits = 10 * whole + digit, digits + 1
                if has_point:
                    power *= 10
            elif self.codes[position] == ord(".") and not has_point:
                has_point = True
            else:
                return self._any_number(start, end)
        if digits == 0:
            return NAN
        value: Float = cython.cast(Float, whole) / cython.cast(Float, power)
        return -value if is_negative else value

    @cython.cfunc
    def _any_number(self, start: Int, end: Int) -> Float:
        """By the routine behind `float`, which stops at the blank after the word, if not before."""
        first: cython.p_char = cython.cast(cython.p_char, cython.address(self.codes[start]))
        rest: cython.p_char = first
        try:
            value = PyOS_string_to_double(first, cython.address(rest), cython.NULL)
        except ValueError:
            return NAN
        return value if rest - first == end - start else NAN
