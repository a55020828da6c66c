"""What `decompose` returns a list of."""

from abc import ABC, abstractmethod
from collections.abc import Iterable

from ...model.arrays import Array, Integers

SHOWN = 12
"""A part's `repr` names at most this many nodes or variables, and its `str` all."""


class Part(ABC):
    """A cycle or a path. It is a view of arrays that all parts share, so it is cheap to make."""

    __slots__ = ()

    @property
    @abstractmethod
    def kind(self) -> str:
        """`cycle` or `path`."""

    @property
    @abstractmethod
    def columns(self) -> Integers:
        """The variables or arcs that move."""

    @property
    @abstractmethod
    def change(self) -> Array:
        """By how much each of `columns` moves."""

    @property
    @abstractmethod
    def cost(self) -> int | float:
        """What the part adds to the objective."""

    @property
    def nodes(self) -> Integers | None:
        """On a network, the nodes in order. Arc `columns[i]` joins `nodes[i]` to the next."""
        return None

    @property
    def amount(self) -> int | float | None:
        """On a network, the flow that the part carries."""
        return None

    @abstractmethod
    def as_text(self, most: int | None = None) -> str:
        """One line, with at most `most` names."""

    def __str__(self) -> str:
        return self.as_text()

    def __repr__(self) -> str:
        return f"<{self.as_text(SHOWN)}>"


def abridged(words: Iterable[str], most: int | None) -> list[str]:
    """At most `most` of the words: the first ones and the last."""
    every = list(words)
    return every if most is None or len(every) <= most else [*every[: most - 1], "...", every[-1]]
