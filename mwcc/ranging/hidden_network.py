"""An LP whose matrix is a network's in some units answers by shortest paths, and not by pivots.

Each row is a node. One more node, the ground, is the other end of each column with a single entry,
and so makes up for a change in any right-hand side.
"""

import math

import numpy as np
from scipy import sparse

from ..model.arrays import Floats
from ..reductions.scaling import Pairs, opposing_units
from .residual_graph import ResidualGraph
from .slackness import COST_NOISE
from .tableau import Shift


class HiddenNetwork:
    """Answers as a `Tableau` does. Dividing the rows by `units` leaves each column an arc's
    entries, times that column's `flow`."""

    def __init__(
        self, matrix: sparse.csc_array, units: Floats, room: Floats, reduced: Floats, terms: Floats
    ) -> None:
        self._ground, width = matrix.shape
        entries = matrix.data / units[matrix.indices]
        columns = np.repeat(np.arange(width), np.diff(matrix.indptr))
        ends, flow = np.full((2, width), self._ground), np.ones(width)
        ends[(entries < 0).astype(int), columns] = matrix.indices
        flow[columns] = np.abs(entries)
        self._units, self._flow = units.tolist(), flow.tolist()
        arcs = ends[0], ends[1], room * flow, reduced / flow, terms / flow
        self._graph = ResidualGraph(self._ground + 1, *arcs, COST_NOISE)

    def cycle_cost(self, column: int, way: int) -> float:
        return self._graph.cycle_cost(column, way) * self._flow[column]

    def shift_cost(self, shift: Shift) -> float:
        """NaN for several rows at once, which no single path serves."""
        if len(shift) > 1:
            return math.nan
        [(self._row, amount)] = shift.items()
        self._supply = amount / self._units[self._row]
        self._routes = self._graph.routes(self._ground, 1 if self._supply > 0 else -1)
        return self._routes.distances[self._row] * abs(self._supply)

    def reach(self, enough: float) -> float:
        return self._routes.capacity(self._row) / abs(self._supply)


def row_differences(matrix: sparse.csc_array, row_scale: Floats) -> sparse.csc_array | None:
    """Each unscaled row less the one before, if each column is one run of consecutive rows, as
    a shift is. That changes no cycle, and leaves a run of equal entries with just its two ends."""
    starts = matrix.indptr[:-1][np.diff(matrix.indptr) > 0]
    if not len(starts):
        return None
    spans = np.maximum.reduceat(matrix.indices, starts) - np.minimum.reduceat(
        matrix.indices, starts
    )
    if spans.sum() + len(starts) != matrix.nnz:
        return None
    shape = (matrix.shape[0],) * 2
    steps = sparse.diags_array([1 / row_scale, -1 / row_scale[:-1]], offsets=[0, -1], shape=shape)
    differences = sparse.csc_array(steps.tocsc() @ matrix)
    differences.eliminate_zeros()
    return differences


def network_units(matrix: sparse.csc_array) -> Floats | None:
    """The units of the rows in which `matrix` is a network's, if there are any."""
    lengths = np.diff(matrix.indptr)
    if lengths.max(initial=0) > 2 or not matrix.data.all():
        return None
    first = matrix.indptr[:-1][lengths == 2]
    rows, entries = matrix.indices.astype(np.int64), matrix.data
    pairs = Pairs(rows[first], rows[first + 1], entries[first], entries[first + 1])
    units = opposing_units(pairs, matrix.shape[0])
    return None if units is None else units.of_node
