"""The count of degenerate steps, against the points that a callback sees."""

from itertools import pairwise

import numpy as np

import mwcc
from mwcc.engine.recorder import is_degenerate
from mwcc.study.families import set_partitioning

from .. import variants
from ..solving.test_fallbacks import big_m


def counted_and_seen(lp, **keywords):
    """The result, and the number of its steps that ended where they began."""
    points = [mwcc.solve(lp, "mmcc", iteration_limit=0).x]
    result = mwcc.solve(
        lp, **keywords, start=points[0], callback=lambda step: points.append(step.x)
    )
    return result, sum(np.allclose(*ends, rtol=1e-12, atol=1e-14) for ends in pairwise(points))


@variants.each(variants.LP)
def test_every_method_is_measured(variant):
    result, seen = counted_and_seen(set_partitioning(12, 60, seed=1), **variant)
    assert result.iterations and result.statistics["degenerate_steps"] == seen
    assert seen or variant["method"] != "ps"


def test_a_step_of_mmcc_that_is_lost_to_rounding_counts():
    result, seen = counted_and_seen(big_m(178), method="mmcc", backend="simplex")
    assert (result.trace.step > 0).all()
    # The callback sees more, where a repair moves the point and the next step takes it back.
    assert 0 < result.statistics["degenerate_steps"] <= seen


def test_rounding_error_is_no_move_but_a_small_step_beside_a_huge_number_is():
    assert is_degenerate(np.array([0.3, 0.0]), np.array([0.1 + 0.2, 1e-17]))
    assert not is_degenerate(np.array([1e20, 0.0]), np.array([1e20, 1e-9]))
    assert not is_degenerate(np.array([10**17]), np.array([10**17 + 1]))
