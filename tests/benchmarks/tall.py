"""`auto` on regression, risk and classification, beside the better of HiGHS's dual simplex and
interior point."""

import math
from functools import partial

import highspy

import mwcc

from ..tall_models import (
    FAMILIES,
    cvar_portfolio,
    l1_svm,
    least_absolute_deviations,
    minimax_fit,
    quantile_regression,
)
from .measure import at_most, fastest, header, isolated, loaded, row

SECONDS = 120.0
TALL = [
    (quantile_regression, 40_000, 10, "normal", {}),
    (quantile_regression, 10_000, 20, "heavy tails", {"level": 0.99}),
    (quantile_regression, 20_000, 10, "ties", {"alpha": 0}),
    (quantile_regression, 8_000, 50, "sorted", {"level": 0.01}),
    (quantile_regression, 12_000, 15, "rare category", {"level": 0.9, "alpha": 0}),
    (quantile_regression, 10_000, 30, "collinear", {"level": 0.999}),
    (least_absolute_deviations, 8_000, 30, "normal", {}),
    (least_absolute_deviations, 20_000, 10, "heavy tails", {}),
    (least_absolute_deviations, 10_000, 20, "ties", {}),
    (least_absolute_deviations, 15_000, 10, "sorted", {}),
    (least_absolute_deviations, 10_000, 15, "rare category", {}),
    (least_absolute_deviations, 8_000, 20, "collinear", {}),
    (cvar_portfolio, 20_000, 30, "normal", {}),
    (cvar_portfolio, 10_000, 50, "heavy tails", {"level": 0.99}),
    (cvar_portfolio, 15_000, 20, "ties", {"level": 0.9}),
    (cvar_portfolio, 40_000, 10, "sorted", {"level": 0.999}),
    (cvar_portfolio, 8_000, 40, "rare category", {}),
    (cvar_portfolio, 12_000, 25, "collinear", {"level": 0.99}),
    (l1_svm, 8_000, 40, "normal", {}),
    (l1_svm, 15_000, 20, "heavy tails", {}),
    (l1_svm, 12_000, 15, "ties", {}),
    (l1_svm, 20_000, 10, "sorted", {"alpha": 0.01}),
    (l1_svm, 10_000, 20, "rare category", {"alpha": 0.0001}),
    (l1_svm, 8_000, 20, "collinear", {}),
    (minimax_fit, 40_000, 20, "normal", {}),
    (minimax_fit, 20_000, 10, "heavy tails", {}),
    (minimax_fit, 15_000, 30, "ties", {}),
    (minimax_fit, 8_000, 50, "sorted", {}),
    (minimax_fit, 30_000, 15, "rare category", {}),
    (minimax_fit, 10_000, 40, "collinear", {}),
]
FEW_OBSERVATIONS = [(200, 100), (500, 100), (600, 60), (1000, 50)]
SMALL = [(200, 10), (500, 5), (1000, 10)]
GROWTH = (100_000, 1_000_000)


def highs_objective(lp, **options):
    """The least objective by HiGHS called directly, or None if it stops short of it."""
    solver = loaded(lp, **options)
    solver.run()
    is_optimal = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getObjectiveValue() if is_optimal else None


def best_of_highs(lp):
    """The time and the objective. The second algorithm is stopped once it has lost."""
    best, objective = SECONDS, None
    for name in ("ipx", "simplex"):
        limit = min(SECONDS, best + 0.1)  # a near tie must not be cut short on its last repeat
        run = partial(highs_objective, lp, solver=name, time_limit=limit)
        seconds, found = fastest(run, 5, 0.5)
        if found is not None and seconds < best:
            best, objective = seconds, found
    assert objective is not None, f"HiGHS found no optimum in {SECONDS} s"
    return best, objective


def compared(seed, family, observations, features, data, options):
    lp = family(observations, features, seed, data, **options)
    name = ", ".join([family.__name__, data, *(f"{key} {each}" for key, each in options.items())])
    ours, result = fastest(partial(mwcc.solve, lp, time_limit=SECONDS), 5, 0.5)
    theirs, objective = best_of_highs(lp)
    assert result.status == "optimal" and mwcc.verify(lp, result), name
    assert math.isclose(result.objective, objective, rel_tol=1e-6), (name, objective, result)
    row(name, observations, features, result.method, ours, theirs, ours / theirs)
    return ours / theirs


def ratios(cases):
    header("model", "observations", "features", "method", "auto s", "HiGHS s", "ratio")
    return [compared(seed, *case) for seed, case in enumerate(cases)]


def of_each_family(shapes):
    return [(family, *shape, "normal", {}) for family in FAMILIES for shape in shapes]


def status(lp):
    return mwcc.solve(lp).status


def prepare(family, observations):
    status(family(4000, 5, 0))
    return partial(family, observations, 20, 0), status


def growth(family):
    """How many times the time and the peak memory grow."""
    small, large = runs = [isolated(partial(prepare, family, size), SECONDS) for size in GROWTH]
    for size, each in zip(GROWTH, runs, strict=True):
        assert each.answer in ("optimal", None), (family.__name__, size, each.answer)
        row(family.__name__, size, each.seconds, each.peak_bytes // 10**6)
    time = math.inf if large.answer is None else large.seconds / small.seconds
    return time, large.peak_bytes / small.peak_bytes


def run():
    yield at_most("tall LPs", ratios(TALL), 0.08, 0.25)

    header("model", "observations", "seconds", "peak MB")
    times, memories = zip(*map(growth, FAMILIES), strict=True)
    yield at_most("growth of time at ten times the observations", times, 15, 15)
    yield at_most("growth of memory at ten times the observations", memories, 15, 15)

    yield at_most("few observations a feature", ratios(of_each_family(FEW_OBSERVATIONS)), 1.3, 1.3)
    yield at_most("small problems", ratios(of_each_family(SMALL)), 1.3, 1.3)
