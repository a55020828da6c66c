"""The verdict `infeasible` with its proof, beside HiGHS's bare verdict."""

from functools import partial

import highspy
import numpy as np

import mwcc

from .. import corpus
from .measure import at_most, fastest, header, loaded, row
from .planning import FOUR_TIMES, model

SLOW_SECONDS = 0.1
"""Only a problem on which HiGHS takes longer counts."""


def with_a_typo(lp, x):
    """One demand has three zeros too many, and no variable can make up for it."""
    needs = np.abs(np.clip(0, lp.row_lower, lp.row_upper))
    factors = np.where(np.arange(len(needs)) == needs.argmax(), 1000.0, 1.0)
    upper = np.minimum(lp.upper, 2 * x.max())
    return lp.replace(
        row_lower=lp.row_lower * factors, row_upper=lp.row_upper * factors, upper=upper
    )


def short_of_supply(lp, x):
    """Sources and limits give a tenth less than the optimum takes from them."""
    is_source, is_limit = np.diff(lp.A.indptr) == 1, np.isinf(lp.row_lower) & (lp.row_upper > 0)
    upper = np.where(is_source & (lp.c > 0), np.maximum(0.9 * x, lp.lower), lp.upper)
    return lp.replace(upper=upper, row_upper=np.where(is_limit, 0.9 * (lp.A @ x), lp.row_upper))


def problems():
    for entry in corpus.entries("infeasible"):
        if isinstance(problem := entry.read(), mwcc.LinearProgram):
            yield entry.name, problem
    sizes = {**FOUR_TIMES, "shift_scheduling": {}, "multi_depot_vehicles": {"trips": 200}}
    for name, size in sizes.items():
        lp = model(name, **size)
        x = mwcc.solve(lp).x
        for change in (with_a_typo, short_of_supply):
            yield f"{name} {change.__name__}", change(lp, x)


def is_infeasible(lp):
    solver = loaded(lp, time_limit=20.0)
    solver.run()
    return solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible


def run():
    header("problem", "method", "auto s", "HiGHS s", "ratio")
    ratios = []
    for name, lp in problems():
        ours, result = fastest(partial(mwcc.solve, lp), 3, 1.0)
        if result.status == "optimal":  # the model had a way out
            continue
        theirs, agrees = fastest(partial(is_infeasible, lp), 3, 1.0)
        assert result.status == "infeasible" and mwcc.verify(lp, result), name
        assert agrees or theirs >= 20, name
        row(name, result.method, ours, theirs, ours / theirs)
        ratios += [ours / theirs] if theirs > SLOW_SECONDS else []
    yield at_most("infeasible LPs", ratios, 2, 4)
