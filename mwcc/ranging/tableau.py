"""The tableau of one optimal basis, from which a few local pivots answer each question.

The tableau is never formed. Its rows and columns come from sparse factors of the basis, in an
order that leaves a triangular basis, such as a network's tree, as its own factor.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching
from scipy.sparse.linalg import splu

from ..model.arrays import Floats, Integers
from .factors import factors_of, lines_of
from .pivoting_kernel import Pivoting

Shift = dict[int, float]
"""The amount by which each of a few right-hand sides moves."""


class Tableau:
    """`members` are the basic columns, with -1 - i for an artificial one in row i. They have no
    `reduced` cost, and no other column has a negative one the way that it has `room`.

    Each answer is NaN if the pivots cannot give it safely.
    """

    def __init__(
        self,
        matrix: sparse.csc_array,
        members: Integers,
        room: Floats,
        reduced: Floats,
        cost_noise: Floats,
    ) -> None:
        height, self._width = matrix.shape
        is_artificial = members < 0
        added = int(is_artificial.sum())
        artificial = sparse.eye_array(height, format="csc")[:, -1 - members[is_artificial]]
        matrix = sparse.hstack([matrix, artificial], format="csc")
        members = np.append(members[~is_artificial], self._width + np.arange(added))
        members = members[_block_triangular_order(matrix[:, members])]

        lu = splu(matrix[:, members], permc_spec="NATURAL", relax=1)
        self._place = lu.perm_r.tolist()
        matrix = matrix[np.argsort(lu.perm_r)]
        reduced, cost_noise = np.pad(reduced, (0, added)), np.pad(cost_noise, (0, added))
        face = matrix @ sparse.diags_array(1.0 * (np.abs(reduced) <= cost_noise))
        face.eliminate_zeros()
        self._pivoting = Pivoting(
            lines_of(matrix),
            lines_of(matrix.tocsr()),
            lines_of(face.tocsr()),
            factors_of(lu),
            members[np.argsort(lu.perm_c)].astype(np.int64),
            np.pad(room, ((0, 0), (0, added))),
            reduced,
            cost_noise,
        )

    def cycle_cost(self, column: int, way: int) -> float:
        """The least cost of a cycle that moves `column` by one unit."""
        return self._pivoting.cycle_cost(column, way)

    def shift_cost(self, shift: Shift) -> float:
        """The least cost of a direction that moves the right-hand side by `shift`."""
        return self._pivoting.shift_cost([(self._place[row], by) for row, by in shift.items()])

    def direction(self) -> Floats:
        """That of the last `shift_cost`."""
        return self._pivoting.direction()[: self._width]

    def bottleneck(self) -> float:
        """The `reach` of a `shift_cost` that took no pivot, or NaN if that may take one."""
        return self._pivoting.bottleneck()

    def reach(self, enough: float) -> float:
        """For how many units the last `shift_cost` holds. It may stop once that is `enough`."""
        return self._pivoting.reach(enough)


def _block_triangular_order(basis: sparse.csc_array) -> Integers:
    """The columns by their diagonal blocks, and within each in SuperLU's order against fill."""
    matched_rows = maximum_bipartite_matching(basis.tocsr(), perm_type="row")
    _, blocks = connected_components(basis[matched_rows].T, connection="strong")
    return np.lexsort((splu(basis).perm_c, blocks))
