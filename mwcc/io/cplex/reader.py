"""Reads CPLEX LP files by recursive descent, a statement at a time. Cost: linear.

The tests hold it to exact agreement with HiGHS on the files that both read.
"""

import math
import re
from collections import defaultdict
from itertools import chain, pairwise, tee

import numpy as np
from scipy import sparse

from ...model import LinearProgram
from ..conventions import (
    bound,
    distinct_row_names,
    doubt_unused_columns,
    not_linear,
    not_relaxed,
    some,
    unused_name,
)
from ..source import FileError, Source
from .bounds import Bounds
from .keywords import Keywords
from .tokens import tokens
from .words import TERMS, Token, described

Range = tuple[float | None, float | None]

_STATEMENT_STARTS = ("label", "name", "number", "sign", "relation", "stray")
_NEW_EXPRESSION = {("name", "name"), ("name", "number"), ("number", "number")}
"""Neighbouring tokens that no expression holds."""
_ARITHMETIC = re.compile(r"^\(|[,;]$|/[\d.]+$|[×·⋅÷²³]")
_LP_SOLVE_OBJECTIVE = re.compile(
    r"(^|\*/)[ \t]*(min|max)(imi[sz]e)?\s*:|/\* Objective function", re.IGNORECASE | re.MULTILINE
)
_END = re.compile(r"^[ \t]*end[ \t]*$", re.IGNORECASE | re.MULTILINE)
_GLPK_CONSTANT = re.compile(r"^\\\* constant term = (\S+) \*\\", re.MULTILINE)


def read_cplex(source: Source, relax: bool) -> LinearProgram:
    try:
        reader = _Reader(source)
        reader.read()
    except FileError:
        _refuse_lp_solve(source)
        raise
    if constant := _GLPK_CONSTANT.search(source.text):
        cause = f"the objective lacks the constant {constant[1]}, which GLPK put in a comment"
        source.doubt(cause, source.line_at(constant.start()))
    if reader.integers and not relax:
        raise not_relaxed(source, *next(iter(reader.integers.items())))
    if doubtful := list(filter(_looks_like_arithmetic, reader.columns)):
        source.doubt(
            f"{some(doubtful)}: read as one variable's name, since the format has no "
            "parentheses, products, quotients or closing punctuation"
        )
    return reader.build()


def _refuse_lp_solve(source: Source) -> None:
    """Its files open with `max:` or `min:`, close each statement with `;`, and have no End."""
    objective = _LP_SOLVE_OBJECTIVE.search(source.text)
    if objective and ";" in source.text and not _END.search(source.text):
        raise source.error(
            "this is lp_solve's LP format, and mwcc reads only CPLEX's; have lp_solve write MPS",
            source.line_at(objective.start()),
        ) from None


def _looks_like_arithmetic(name: str) -> bool:
    """The format allows such names, so that `2(x + y)` is twice `(x` plus `y)`."""
    unpaired = name.count("(") != name.count(")") or name.count("[") != name.count("]")
    return unpaired or bool(_ARITHMETIC.search(name))


