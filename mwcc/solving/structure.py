"""`auto` on an LP: finds its structure, and plans for that.

A result remembers what was found. A solve that starts from it looks there first.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import tee
from typing import Any, NamedTuple

import numpy as np

from ..engine import Settings, Solution
from ..model import LinearProgram, Network
from ..model.basis import Basis
from ..reductions.gains import find_gains
from ..reductions.recognition import find_dual_network, find_network, presolve_rounds
from ..reductions.tall import through_tall_dual
from .fallbacks import (
    attempts,
    before,
    by_highs,
    ct,
    on_linked_network,
    then,
    with_backend,
    with_shortcuts,
)
from .methods import GAINS_PS, HIGHS, Method
from .plan import Plan

BOUNDED_COLUMNS_FOR_HIGHS = 1.5
"""With so many for each row of a tall LP's dual, dual simplex saves pivots by flipping them."""
BOUNDED_COLUMNS_FOR_CT = 60
"""With so many for each row, `ct` fixes enough of them to beat that."""
COLUMNS_FOR_CT = 20
"""The same for columns with one bound, as in a minimax fit. Few of them ever leave it."""
LONG_COLUMN = 20
"""Variables with so many entries, on average, are no arcs, even beside linking rows."""

NETWORKS = {"network": find_network, "dual network": find_dual_network, "gains": find_gains}
"""Each takes the last of some rounds of presolve, and returns a reduction or None."""

Found = tuple[str, Iterator[Plan]]
"""A kind of structure, and the plans for it."""


class Recognised(NamedTuple):
    """What an LP turned out to be. `matrix` tells that LP's matrix from most others."""

    matrix: tuple[float, ...]
    kind: str


def by_structure(
    lp: LinearProgram, settings: Settings, start: Solution, on_network: Callable[[Network], Method]
) -> Iterator[Plan]:
    """`on_network` says what `auto` runs on a network."""
    search = Search(lp, settings, start, on_network)
    matrix, earlier = (*lp.shape, lp.A.nnz, float(lp.A.data[::7].sum())), start.structure
    found = None
    if isinstance(earlier, Recognised) and earlier.matrix == matrix:
        found = search.again(earlier.kind)
    kind, plans = found or search.anew()
    return (replace(plan, structure=Recognised(matrix, kind)) for plan in plans)


class Search:
    """The ways to look for structure in `lp`."""

    def __init__(
        self,
        lp: LinearProgram,
        settings: Settings,
        start: Solution,
        on_network: Callable[[Network], Method],
    ) -> None:
        self._lp, self._settings, self._start, self._on_network = lp, settings, start, on_network
        is_a_mere_point = start.x is not None and start.duals is None
        self._must_stay_feasible = settings.observed or is_a_mere_point
        """Feasible steps are asked for, which `highs` and a dual do not make."""

    def anew(self) -> Found:
        tall = self._tall_dual()
        may_be_network = not (tall and _rules_out_a_network(tall[-1].problem))
        return (may_be_network and self.network()) or self._on_dual(tall) or self._plain()

    def again(self, kind: str) -> Found | None:
        """None if the new numbers hide that `kind`."""
        if kind in NETWORKS:
            return self._whole_network(presolve_rounds(self._lp), [kind])
        if kind == "tall":
            return self._on_dual(self._tall_dual())
        if kind == "linked" and not self._suits_a_working_set():
            return self.network()
        return self._plain()

    def network(self) -> Found | None:
        """The plans that use the network in the LP, if there is one worth using."""
        from ..decomposition.forecast import LEAST_NONZEROS, promising_network

        chains, tried = tee(presolve_rounds(self._lp))
        if found := self._whole_network(chains, list(NETWORKS)):
            return found
        if self._lp.A.nnz >= LEAST_NONZEROS:
            for rounds in reversed(list(tried)):
                if linked := promising_network(rounds[-1].problem):
                    return "linked", on_linked_network(self._lp, self._settings, linked, rounds)
        return None

    def _whole_network(self, chains: Iterator[tuple[Any, ...]], kinds: list[str]) -> Found | None:
        settings = self._settings
        for rounds in chains:
            for kind in kinds:
                found = NETWORKS[kind](rounds[-1])
                if found and not (found.swaps_primal_and_dual and self._must_stay_feasible):
                    reduced = found.problem
                    row = self._on_network(reduced) if isinstance(reduced, Network) else GAINS_PS
                    plan = Plan(row, with_backend(row, settings), (*rounds, found))
                    return kind, then(plan, ct(settings))
        return None

    def _tall_dual(self) -> tuple[Any, ...] | None:
        return None if self._must_stay_feasible else through_tall_dual(self._lp)

    def _on_dual(self, reductions: tuple[Any, ...] | None) -> Found | None:
        """The plans for the tall dual that `reductions` end in, if its shape pays."""
        if reductions is None:
            return None
        dual, settings = reductions[-1].problem, self._settings
        rows, columns = dual.shape
        bounded = np.count_nonzero(np.isfinite(dual.upper - dual.lower))
        is_bounded = 2 * bounded > columns
        if columns >= rows * (BOUNDED_COLUMNS_FOR_CT if is_bounded else COLUMNS_FOR_CT):
            plan = with_shortcuts(replace(ct(settings), reductions=reductions))
        elif bounded >= rows * BOUNDED_COLUMNS_FOR_HIGHS:
            plan = next(by_highs(dual, Plan(HIGHS, with_backend(HIGHS, settings), reductions)))
        else:
            return None
        return "tall", before(plan, self._plain()[1])

    def _plain(self) -> Found:
        from ..lp.methods.cancel_tighten.forecast import is_likely_faster

        lp, settings = self._lp, self._settings
        if self._must_stay_feasible or is_likely_faster(lp):
            return "plain", attempts(ct(settings))
        return "plain", by_highs(lp, Plan(HIGHS, with_backend(HIGHS, settings)))

    def _suits_a_working_set(self) -> bool:
        """On a wide LP, `ct` goes on from a basis even sooner than the network does."""
        from ..lp.methods.cancel_tighten.forecast import is_likely_faster

        return isinstance(self._start.basis, Basis) and is_likely_faster(self._lp)


def _rules_out_a_network(dual: LinearProgram) -> bool:
    """Whether an LP with this `dual` is tall, with long rows and columns of real variables."""
    rows, columns = dual.shape
    return columns > rows and dual.A.nnz > max(2 * columns, LONG_COLUMN * rows)
