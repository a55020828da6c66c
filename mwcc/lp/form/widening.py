"""Where new variables went in a form: after the user's others, and so before the slacks."""

from dataclasses import dataclass

import numpy as np

from ...model.arrays import Array, Integers


@dataclass(frozen=True)
class Widening:
    """`width` variables were put at index `first` of a z that had `old_size` entries."""

    first: int
    width: int
    old_size: int

    @property
    def columns(self) -> Integers:
        return np.arange(self.first, self.first + self.width)

    def padded(self, values: Array, new: Array | float = 0) -> Array:
        """`values`, one for each of the old z, with `new` for the new variables."""
        middle = np.full(self.width, new, dtype=values.dtype)
        return np.concatenate([values[: self.first], middle, values[self.first :]])

    def renumbered(self, ids: Integers) -> Integers:
        """The new numbers of `ids`, which count through z once for each way that it can move."""
        way, index = np.divmod(ids, self.old_size)
        return ids + self.width * (way + (index >= self.first))
