"""Gives new columns to a strategy at work, so that HiGHS keeps its model and its basis.

The rows and the costs keep their scaling, and each new column is scaled to suit it. Scaling that
was chosen from a few columns may not suit the later ones. Then, and only then or after numerical
trouble, the strategy is built again. Cost: O(nonzeros).
"""

from typing import Protocol, runtime_checkable

import numpy as np

from ...engine import CycleCanceling, Strategy
from ...model import LinearProgram
from ...model.arrays import Array, Floats
from ..form.equality import Form
from ..form.residual import LinearResidual
from ..form.scaling import geometric_means, typical_size
from ..form.widening import Widening

COST_DRIFT = 2.0**5
"""The factor by which the typical scaled cost may leave 1. More keeps the model for longer, but
makes HiGHS's tolerance a larger share of the costs."""
OUTLIER = 2.0**8
"""The same for a new entry or bound, beyond the range of those in the model."""


@runtime_checkable
class Growing(Protocol):
    """A strategy or a pricing rule that can go on after its residual problem has been widened."""

    def take_columns(self, added: Widening) -> None:
        """Called between steps. The new variables are at zero, their lower bound."""


def grow(strategy: Strategy, problem: LinearProgram) -> bool:
    """Let `strategy` go on with `problem`, which has further columns. False if it cannot."""
    residual = getattr(strategy, "residual", None)
    part = strategy.pricing if isinstance(strategy, CycleCanceling) else strategy
    if not (isinstance(residual, LinearResidual) and isinstance(part, Growing)):
        return False
    added = widen(residual.form, problem)
    if added is None:
        return False
    residual.take_columns(added)
    part.take_columns(added)
    return True


def widen(form: Form, problem: LinearProgram) -> Widening | None:
    """Make `form` that of `problem`. None, and no change, if its scaling would not suit."""
    known = form.problem
    if not form.is_scaled or not known.A.nnz or not _begins_with(problem, known):
        return None
    new, matrix = slice(form.variables, None), problem.A
    lengths = np.diff(matrix.indptr[new])
    entries = np.abs(matrix.data[known.A.nnz :]) * form.row_scale[matrix.indices[known.A.nnz :]]
    last_scale = form.scale[form.variables - 1]
    scale = np.where(lengths > 0, 1 / geometric_means(entries, lengths), last_scale)
    costs = np.append(form.cost, problem.c[new] * scale / form.cost_scale)
    suits = (
        1 / COST_DRIFT <= typical_size(costs) <= COST_DRIFT
        and _is_in_range(entries * np.repeat(scale, lengths), form.matrix.data)
        and _is_in_range(problem.upper[new] / scale, form.upper)
    )
    return form.widen(problem, scale) if suits else None


def _begins_with(problem: LinearProgram, known: LinearProgram) -> bool:
    """False if the new columns have changed what is taken for a speck in the known ones."""
    pairs = [(problem.A.indptr, known.A.indptr), (problem.A.data, known.A.data)]
    for name in ("c", "lower", "upper", "row_lower", "row_upper"):
        pairs.append((getattr(problem, name), getattr(known, name)))
    return all(np.array_equal(longer[: len(shorter)], shorter) for longer, shorter in pairs)


def _is_in_range(new: Array, old: Array) -> bool:
    sizes = _sizes(new)
    if ((sizes >= 1 / OUTLIER) & (sizes <= OUTLIER)).all():
        return True
    usual = _sizes(old)
    least, most = usual.min(initial=1) / OUTLIER, usual.max(initial=1) * OUTLIER
    return bool(((sizes >= least) & (sizes <= most)).all())


def _sizes(values: Array) -> Floats:
    return np.abs(values[np.isfinite(values) & (values != 0)])
