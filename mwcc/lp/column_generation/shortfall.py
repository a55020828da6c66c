"""Farkas rays for a growing set of columns, from one model of the rows' least total shortfall.

Each row has two artificial columns at a cost of 1, and all other columns are free of cost. While
the optimum is positive, its duals are a Farkas ray. A round costs one warm run of primal simplex.
"""

import numpy as np
from scipy import sparse

from ...engine import Context, Settings, Stop
from ...model import LinearProgram
from ...model.arrays import Array
from ..form.equality import Form, side_by_side
from ..form.projection import raise_if_infeasible
from ..highs.model import Model, Outcome
from ..highs.refinement import refined_duals
from .growth import widen


class Shortfall:
    """The model, which begins with the columns of `problem`."""

    def __init__(self, problem: LinearProgram, settings: Settings, context: Context) -> None:
        self._settings, self._context = settings, context
        self._build(problem)

    def ray(self, problem: LinearProgram) -> Array | None:
        """A verified Farkas ray of `problem`, which may have more columns than at the last call.
        None if there is no clear one, and the feasible start must decide."""
        if problem.shape[1] > self._form.variables:
            self._take_columns(problem)
        if self._model.run("primal") is not Outcome.OPTIMAL:
            return None
        duals = refined_duals(self._model, self._matrix, self._costs)
        try:
            raise_if_infeasible(self._form, duals, self._context.tolerances, clearly=True)
        except Stop as stop:
            return stop.solution.ray
        return None

    def _build(self, problem: LinearProgram) -> None:
        self._form = form = Form(problem, self._settings)
        identity = sparse.eye_array(form.rows, format="csc")
        self._matrix = side_by_side(side_by_side(identity, -identity), form.matrix)
        ones = np.ones(2 * form.rows)
        self._costs = np.append(ones, np.zeros(form.size))
        bounds = np.append(0 * ones, form.lower), np.append(np.inf * ones, form.upper)
        self._model = Model(self._context, self._matrix, self._costs, bounds, (form.rhs, form.rhs))

    def _take_columns(self, problem: LinearProgram) -> None:
        form = self._form
        added = widen(form, problem)
        if added is None:
            self._build(problem)
            return
        new, costs = added.columns, np.zeros(added.width)
        columns = form.matrix[:, new]
        self._model.add_columns(columns, costs, (form.lower[new], form.upper[new]))
        self._matrix = side_by_side(self._matrix, columns)
        self._costs = np.append(self._costs, costs)
