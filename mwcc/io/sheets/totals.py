"""Tells a closing row of totals from a node or an arc that only has such a name."""

import re
from collections.abc import Collection, Sequence

from .cells import Fault
from .headings import plain_heading

_LABEL = re.compile(
    r"(grand|sub|net)?(totals?|sum)(costs?|supply|demand|flow|capacity)?|summe|gesamt|totale"
)


def total_label(
    rows: list[list[str]], keys: Sequence[int], used: Collection[str], beside: list[str]
) -> str | None:
    """The label of the last row, if it is one of totals. The columns `keys` hold nodes' names.

    Such a row names no node but its label, once or in a merged cell. The label may also stand
    `beside` the table, where one row closes two.
    """
    last = [cell.strip() for cell in [*rows[-1], *beside] if not isinstance(cell, Fault)]
    label = next((cell for cell in last if _LABEL.fullmatch(plain_heading(cell))), None)
    if label is None:
        return None
    names = _names(rows[-1], keys)
    if any(name != label and name.strip("-–—") for name in names):
        return None
    if all(name in used or _is_named(name, rows, keys) for name in names):
        return None
    return label


def _is_named(name: str, rows: list[list[str]], keys: Sequence[int]) -> bool:
    """Whether some row before the last has this node."""
    return bool(name) and any(name in _names(rows[row], keys) for row in range(len(rows) - 1))


def _names(row: list[str], keys: Sequence[int]) -> list[str]:
    return [row[key].strip() if key < len(row) else "" for key in keys]
