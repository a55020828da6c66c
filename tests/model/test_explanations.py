"""What a result says of itself: its message, and how it prints."""

import pickle
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import mwcc
from mwcc import LinearProgram, Network, Result, Status, Tolerances
from mwcc.model.explain import explain
from mwcc.model.violated_cut import violated_cut

HINT = "best_effort=True ships as much as possible"


def message(problem, status, ray, x=None):
    result = Result(status=Status(status), ray=np.array(ray), x=x)
    assert mwcc.verify(problem, result)
    return explain(problem, result, "", Tolerances())


def test_conflict_is_ordered_and_capped():
    rows = np.vstack([np.eye(10), np.ones(10)])
    lp = LinearProgram(np.ones(10), rows, [*range(1, 11), -np.inf], [*[np.inf] * 10, 7.5])
    assert message(lp, "infeasible", [*[1.0] * 10, -1.0]) == (
        "no point meets the rows r9 >= 10, r8 >= 9, r7 >= 8, r10 <= 7.5, r6 >= 7, r5 >= 6 "
        "and 5 more: a shortfall of at least 47.5 in total"
    )


def test_the_shortfall_is_in_the_rows_own_units():
    lp = LinearProgram([1], [[2]], 10, np.inf, upper=3)
    assert message(lp, "infeasible", [0.125]).endswith(": a shortfall of at least 4 in total")


@pytest.mark.parametrize("backend", [None, "simplex"])
@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ({"supply": [5, 0, -3]}, f"total supply 5 and total demand 3 differ by 2; {HINT}"),
        ({"supply": [0, 0, -0.5]}, f"total supply 0 and total demand 0.5 differ by 0.5; {HINT}"),
        (
            {"supply": [2.5, 0, -2.5], "capacity": [1, np.inf]},
            "node a must send 2.5, but its arcs allow 1: a shortfall of 1.5",
        ),
        (
            {"supply": [4, 0, -4], "lower": [0, 6]},
            "node c must send 2 (arc bounds force 6 in), but its arcs allow 0: a shortfall of 2",
        ),
    ],
)
def test_infeasible_networks(arguments, expected, backend):
    network = Network([0, 1], [1, 2], 1, node_names=list("abc"), **arguments)
    assert mwcc.solve(network, backend=backend).message == expected


def test_shortfall_is_exact():
    large = 2**62
    network = Network([0, 1], [2, 3], 1, [large, large - 1], supply=[large, large, -large, -large])
    assert message(network, "infeasible", [1, 1, 0, 0]) == (
        f"nodes 0 and 1 must send {2**63}, but their arcs allow {2**63 - 1}: a shortfall of 1"
    )


@pytest.mark.parametrize("unit", [1, 0.25])
def test_any_ray_gives_its_most_violated_level_set(unit):
    random, proofs = np.random.default_rng(1), 0
    for _ in range(400):
        tail, head = random.integers(5, size=(2, 7))
        lower = random.choice([0, 0, 0, 1, -2, -np.inf], 7) * unit
        capacity = random.choice([1, 2, 3, 1e18, np.inf], 7) * unit
        supply = np.diff(random.integers(9, size=5)[[0, 1, 2, 3, 4, 0]]) * unit
        network, ray = Network(tail, head, 1, capacity, lower, supply), random.normal(size=5)
        worst = max(
            supply[s].sum() - capacity[s[tail] & ~s[head]].sum() + lower[s[head] & ~s[tail]].sum()
            for s in (ray > level for level in ray)
        )
        cut = violated_cut(network, ray)
        assert (0 if cut is None else cut.needed - cut.allowed) == worst
        if mwcc.verify(network, Result(status=Status.INFEASIBLE, ray=ray)):
            proofs += 1
            assert worst > 0
    assert proofs > 5


def test_the_cycle_is_one_that_improves():
    network = Network([0, 1, 0, 2], [1, 0, 2, 0], [-3, 1, 1, 0])
    for order, amount in product([[0, 1, 2, 3], [2, 3, 0, 1]], [1, 0.3]):
        arcs = Network(network.tail[order], network.head[order], network.cost[order])
        said = message(arcs, "unbounded", [amount] * 4, np.zeros(4, int))
        assert said.endswith("cycle 0 -> 1 -> 0, which costs -2 a unit")


def test_backward_arcs_and_long_cycles():
    against = Network([0, 0], [1, 1], [3, 1], lower=[0, -np.inf], maximize=True)
    assert mwcc.solve(against).message == (
        "the objective rises without end around the cycle 0 -> 1 <- 0, which costs 2 a unit"
    )
    ring = Network(np.arange(1000), np.roll(np.arange(1000), -1), -1)
    assert mwcc.solve(ring).message.endswith("11 -> ... 0 of 1000 arcs, which costs -1000 a unit")


def test_names_stay_text():
    names = ["<script>", "\x1b[2J", "$x$"]
    result = mwcc.solve(LinearProgram([-1] * 3, None, [], [], lower=1, column_names=names))
    text, html = str(result), result._repr_html_()
    assert "\x1b" not in text + html + result.message
    assert "\n<script>  " in text and "\n\\x1b[2J  " in text
    assert "<script>" not in html and "&lt;script&gt;" in html and "<code>$x$</code>" in html


def test_a_result_carries_names_but_not_the_problem():
    matrix = np.random.default_rng(0).random((60, 60))
    result = mwcc.solve(LinearProgram(np.ones(60), matrix, 0, np.inf, lower=1))
    copy = pickle.dumps(result)
    assert len(copy) < matrix.nbytes / 4 and str(pickle.loads(copy)) == str(result)
    assert str(result).endswith("... and 35 more that are not zero")
    assert repr(result).startswith("<Result: optimal, objective 60, ")
    assert str(replace(result, x=np.arange(61) // 60)).endswith("x60           1")


def test_maximum_flow_prints_its_cut():
    result = mwcc.solve(Network.max_flow([0, 1], [1, 2], [5, 3], 0, 2))
    assert str(result).split()[-6:] == ["minimum", "cut", "arc", "capacity", "1->2", "3"]
