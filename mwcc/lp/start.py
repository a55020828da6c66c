"""A feasible start: the user's point, repaired if need be, or one found by a feasibility LP."""

import numpy as np

from ..engine import Request
from ..model import LinearProgram
from ..model.arrays import Floats
from .form import Form
from .highs import Model, Outcome
from .noise import clean_point
from .projection import project, snapped
from .residual import LinearResidual

WIDE = 10
"""Beyond this many columns a row, presolve costs far more than it saves."""


def starting_residual(problem: LinearProgram, request: Request) -> LinearResidual:
    form = Form(problem)
    weights = form.weights(request.weights)
    return LinearResidual(form, feasible_start(form, request), weights, request)


def feasible_start(form: Form, request: Request) -> Floats:
    """A feasible z. Raises `Stop` with a Farkas ray if there is none."""
    with request.limits.grace():
        if request.start is not None:
            return project(form, _completed(form, request.start, request), request)
        z = _completed(form, np.zeros(form.variables), request)
        if not clean_point(form, z, request.tolerances)[1] and form.matrix.nnz:
            z = _any_vertex(form, z, request)
        return project(form, z, request)


def _completed(form: Form, x: Floats, request: Request) -> Floats:
    """The z of `x`, within all bounds. A row within rounding of its bound counts as on it."""
    z = form.extend(np.clip(x, form.problem.lower, form.problem.upper))
    noise = np.zeros(form.size)
    noise[form.variables :] = (form.magnitudes @ np.abs(z))[form.slack_rows]
    return snapped(z, form.lower, form.upper, request.tolerances.rounding * noise)


def _any_vertex(form: Form, fallback: Floats, request: Request) -> Floats:
    bounds, rows = (form.lower, form.upper), (form.rhs, form.rhs)
    model = Model(request, form.matrix, np.zeros(form.size), bounds, rows)
    if model.run("dual", presolve=form.size <= WIDE * form.rows) is not Outcome.OPTIMAL:
        return fallback
    z = model.values()
    return snapped(
        z,
        form.lower,
        form.upper,
        request.tolerances.zero * np.minimum(np.abs(z), 1) + request.tolerances.rounding,
    )
