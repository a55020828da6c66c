"""The residual problem, one pricing step, and a pricing rule from outside the package."""

import numpy as np
import pytest

import mwcc

from ...problems import paper_lp, ring_network


def test_a_priced_cycle_solves_the_pricing_lp():
    residual = mwcc.ResidualProblem(paper_lp(), [0, 0, 0])
    cycle = residual.price()
    y = np.zeros(len(residual.cost))
    y[cycle.variables] = cycle.values
    assert residual.matrix @ y == pytest.approx(0)
    assert (residual.weights @ y, residual.cost @ y) == pytest.approx((1, -140 / 3))
    assert cycle.step == pytest.approx((residual.capacity[cycle.variables] / cycle.values).min())
    reduced = residual.cost + residual.matrix.T @ cycle.duals  # the duals are a maximiser's
    assert reduced[residual.capacity > 0].min() == pytest.approx(cycle.mu)


def test_cancelling_by_hand_reaches_the_optimum_and_keeps_earlier_points():
    first = residual = mwcc.ResidualProblem(paper_lp(), [0, 0, 0])
    while cycle := residual.price("simplex"):
        residual = residual.cancel(cycle)
    assert (first.objective, residual.objective) == pytest.approx((0, 6590))


def test_a_rule_is_asked_first_and_the_proof_does_not_depend_on_it():
    def first_axis(residual):
        return None if residual.x.any() else [1, 0, 0]

    steps = []
    result = mwcc.solve(paper_lp(), first_axis, callback=steps.append)
    assert steps[0].x == pytest.approx([7.5, 0, 0])
    assert (result.method, result.objective) == ("first_axis", pytest.approx(6590))
    assert result.statistics["fallback_cycles"] == result.iterations - 1


@pytest.mark.parametrize(
    ("direction", "cause"),
    [([-1, 5, 0], "variable x0 past a bound"), ([0, 0, 0], "not improve"), ([1], "length 1")],
)
def test_a_bad_proposal_is_refused(direction, cause):
    with pytest.raises(mwcc.InputError, match=cause):
        mwcc.solve(paper_lp(), lambda residual: direction)


def test_a_direction_must_keep_to_the_equalities():
    residual = mwcc.ResidualProblem(*ring_network())
    assert residual.cycle([0, 0, 0, 0, 1, 1, 1, 1]).mu == -3
    with pytest.raises(mwcc.InputError, match="leaves row"):
        residual.cycle([0, 0, 0, 0, 1, 0, 0, 0])


def test_an_infeasible_point_has_no_residual_problem():
    with pytest.raises(mwcc.InputError, match="not feasible: row r0"):
        mwcc.ResidualProblem(paper_lp(), [100, 0, 0])
