"""What a solve returns."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from .arrays import Array
from .display import as_html, as_text
from .labels import Labels
from .sensitivity import Sensitivity
from .solution import Solution, Status
from .wording import counted, number


class Trace:
    """Equal-length arrays with one entry a step, read as `trace.mu` or `trace["mu"]`.

    Every trace has the columns in `COLUMNS`; a method may add its own, which `keys()` lists.
    """

    COLUMNS = ("iteration", "objective", "mu", "step", "size", "phase", "seconds")

    def __init__(self, columns: Mapping[str, Any] | None = None) -> None:
        self._given = dict(columns or {})

    @cached_property
    def _columns(self) -> dict[str, Array]:
        """Made on first use, since the trace of a small solve is seldom read."""
        given = dict.fromkeys(self.COLUMNS, ()) | self._given
        return {name: np.asarray(values) for name, values in given.items()}

    def keys(self) -> list[str]:
        return list(self._columns)

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __getitem__(self, name: str) -> Array:
        return self._columns[name]

    def __getattr__(self, name: str) -> Array:
        if name.startswith("_") or name not in self._columns:
            raise AttributeError(f"the trace has no column {name!r}")
        return self._columns[name]

    def __len__(self) -> int:
        return len(self._columns["objective"])

    def __repr__(self) -> str:
        return f"<Trace: {len(self)} steps of {', '.join(self._columns)}>"


@dataclass(kw_only=True, eq=False, repr=False)
class Result:
    """The answer and its proof, in the user's variables. A field that does not apply is None."""

    status: Status
    message: str = ""
    objective: int | float | None = None
    x: Array | None = None
    """The optimum, or else the best feasible point found."""
    duals: Array | None = None
    """The derivative of the objective by each row's active bound; a network's potentials."""
    reduced_costs: Array | None = None
    """`c - A.T @ duals`."""
    ray: Array | None = None
    """An unbounded improving direction, or the row multipliers that prove infeasibility."""
    cut: Array | None = None
    """For a maximum flow, the nodes on the source's side of a minimum cut. For a best effort,
    those on the suppliers' side."""
    left: Array | None = None
    """For a best effort, each row's bound less its activity, or zero where the row is met. That is
    a node's supply unsent, or as a negative number its demand unmet."""
    miss_duals: Array | None = None
    """For an LP's best effort, the row multipliers that prove its total miss to be the least."""
    bound: int | float | None = None
    """A proven bound on the optimum, where a finite one is known."""
    iterations: int = 0
    phases: int | None = None
    trace: Trace = field(default_factory=Trace)
    method: str = ""
    backend: str | None = None
    structure: str | None = None
    """What was recognised in an LP and used to solve it, in words."""
    seconds: float = 0.0
    statistics: dict[str, int | float] = field(default_factory=dict)
    """Counts that the method keeps, such as `type1_cycles` or `inner_iterations`."""
    adjustments: tuple[str, ...] = ()
    """What was taken for round-off in the problem's numbers. `message` ends with it."""
    sensitivity: Sensitivity | None = None
    """Saved with the result, and read back. `solve` leaves it to `mwcc.sensitivity`."""
    labels: Labels | None = None
    """The problem's names, by which the result prints."""
    restart_hints = Solution()
    """The basis and the structure, for a solve that starts from here. They are not saved."""

    @property
    def plan(self) -> Any:
        """For `Network.transport`, `x` in the form of the cost matrix: dense, or a CSR array."""
        labels = self.labels
        if self.x is None or labels is None or labels.layout is None or labels.ends is None:
            return None
        return labels.layout.matrix(labels.ends, self.x)

    @property
    def potentials(self) -> tuple[Array, Array] | None:
        """For `Network.transport`, `duals` as u for the rows and v for the columns, such that
        the reduced cost of a pair is `cost[i, j] - u[i] - v[j]`."""
        if self.duals is None or self.labels is None or self.labels.layout is None:
            return None
        rows = self.labels.layout.rows
        return self.duals[:rows].copy(), 0 - self.duals[rows:]

    def __repr__(self) -> str:
        objective = "" if self.objective is None else f", objective {number(self.objective)}"
        return f"<Result: {self.status}{objective}, {counted(self.iterations, 'iteration')}>"

    def __str__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)
