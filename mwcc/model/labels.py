"""What a problem calls its rows and variables. A result keeps this, and not the whole problem."""

from typing import NamedTuple

import numpy as np

from .arrays import Names
from .ends import Ends
from .transport import Layout
from .wording import printable


class Labels(NamedTuple):
    """Shares the problem's names and makes up the missing ones on demand, so it costs O(1)."""

    shape: tuple[int, int]
    maximize: bool | None
    is_network: bool
    rows: Names
    columns: Names = None
    ends: Ends | None = None
    """The tails and heads, after which arcs are named."""
    named: bool = True
    """Whether the names are the user's, so that they tell one variable from another."""
    layout: Layout | None = None
    """The form of the cost matrix, if the problem was made from one."""

    @property
    def nouns(self) -> tuple[str, str]:
        return ("node", "arc") if self.is_network else ("row", "variable")

    def place(self, axis: int, index: int) -> str:
        """Such as "row r0" for axis 0, and "variable x0" for axis 1."""
        name = self.column_name(index) if axis else self.row_name(index)
        return f"{self.nouns[axis]} {printable(name)}"

    def row_name(self, index: int) -> str:
        if self.rows:
            return self.rows[index]
        return str(index) if self.is_network else f"r{index}"

    def column_name(self, index: int) -> str:
        if self.ends is not None:
            return "->".join(self.row_name(end[0]) for end in self.ends.of(np.array([index])))
        return self.columns[index] if self.columns else f"x{index}"

    def row_names(self) -> list[str]:
        return list(self.rows or map(self.row_name, range(self.shape[0])))

    def column_names(self) -> list[str]:
        if self.ends is None:
            return list(self.columns or map(self.column_name, range(self.shape[1])))
        nodes, tails, heads = self.row_names(), self.ends.tail.tolist(), self.ends.head.tolist()
        return [f"{nodes[tail]}->{nodes[head]}" for tail, head in zip(tails, heads, strict=True)]
