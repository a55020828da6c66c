"""The network simplex method by Dantzig's rule: the arc of most negative reduced cost enters.

Idea: this is `ps` as it prices an LP. It starts from a feasible flow and makes primal pivots alone,
so they are the same whether or not anyone watches.
Invariant: the flow is feasible, and the tree strongly feasible.
Cost: O(m) a pivot, as every arc is priced.
Source: Gauthier and Desrosiers (2021), (16c)-(16d).
"""

from dataclasses import replace

from ...engine import Context, Move, Settings, Solution
from ...model import Network
from ...model.arrays import LARGEST_INTEGER
from ..conversion.in_integers import InIntegers
from ..core.flow import Flow
from .method import NetworkSimplex


def build(problem: Network, start: Solution, settings: Settings, context: Context) -> InIntegers:
    return InIntegers(
        problem, start, context, lambda flow: DantzigSimplex(flow, context, settings.observed)
    )


class DantzigSimplex(NetworkSimplex):
    """If it is `observed`, each pivot is a move, with the potentials that chose it."""

    by_dantzig = True

    def __init__(self, flow: Flow, context: Context, observed: bool) -> None:
        super().__init__(flow, context)
        self._observed = observed

    def batch(self, work: int = LARGEST_INTEGER, most: int = LARGEST_INTEGER) -> Move | None:
        if not self._observed:
            return super().batch(work, most)
        potentials = self.potentials()
        move = super().batch(work, most=1)
        return None if move is None else replace(move, duals=lambda: potentials)
