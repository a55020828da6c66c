"""How a method is to go about a problem."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..model.arrays import Array


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The user chooses the first four. The planner varies the others when it tries again."""

    backend: str | None = None
    weights: str | Array = "unit"
    options: Mapping[str, Any] = field(default_factory=dict)
    """The method's own keywords."""
    observed: bool = False
    """Whether a callback or an iteration limit needs the point to be feasible after every step."""

    scale: bool = True
    """Whether an LP's rows and columns are scaled."""
    drop_big_bounds: bool = False
    """Whether bounds that seem to stand for infinity are left out. Crossing one ends the plan."""
    working_set: bool = False
    """Whether `ps` may keep to a working set of a dense network's arcs."""

    @property
    def is_weighted(self) -> bool:
        return not isinstance(self.weights, str) or self.weights != "unit"
