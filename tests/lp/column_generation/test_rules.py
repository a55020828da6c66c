"""Inside column generation each pricing rule is still itself, with its own duals and options."""

import numpy as np
import pytest

import mwcc
from examples.cutting_stock import CuttingStock
from examples.vehicle_scheduling import VehicleScheduling
from mwcc.lp.highs.model import Model

from ...enumeration import all_duties
from .test_bound import random_lp
from .test_generation import best_of, first_columns, optimum, rows_only


def minimum_cycle(residual):
    return residual.price("simplex")


def direction_alone(residual):
    cycle = residual.price("simplex")
    return cycle and cycle.direction


def first_two(residual):
    return np.arange(residual.matrix.shape[1] // 2) < 2


RULES = {
    "published": {"method": "ct", "variant": "published"},
    "published ipm": {"method": "ct", "variant": "published", "backend": "ipm"},
    "bland": {"method": "ps", "rule": "bland"},
    "lfa ipm": {"method": "lfa", "backend": "ipm"},
    "partial": {"method": "mmcc", "backend": "simplex", "partial": True},
    "blend": {"method": "mmcc", "blend": True},
    "all free": {"method": "mmcc", "zero_priced": "all"},
    "some free": {"method": "ips", "zero_priced": first_two},
    "own cycles": {"method": minimum_cycle},
    "own directions": {"method": direction_alone},
}


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("maximize", [False, True])
def test_options_and_own_rules_reach_the_optimum(rule, maximize):
    full = random_lp(4, maximize)
    lp, result = mwcc.generate_columns(
        first_columns(full, 3), best_of(full, 3), column_sum=12, **RULES[rule]
    )
    assert mwcc.verify(lp, result) and result.objective == optimum(full)
    sense = -1 if maximize else 1
    assert not (sense * result.trace.bound > sense * result.objective + 1e-9).any()


def test_ps_pivots_as_dantzigs_rule_does_with_every_column_known():
    random = np.random.default_rng(0)
    matrix = np.hstack([np.eye(6), random.random((6, 60))])
    costs = np.append(np.full(6, 3.0), random.uniform(1, 2, 60))
    full = mwcc.LinearProgram(costs, matrix, random.uniform(1, 2, 6), np.inf)
    start = np.append(full.row_lower, np.zeros(60))
    whole = mwcc.solve(full, "ps", start=start)
    _, result = mwcc.generate_columns(
        first_columns(full, 6), best_of(full, 6), "ps", start=start[:6]
    )
    assert whole.iterations > 6
    assert result.trace.objective == pytest.approx(whole.trace.objective)
    assert result.statistics["oracle_calls"] == result.iterations + 1


@pytest.mark.parametrize("method", ["ps", "lfa", "published", "own cycles"])
def test_the_oracle_gets_the_duals_of_each_step_and_the_counts_are_true(method):
    timetable, asked, steps = VehicleScheduling(14), [], []
    lp, result = mwcc.generate_columns(
        timetable.master(),
        lambda duals: asked.append(duals) or timetable.oracle(duals),
        callback=steps.append,
        **RULES.get(method, {"method": method}),
    )
    assert mwcc.verify(lp, result) and result.objective == optimum(all_duties(timetable))
    assert all(any(np.allclose(step.duals, duals) for duals in asked) for step in steps)
    still = sum(np.abs(step.step * step.direction).max() < 1e-13 for step in steps)
    counts = [result.statistics[name] for name in ("oracle_calls", "degenerate_steps", "rebuilds")]
    assert counts == [len(asked), still, 0]
    assert (still > 0) == (method == "ps")


def test_lfa_starts_from_its_basis_when_bounded_columns_bring_rows(monkeypatch):
    def pivots():
        _, result = mwcc.generate_columns(first_columns(full, 8), best_of(full, 8), "lfa")
        assert result.objective == optimum(full)
        return result.statistics["inner_iterations"]

    random = np.random.default_rng(0)
    matrix = np.hstack([np.eye(8), random.random((8, 60))])
    upper = np.append(np.full(8, np.inf), random.choice([0.2, np.inf], 60))
    costs = np.append(np.full(8, 3.0), random.uniform(1, 2, 60))
    full = mwcc.LinearProgram(costs, matrix, random.uniform(1, 2, 8), np.inf, upper=upper)
    kept = pivots()
    monkeypatch.setattr(Model, "suggest_basis", lambda *_: None)
    assert 2 * kept < pivots()


def test_a_rule_without_duals_has_the_oracle_asked_at_optima_only():
    timetable, asked = VehicleScheduling(12), []
    full = all_duties(timetable)
    start = np.arange(full.shape[1]) < timetable.trips
    _, result = mwcc.generate_columns(full, asked.append, direction_alone, start=start)
    assert result.iterations > 1 and len(asked) == 1 and result.method == "direction_alone"


def test_the_cycles_that_a_rule_leaves_to_the_pricing_lp_are_counted():
    orders = CuttingStock(6)
    lp, result = mwcc.generate_columns(orders.master(), orders.oracle, lambda residual: None)
    assert mwcc.verify(lp, result)
    assert result.statistics["fallback_cycles"] == result.iterations > 0


def test_a_residual_problem_that_a_rule_keeps_does_not_grow():
    timetable, seen = VehicleScheduling(10), []
    mwcc.generate_columns(timetable.master(), timetable.oracle, seen.append)
    assert len(seen[0].x) < len(seen[-1].x)
    assert all(len(each.capacity) == each.matrix.shape[1] for each in seen)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"method": "mmcc", "zero_priced": [0]}, "zero_priced must cover the columns yet to come"),
        ({"method": "ps", "backend": "network"}, "column generation by 'ps'; it takes none"),
        ({"method": minimum_cycle, "backend": "karp"}, "choose from simplex, ipm"),
        ({"method": "mmcc", "fixing": True}, "has no option 'fixing'"),
        ({"method": "ps", "rule": "steepest"}, "choose from dantzig, bland"),
        ({"variant": "slow"}, "choose from fast, published"),
        ({"best_effort": True}, "has no option 'best_effort'"),
    ],
)
def test_options_that_cannot_work_are_refused(keywords, message):
    with pytest.raises(mwcc.InputError, match=message):
        mwcc.generate_columns(rows_only([1], 1), print, **keywords)


def test_round_off_does_not_stall_the_improved_primal_simplex():
    _, result = mwcc.generate_columns(*mwcc.families.vehicle_scheduling(60, seed=1), "ips")
    assert result.status == "optimal"
    assert np.mean(result.trace.step < 1e-9) < 0.2
