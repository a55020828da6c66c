"""Finds a few rows without which an LP is a network with gains. Cost: O(nonzeros) for each."""

from dataclasses import dataclass

import numpy as np

from ..model import LinearProgram
from ..model.arrays import Integers
from ..model.wording import counted

MOST_LINKS = 6
"""Each linking row that binds takes about ten more solves of the network."""


@dataclass(frozen=True)
class LinkedGains:
    node_rows: Integers
    linking_rows: Integers

    def __str__(self) -> str:
        nodes = counted(len(self.node_rows), "node", commas=True)
        return (
            f"a network with gains of {nodes} with {counted(len(self.linking_rows), 'linking row')}"
        )


def find_linked_gains(lp: LinearProgram) -> LinkedGains | None:
    """Takes out the row that meets most columns of three or more entries, again and again."""
    lengths, is_linking = np.diff(lp.A.indptr), np.zeros(lp.shape[0], dtype=bool)
    longest_rows = np.sort(np.bincount(lp.A.indices))[-MOST_LINKS:]
    if not 0 < np.maximum(lengths - 2, 0).sum() <= longest_rows.sum():
        return None
    pattern = lp.A.astype(bool).astype(np.int64)
    for _ in range(MOST_LINKS):
        is_linking[np.where(is_linking, 0, pattern @ (lengths > 2)).argmax()] = True
        lengths = pattern.T @ ~is_linking
        if lengths.max() <= 2:
            found = LinkedGains(np.flatnonzero(~is_linking), np.flatnonzero(is_linking))
            return found if len(found.node_rows) > len(found.linking_rows) else None
    return None
