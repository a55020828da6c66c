"""What `sensitivity` returns, and its tables."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Integers
from .display import SHOWN_NONZEROS, Table, html_tables, text_tables
from .labels import Labels
from .wording import counted, number, printable

BY_COLUMN = ("cost", "cost_lower", "cost_upper")
BY_ROW = ("bound", "price_down", "reach_down", "price_up", "reach_up")
SHOWN_DIGITS = 8
"""Few enough that a row's five numbers fit on a line."""


@dataclass(kw_only=True, eq=False, repr=False)
class Sensitivity:
    """Float arrays in the order of `columns` and of `rows`. NaN stands for numerical trouble."""

    columns: Integers
    cost: Floats
    cost_lower: Floats
    cost_upper: Floats
    """`x` stays optimal from `cost_lower` to `cost_upper`, while the other costs are unchanged."""
    rows: Integers
    bound: Floats
    """The bound that moves: the active or else the nearer one, or a node's supply."""
    price_down: Floats
    price_up: Floats
    """The objective's derivatives by `bound`, from below and above; infinite if infeasible."""
    reach_down: Floats
    reach_up: Floats
    """How far `bound` may fall at `price_down`, and rise at `price_up`."""
    balancing_node: int | None = None
    """The node whose supply makes up for a change in another's."""
    labels: Labels

    def as_text(self, most: int | None, advice: str, keyword: str) -> str:
        """At most `most` lines a table. `advice` says how to see more, and `keyword` how to name
        a balancing node."""
        return "\n\n".join(text_tables(self._tables(most, advice, keyword)))

    def _tables(self, most: int | None, advice: str, keyword: str) -> Iterator[Table]:
        labels = self.labels

        def table(axis: int, indices: Integers, fields: tuple[str, ...]) -> Table:
            name_of = (labels.row_name, labels.column_name)[axis]
            cells = [(labels.nouns[axis], *fields)]
            for at, index in enumerate(indices[:most].tolist()):
                values = (number(getattr(self, field)[at], SHOWN_DIGITS) for field in fields)
                cells.append((printable(name_of(index)), *values))
            hidden = len(indices) - len(indices[:most])
            return Table(cells, f"... and {hidden} more{advice}" if hidden else "")

        if len(self.columns):
            yield table(1, self.columns, BY_COLUMN)
        if not len(self.rows):
            return
        is_rigid = np.isinf([self.price_down, self.price_up]).all()
        if labels.is_network and self.balancing_node is None and is_rigid:
            cause = "no supply can change alone, so every node's prices are infinite"
            yield Table([], f"{cause}; {keyword} names a node that makes up for the change")
            return
        yield table(0, self.rows, BY_ROW)
        if self.balancing_node is not None:
            name = printable(labels.row_name(self.balancing_node))
            yield Table([], f"node {name} makes up for each change of supply")

    def __repr__(self) -> str:
        counts = map(counted, (len(self.rows), len(self.columns)), self.labels.nouns)
        return f"<Sensitivity: {', '.join(counts)}>"

    def __str__(self) -> str:
        return self.as_text(None, "", "balancing_node")

    def _repr_html_(self) -> str:
        tables = self._tables(SHOWN_NONZEROS, "; print shows them", "balancing_node")
        return f"<div>{''.join(html_tables(tables))}</div>"
