"""Tells apart the rows of an MPS file that share a name, where the file allows it.

GLPK and CBC write such rows as they are, though an entry refers to its row by name alone. Writers
list right-hand sides and ranges in the order of the rows, but a column's entries in any order.
So a name must be mentioned once for each of its rows or not at all, and in a column with one value.
"""

from ..source import Source, quoted


class RepeatedRows:
    """The rows of each repeated name, and what each column or vector has given for that name."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.rows: dict[str, list[int]] = {}
        self._values: dict[tuple[str, str, int | None], list[float]] = {}
        self._lines: dict[tuple[str, str, int | None], int] = {}

    def next_row(self, name: str, section: str, column: int | None, value: float, line: int) -> int:
        """The row that this mention of `name` belongs to, if `check` passes in the end."""
        values = self._values.setdefault((name, section, column), [])
        self._lines.setdefault((name, section, column), line)
        values.append(value)
        return self.rows[name][(len(values) - 1) % len(self.rows[name])]

    def check(self) -> None:
        for key, values in self._values.items():
            name, section, _ = key
            count = len(self.rows[name])
            if len(values) != count or (section == "COLUMNS" and len(set(values)) > 1):
                raise self._source.error(
                    f"duplicate row {quoted(name)}: nothing tells which of its {count} rows this "
                    "entry is in; give them different names, or write the model in the LP format",
                    self._lines[key],
                )
