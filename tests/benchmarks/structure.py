"""`auto` on LPs that are networks or their duals, beside HiGHS's better algorithm and `ct`."""

from functools import partial

import cvxpy as cp
import numpy as np
from scipy import sparse

import mwcc
from mwcc.engine import Settings, Solution
from mwcc.interop.cvxpy import MWCC, _translation
from mwcc.solving.methods import GAINS_PS
from mwcc.solving.structure import Search

from ..corpus import entries, named
from ..disguises import bounds_as_rows, rescaled
from .generated import phase_unwrapping
from .measure import at_most, fastest, header, highs, row

HIGHS_SECONDS, CT_SECONDS = 7.0, 3.0
"""They are stopped here, which can only flatter them."""


def from_file(name, rows, columns="none", *, bound_rows=False):
    rng = np.random.default_rng(0)
    (entry,) = named(name)
    lp = entry.read().to_lp()
    return rescaled(bounds_as_rows(lp, rng) if bound_rows else lp, rng, rows, columns)


def unwrapping(side):
    return rescaled(phase_unwrapping(side, 0.1).to_lp(), np.random.default_rng(0), "whole", "whole")


def transport(size):
    """Real distances, with supplies as inequalities, as one writes it for `linprog`."""
    rng = np.random.default_rng(0)
    sources, sinks = rng.random((2, size, 2))
    cost = np.linalg.norm(sources[:, None] - sinks, axis=2).ravel()
    unit, ones = sparse.eye_array(size), np.ones((1, size))
    matrix = sparse.vstack([sparse.kron(unit, ones), sparse.kron(ones, unit)])
    supply, demand = rng.uniform(1, 3.2, size), rng.uniform(1, 3, size)
    return mwcc.LinearProgram(
        cost, matrix, np.r_[np.full(size, -np.inf), demand], [*supply, *demand]
    )


def from_cvxpy(objective, constraints=()):
    problem = cp.Problem(cp.Minimize(objective), list(constraints))
    return _translation(problem.get_problem_data(MWCC())[0]).to_lp()


def denoising(side, *, whole):
    rng = np.random.default_rng(side)
    noisy = np.kron(rng.uniform(50, 200, (8, 8)), np.ones((side // 8, side // 8)))
    noisy += rng.normal(0, 20, noisy.shape)
    image = cp.Variable(noisy.shape)
    variation = sum(cp.sum(cp.abs(cp.diff(image, axis=axis))) for axis in (0, 1))
    if whole:
        return from_cvxpy(cp.sum(cp.abs(image - noisy.round())) + variation)
    misfit = cp.multiply(rng.uniform(0.5, 1.5, noisy.shape), cp.abs(image - noisy / 255))
    return from_cvxpy(cp.sum(misfit) + 0.8 * variation, [image >= 0, image <= 1])


def monotone_fit(*shape):
    rng = np.random.default_rng(0)
    data = np.indices(shape).sum(axis=0) / sum(shape) + rng.normal(0, 0.3, shape)
    fit = cp.Variable(shape)
    rises = [cp.diff(fit, axis=axis) >= 0 for axis in range(len(shape))]
    return from_cvxpy(cp.sum(cp.abs(fit - data)), rises)


def schedule(jobs):
    """Precedences, with a price on each wait and on each day early or late."""
    rng = np.random.default_rng(0)
    before = rng.integers(0, jobs - 1, 3 * jobs)
    after = np.minimum(before + rng.integers(1, 200, len(before)), jobs - 1)
    start, duration = cp.Variable(jobs, nonneg=True), rng.integers(1, 20, jobs)
    wait = start[after] - start[before] - duration[before]
    late = start - (np.arange(jobs) // 3 + rng.integers(0, 300, jobs))
    cost = rng.integers(0, 4, len(before)) @ wait + rng.integers(1, 9, jobs) @ cp.pos(late)
    return from_cvxpy(cost + cp.sum(cp.neg(late)), [wait >= 0])


CASES = {
    "goto_8_12a, rows scaled": partial(from_file, "goto_8_12a.min", "real"),
    "netgen_8_14a, bounds as rows": partial(
        from_file, "netgen_8_14a.min", "signs", bound_rows=True
    ),
    "gridgraph_long, rows scaled": partial(from_file, "gridgraph_long_16x4096.min", "whole"),
    "microscopy_128, all scaled": partial(
        from_file, "dotmark_microscopyimages_128_l1grid.min", "real", "real"
    ),
    "unwrapping 128, all scaled": partial(unwrapping, 128),
    "transport 500, inequalities": partial(transport, 500),
    "denoising 96, whole": partial(denoising, 96, whole=True),
    "denoising 112, weighted": partial(denoising, 112, whole=False),
    "monotone fit 20000": partial(monotone_fit, 20_000),
    "monotone fit 120 x 120": partial(monotone_fit, 120, 120),
    "schedule 8000": partial(schedule, 8000),
}


def timed(name, lp):
    """The seconds of `auto` and of HiGHS."""
    mwcc.solve(lp)  # loads the method
    ours, result = fastest(partial(mwcc.solve, lp), 3, 1.0)
    assert result.status == "optimal" and result.structure and mwcc.verify(lp, result), name
    runs = [
        partial(highs, lp, solver=each, time_limit=HIGHS_SECONDS) for each in ("simplex", "ipx")
    ]
    theirs = [fastest(run, 1)[0] for run in runs]
    ct = mwcc.solve(lp, "ct", time_limit=CT_SECONDS)
    peers = *(shown(each, HIGHS_SECONDS) for each in theirs), shown(ct.seconds, CT_SECONDS)
    better = min(*theirs, HIGHS_SECONDS)
    row(name, *lp.shape, result.method, ours, *peers, ours / better)
    return ours, better


def shown(seconds, limit):
    return seconds if seconds < limit else f"over {limit:g}"


def share_of_looking(lp):
    looking = fastest(Search(lp, Settings(), Solution(), lambda _: GAINS_PS).network, 5, 0.1)[0]
    return looking / fastest(partial(highs, lp, time_limit=0.3), 3, 0.05)[0]


def run():
    header("seconds", "rows", "columns", "won by", "auto", "simplex", "ipx", "ct", "auto / better")
    times = [timed(name, make()) for name, make in CASES.items()]
    ratios = [ours / theirs for ours, theirs in times if theirs >= 1]
    yield at_most("auto over HiGHS's better, where that takes a second", ratios, 0.15, 0.5)
    medium = [entry.read() for entry in entries("netlib", "medium")]
    shares = [share_of_looking(lp) for lp in medium if not mwcc.solve(lp).structure]
    yield at_most("looking in vain over HiGHS's solve, on medium Netlib", shares, 0.05, 0.05)
