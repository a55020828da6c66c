"""The sweeps screen in floats. What they find must be what integers alone would."""

import numpy as np
import pytest

from mwcc.model.ends import AllPairs, ArcList
from mwcc.network.dense.sweep import best_arcs, in_units, tightened
from mwcc.network.dense.sweep_kernel import Rounding

ROWS, COLUMNS = 23, 150


def costs(kind, random):
    """With their rounding. Many are within a few units of each other."""
    small = random.integers(-4, 5, ROWS * COLUMNS)
    return {
        "ties": (small, Rounding(1, 0, 4, True, False)),
        "large integers": (2**52 + small, Rounding(-1, 0, 2**52 + 4, True, False)),
        "decimals": (small / 10, Rounding(10, 0.5, 4, False, False)),
        "last digits": (0.9 + small / 2**49, Rounding(2**48, 0, 2**48, False, False)),
        "cut off": (small * 10.0 ** np.abs(small), Rounding(-0.25, 0, 30, False, True)),
    }[kind]


@pytest.mark.parametrize("level", [0, 2**59])
@pytest.mark.parametrize("kind", ["ties", "large integers", "decimals", "last digits", "cut off"])
def test_sweeps_match_plain_arithmetic(kind, level):
    random, pairs = np.random.default_rng(0), AllPairs(ROWS, COLUMNS)
    cost, rounding = costs(kind, random)
    units = np.floor((cost * rounding.scale + rounding.bias).clip(-rounding.cap, rounding.cap))
    units = units.astype(np.int64)
    assert np.array_equal(in_units(cost, rounding), units)

    given, matrix = level + random.integers(-3, 4, COLUMNS), units.reshape(ROWS, COLUMNS)
    of_rows = (matrix + given).min(axis=1)
    potential = tightened(cost.reshape(ROWS, COLUMNS), rounding, given)
    assert np.array_equal(potential, np.append(of_rows, (of_rows[:, None] - matrix).max(axis=0)))

    potential += random.integers(-1, 2, len(potential))
    reduced = units - potential[pairs.tail] + potential[pairs.head]
    taken = random.random(len(cost)) < 0.2
    for below in (0, 2, 2**63 - 1):
        every = best_arcs(pairs, cost, rounding, potential, taken, COLUMNS, below)
        assert np.array_equal(every, np.flatnonzero((reduced < below) & ~taken))
        few, listed = (
            best_arcs(ends, cost, rounding, potential, taken, 3, below)
            for ends in (pairs, ArcList(pairs.tail, pairs.head))
        )
        assert np.array_equal(few, listed)