class _Reader:
    """Parses one file, and collects its rows, costs and bounds."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.columns: dict[str, int] = {}
        self.keywords = Keywords(source, self.columns)
        self.stream = tokens(source, self.keywords)
        self.token = self.previous = next(self.stream)
        self.maximize = self.token.kind == "maximize"
        self.costs: dict[int, float] = {}
        self.offset = 0.0
        self.rows: list[dict[int, float]] = []
        self.row_lower: list[float] = []
        self.row_upper: list[float] = []
        self.labels: list[str | None] = []
        self.row_lines: list[int] = []
        self.joined_lines: list[int] = []
        """Lines that continue a ranged row, but could be rows of their own."""
        self.unused: dict[str, int] = {}
        self.bounds = Bounds(source)
        self.integers: dict[str, int] = {}
        self.binaries: set[str] = set()

    def read(self) -> None:
        if not (self._take("minimize") or self._take("maximize")):
            raise self._expected("Minimize or Maximize", "not a model: ")
        self._take("label")
        self.costs, self.offset = self._expression()
        statements = {
            "rows": self._row,
            "bounds": self._bound,
            "general": self._general,
            "binary": self._binary,
            "semi": lambda: self._refuse("a semi-continuous variable"),
            "sos": lambda: self._refuse("special ordered sets (SOS)"),
            "other": lambda: self._refuse(f"a section {described(self.previous)}"),
        }
        while self.token.kind != "end":
            if self.token.kind not in statements:
                raise self._expected("+, - or a section such as Subject To")
            statement = statements[self._advance().kind]
            while self.token.kind in _STATEMENT_STARTS:
                statement()
        self.keywords.doubt_variables()
        if self.joined_lines:
            cause = "this line is read as the rest of a ranged row; if it is a new row, label it"
            self.source.doubt(cause, self.joined_lines[0])
        rest = self.keywords.lines[self.token.line :]
        if any(text.partition("\\")[0].strip() for text in rest):
            self.source.doubt("the text after End is ignored", self.token.line)

    def build(self) -> LinearProgram:
        doubt_unused_columns(self.source, self.unused)
        costs = np.zeros(len(self.columns))
        costs[list(self.costs)] = list(self.costs.values())
        stated = self.bounds.settled()
        pairs = [stated.get(name, (0.0, math.inf)) for name in self.columns]
        for name in self.binaries:
            lower, upper = pairs[self.columns[name]]
            pairs[self.columns[name]] = max(lower, 0.0), min(upper, 1.0)
        return LinearProgram(
            costs,
            self._matrix(),
            self.row_lower,
            self.row_upper,
            [pair[0] for pair in pairs],
            [pair[1] for pair in pairs],
            maximize=self.maximize,
            offset=self.offset,
            row_names=self._row_names(),
            column_names=self.columns,
        )

    def _matrix(self) -> sparse.csr_array:
        starts = np.cumsum([0, *map(len, self.rows)])
        columns = np.fromiter(chain.from_iterable(self.rows), np.int64)
        values = np.fromiter(chain.from_iterable(row.values() for row in self.rows), np.float64)
        shape = len(self.rows), len(self.columns)
        return sparse.csr_array((values, columns, starts), shape=shape)

    def _row_names(self) -> list[str]:
        taken = set(filter(None, self.labels))
        names = [label or unused_name(f"c{row}", taken) for row, label in enumerate(self.labels, 1)]
        return distinct_row_names(self.source, names, self.row_lines)

    def _row(self) -> None:
        """`terms <= 3`, `3 >= terms` or `1 <= terms <= 3`, with any constants among the terms."""
        line = self.token.line
        label = self._take("label")
        if label and label.text.lower() == "bounds":
            cause = f"{described(label)} labels a row; to start the section, drop the colon"
            self.source.doubt(cause, line)
        is_empty = label is not None and self.token.kind == "relation"
        if not is_empty:
            self._require_term()
        terms, constant = self._expression(infinite=True)
        relation = self._require("relation", "+, -, <=, >= or =")
        if terms or is_empty:
            sides = _range(relation, self._value())
        else:
            left, (terms, constant) = constant, self._second_side(relation, label)
            sides = self._closed(_range(relation, left)[::-1])
        if math.isinf(constant):
            raise self.source.error("the row's constant is infinite", line)
        if self.token.line == self.previous.line and self.token.kind != "label":
            raise self._expected("the row to end with one number")
        self.labels.append(label.text if label else None)
        self.row_lines.append(line)
        self.rows.append(terms)
        self.row_lower.append(-math.inf if sides[0] is None else bound(sides[0]) - constant)
        self.row_upper.append(math.inf if sides[1] is None else bound(sides[1]) - constant)

    def _second_side(self, relation: Token, label: Token | None) -> tuple[dict[int, float], float]:
        """The expression after `1 <=`, which runs on over line ends as far as it can.

        The lines `1 <= 2` and `x <= 4` are one ranged row, but `0 >= 0` and `x <= 4` must be two.
        """
        self._require_term()
        *run, closer = self._expression_ahead()
        breaks = [b.line for a, b in pairwise(run) if a.line < b.line and a.kind != "sign"]
        if breaks and closer.kind == "relation":
            is_number = all(token.kind != "name" for token in run if token.line < breaks[0])
            is_ranged = any(way in relation.text and way in closer.text for way in "<>")
            if is_number and not is_ranged:
                return {}, self._value()
            if is_number or label is None:
                self.joined_lines.append(breaks[0])
        return self._expression(infinite=True)

    def _expression_ahead(self) -> list[Token]:
        """The tokens of the coming expression and the one after it, without taking them."""
        self.stream, ahead = tee(self.stream)
        run = [self.token]
        while run[-1].kind in TERMS:
            last = run[-1].kind
            run.append(next(ahead))
            if (last, run[-1].kind) in _NEW_EXPRESSION:
                break
        return run

    def _bound(self) -> None:
        """`x free`, `x <= 3`, `3 >= x` or `1 <= x <= 3`."""
        if name := self._take("name"):
            if self.token.kind == "name" and self.token.text.lower() == "free":
                self._advance()
                return self.bounds.free(self._declared(name), name.line)
            sides = _range(self._require("relation", "<=, >=, = or free"), self._value())
        else:
            value = self._value()
            sides = _range(self._require("relation", "<=, >= or ="), value)[::-1]
            name = self._require("name", "a variable")
            sides = self._closed(sides)
        self.bounds.state(self._declared(name), *sides, name.line)

    def _closed(self, sides: Range) -> Range:
        """`sides` with the second half of a double inequality, if one follows."""
        if self.token.kind != "relation":
            return sides
        relation = self._advance()
        lower, upper = _range(relation, self._value())
        if sides[0] is None and upper is None:
            return lower, sides[1]
        if sides[1] is None and lower is None:
            return sides[0], upper
        raise self.source.error("a double inequality must be <= twice or >= twice", relation.line)

    def _general(self) -> None:
        name = self._require("name", "a variable")
        self.integers.setdefault(self._declared(name), name.line)

    def _binary(self) -> None:
        self._general()
        self.binaries.add(self.previous.text)

    def _declared(self, name: Token) -> str:
        if name.text not in self.columns:
            self.columns[name.text] = len(self.columns)
            self.unused[name.text] = name.line
        return name.text

    def _expression(self, *, infinite: bool = False) -> tuple[dict[int, float], float]:
        """Each variable's coefficient, and the constant, which may be `infinite`. Terms add up."""
        terms: dict[int, float] = defaultdict(float)
        constant, starts = 0.0, ["sign", "number", "name"]
        while self.token.kind in starts:
            starts, value = ["sign"], self._sign()
            if self.token.kind == "number":
                number = self._advance()
                has_name = self.token.kind == "name"
                is_lone = infinite and not has_name
                value *= self.source.number(number.text, number.line, infinite=is_lone)
                if not has_name:
                    constant += value
                    continue
            name = self._require("name", "a number or a variable")
            terms[self.columns.setdefault(name.text, len(self.columns))] += value
        if not all(map(math.isfinite, terms.values())) or math.isnan(constant):
            raise self.source.error("the terms add up to no finite number", self.previous.line)
        return terms, constant

    def _value(self) -> float:
        sign, number = self._sign(), self._require("number", "a number")
        return sign * self.source.number(number.text, number.line, infinite=True)

    def _sign(self) -> float:
        sign = 1.0
        while self.token.kind == "sign":
            if self._advance().text == "-":
                sign = -sign
        return sign

    def _advance(self) -> Token:
        self.previous, self.token = self.token, next(self.stream)
        return self.previous

    def _take(self, kind: str) -> Token | None:
        return self._advance() if self.token.kind == kind else None

    def _require(self, kind: str, wanted: str) -> Token:
        if self.token.kind != kind:
            raise self._expected(wanted)
        return self._advance()

    def _require_term(self) -> None:
        if self.token.kind not in TERMS:
            raise self._expected("a number or a variable")

    def _refuse(self, feature: str) -> None:
        raise not_linear(self.source, feature, self.token.line)

    def _expected(self, wanted: str, prefix: str = "") -> FileError:
        cause = f"{prefix}expected {wanted}, found {described(self.token)}"
        return self.source.error(cause, self.token.line)


def _range(relation: Token, value: float) -> Range:
    """The lower and upper bounds that `... relation value` states."""
    return None if "<" in relation.text else value, None if ">" in relation.text else value
