"""An irreducible infeasible set, as `mwcc.iis` returns and prints it."""

from collections.abc import Iterator
from dataclasses import dataclass
from html import escape

import numpy as np

from .arrays import Array, Integers
from .display import SHOWN_NONZEROS, Table, html_tables, text_tables
from .labels import Labels
from .wording import counted, number, printable


@dataclass(kw_only=True, eq=False, repr=False)
class Conflict:
    """Rows, and bounds of variables, that cannot hold together, but can without any one of them."""

    rows: Integers
    columns: Integers
    """The variables whose bounds take part."""
    row_sides: tuple[str, ...]
    """For each of `rows`, the side that takes part: `>=`, `<=`, or `=` if both are the same."""
    column_sides: tuple[str, ...]
    row_bounds: Array
    """For each of `rows`, the bound on that side."""
    column_bounds: Array
    shortfall: int | float
    """Within the bounds of `columns`, the least total by which `rows` are missed."""
    ray: Array
    """The proof, with a multiplier for every row of the problem."""
    labels: Labels

    def as_text(self, most: int | None = SHOWN_NONZEROS, advice: str = "") -> str:
        """At most `most` members of each kind. `advice` says how to see more."""
        return "\n\n".join([self._heading(), *text_tables(self._tables(most, advice))])

    def _heading(self) -> str:
        members = self._size()
        return (
            f"irreducible conflict of {members}, with a shortfall of {number(self.shortfall)}; "
            "without any one of them, the others can hold"
        )

    def _size(self) -> str:
        rows = counted(len(self.rows), self.labels.nouns[0])
        return f"{rows} and {counted(len(self.columns), 'bound')}"

    def _tables(self, most: int | None, advice: str) -> Iterator[Table]:
        labels = self.labels
        row_heading = "supply" if labels.is_network else "bound"
        kinds = (
            (self.rows, labels.row_name, self.row_sides, self.row_bounds, row_heading),
            (self.columns, labels.column_name, self.column_sides, self.column_bounds, "bound"),
        )
        for noun, (members, name_of, sides, bounds, heading) in zip(
            labels.nouns, kinds, strict=True
        ):
            cells = [
                (printable(name_of(members[at])), sides[at], number(bounds[at]))
                for at in np.arange(len(members))[:most].tolist()
            ]
            hidden = len(members) - len(cells)
            if cells:
                remark = f"... and {hidden} more{advice}" if hidden else ""
                yield Table([(noun, "side", heading), *cells], remark)

    def __repr__(self) -> str:
        return f"<Conflict: {self._size()}>"

    def __str__(self) -> str:
        return self.as_text(None)

    def _repr_html_(self) -> str:
        tables = "".join(html_tables(self._tables(SHOWN_NONZEROS, "; print shows them")))
        return f"<div><p>{escape(self._heading())}</p>{tables}</div>"
