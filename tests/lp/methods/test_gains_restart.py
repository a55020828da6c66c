"""A network with gains, solved from an earlier optimum. The judge works in fractions."""

import pickle
from collections import Counter

import numpy as np
import pytest
from scipy import sparse

import mwcc

from .test_gains import GAINS, by_gains, drawn, in_fractions

KINDS = ["costs", "bounds", "sides", "matrix"]


def changed(random, lp, kind):
    rows, columns = lp.shape
    if kind == "costs":
        return lp.replace(c=lp.c + random.integers(-1, 2, columns))
    if kind == "bounds":
        return lp.replace(upper=np.maximum(lp.upper + random.integers(-2, 3, columns), 0))
    if kind == "sides":
        moved = random.integers(-1, 2, rows)
        return lp.replace(row_lower=lp.row_lower + moved, row_upper=lp.row_upper + moved)
    return lp.replace(A=lp.A[random.permutation(rows)] * random.choice([-1, 1, 2], columns))


def without_basis(result):
    return mwcc.Result(status=result.status, x=result.x, duals=result.duals)


def lossy(seed, sites=600):
    """Lanes between sites, and a costly supply of its own for each."""
    random, lanes = np.random.default_rng(seed), np.arange(6 * sites)
    tail = random.integers(sites, size=len(lanes))
    ends = np.r_[tail, (tail + random.integers(1, sites, len(lanes))) % sites]
    entries = np.r_[-np.ones(len(lanes)), random.uniform(0.9, 1, len(lanes))]
    matrix = sparse.hstack(
        [sparse.csr_array((entries, (ends, np.r_[lanes, lanes]))), sparse.eye_array(sites)]
    )
    cost = np.r_[random.uniform(1, 9, len(lanes)), random.uniform(20, 200, sites)]
    demand = random.uniform(5, 60, sites)
    return mwcc.LinearProgram(cost, matrix, demand, demand, 0, random.uniform(60, 200, len(cost)))


@pytest.mark.parametrize("gains", GAINS)
def test_changes_against_fractions(gains, seeds=range(60)):
    seen = Counter()
    for seed in seeds:
        random, lp = np.random.default_rng(seed), drawn(seed, gains)
        earlier = by_gains(lp)
        for _ in range(4 if earlier.status == "optimal" else 0):
            new = lp
            for kind in random.choice(KINDS, random.integers(1, 3)):
                new = changed(random, new, kind)
            result = by_gains(new, start=earlier if seed % 3 else without_basis(earlier))
            status, objective = in_fractions(new)
            assert result.status == status and mwcc.verify(new, result), seed
            seen[status] += 1
            if status == "optimal":
                assert result.objective == pytest.approx(float(objective), rel=1e-6, abs=1e-9)
                lp, earlier = new, result
    assert seen["optimal"] and seen["infeasible"]


@pytest.mark.parametrize("kind", ["c", "upper", "sides", "short"])
def test_a_small_change_takes_few_pivots(kind):
    lp, random = lossy(0), np.random.default_rng(1)
    earlier = mwcc.solve(lp)
    if kind in ("c", "upper"):
        new = lp.replace(**{kind: getattr(lp, kind) * random.uniform(0.98, 1.02, lp.shape[1])})
    else:
        demand = lp.row_lower * random.uniform(0.97, 1.03, lp.shape[0])
        demand[0] *= 1000 if kind == "short" else 1
        new = lp.replace(row_lower=demand, row_upper=demand)
    cold, copy = mwcc.solve(new), pickle.loads(pickle.dumps(earlier))
    assert cold.status == ("infeasible" if kind == "short" else "optimal")
    for start in (earlier, copy, without_basis(earlier)):
        result = mwcc.solve(new, start=start)
        assert result.status == cold.status and mwcc.verify(new, result)
        assert result.method == "ps" and result.iterations <= cold.iterations / 10


def test_a_useless_start_is_dropped():
    lp = lossy(1)
    warm, cold = mwcc.solve(lp, start=mwcc.solve(lossy(0))), mwcc.solve(lp)
    assert warm.iterations == cold.iterations and np.array_equal(warm.x, cold.x)
