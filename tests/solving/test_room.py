"""The weights `room`: Wallacher's rule, its guarantee and its bound, on every backend."""

import numpy as np
import pytest
from scipy.optimize import linprog

import mwcc

from .. import corpus
from ..oracles import assert_certificate
from ..problems import as_lp, inf, paper_lp, random_lp, random_network, ring_network


def network_as_lp(seed):
    return random_network(seed).to_lp()


def size(lp):
    """n: the variables and the slacks."""
    return lp.shape[1] + int((lp.row_lower < lp.row_upper).sum())


def least_ratio(lp, x):
    """μ at `x`, from the pricing LP as the manual states it."""
    residual = mwcc.ResidualProblem(lp, x)
    usable = residual.capacity > 1e-9
    matrix, weights = residual.matrix.toarray()[:, usable], 1 / residual.capacity[usable]
    return linprog(residual.cost[usable], [weights], [1], matrix, np.zeros(len(matrix))).fun


def assert_guarantees(lp, result, start, optimum, slack):
    """Each step closes 1/n of the gap, and proves a bound within n|μ| of where it began."""
    sense, trace = -1 if lp.maximize else 1, result.trace
    gaps = sense * (np.append(start, trace.objective) - optimum)
    shortfalls = sense * (optimum - trace.bound)
    assert (shortfalls >= -slack).all() and (shortfalls[1:] <= shortfalls[:-1]).all()
    own = result.iterations - result.statistics["finishing_cycles"]
    before, after = gaps[:own], gaps[1 : own + 1]
    assert (after <= (1 - 1 / size(lp)) * before + slack).all()
    assert (before + shortfalls[:own] <= -size(lp) * trace.mu[:own] + slack).all()
    assert (trace.step[:own] >= 1 - 1e-9).all()


@pytest.mark.parametrize(
    ("make", "backend"),
    [
        (random_lp, "ipm"),
        (random_lp, "simplex"),
        (random_network, "karp"),
        (random_network, "howard"),
        (network_as_lp, "howard"),
    ],
)
def test_every_step_closes_its_share_of_the_gap_and_proves_a_bound(make, backend):
    statuses, senses, count = set(), set(), 0
    for seed in range(60):
        problem, steps = make(seed), []
        lp, options = as_lp(problem), {"backend": backend, "weights": "room"}
        if not lp.shape[1]:
            continue
        first = mwcc.solve(problem, **options, iteration_limit=0)
        result = mwcc.solve(problem, **options, callback=steps.append)
        assert (result.method, result.backend) == ("mmcc", backend)
        assert_certificate(problem, result)
        statuses.add(result.status)
        if not steps:
            continue
        assert result.statistics["finishing_cycles"] == 0, seed
        assert_guarantees(lp, result, first.objective, result.objective, 1e-9)
        sense = -1 if lp.maximize else 1
        assert first.bound == pytest.approx(result.trace.bound[0])
        if make is not network_as_lp:  # there a row that is a bound has no weight of its own
            before = steps[-2].x if len(steps) > 1 else first.x
            assert steps[-1].mu == pytest.approx(least_ratio(lp, before), rel=1e-6), seed
        senses.add(sense)
        count += len(steps)
    assert statuses == {"optimal", "infeasible", "unbounded"}
    assert senses == {-1, 1} and count > 40


@pytest.mark.parametrize("backend", ["karp", "howard", "simplex", "ipm"])
def test_rooms_of_every_size(backend):
    for seed in range(3):
        rng = np.random.default_rng(seed)
        tail, head = rng.integers(0, 12, (2, 50))
        capacity = np.rint(10 ** rng.uniform(0, 8, 50))
        network = mwcc.Network(tail, head, rng.integers(-99, 99, 50), capacity)
        result = mwcc.solve(network, backend=backend, weights="room")
        optimum = mwcc.solve(network, "ps").objective
        assert_guarantees(network.to_lp(), result, 0, optimum, 1e-12 * abs(optimum))
        if backend in ("karp", "howard"):
            assert type(result.objective) is int and result.objective == optimum
        assert mwcc.verify(network, result)


def test_a_cycle_that_floats_cannot_see_is_counted_as_finishing():
    network = mwcc.Network([0, 1], [1, 0], [2**56, -(2**56) - 1], 3)
    result = mwcc.solve(network, weights="room")
    assert (result.objective, result.statistics["finishing_cycles"]) == (-3, 1)


def test_rooms_too_far_apart_for_highs_are_left_to_finishing_cycles():
    lp = mwcc.LinearProgram([-1, -1], None, [], [], 0, [1e-13, 1])
    result = mwcc.solve(lp, weights="room", backend="simplex")
    assert result.x.tolist() == [1e-13, 1] and mwcc.verify(lp, result)
    assert result.statistics["handovers"] == 1
    assert result.statistics["finishing_cycles"] == result.iterations == 2
    assert (result.trace.bound <= result.objective).all()


@pytest.mark.parametrize("backend", ["karp", "howard", "simplex", "ipm"])
def test_endless_room_weighs_nothing(backend):
    """Arcs 0 and 1 are a cycle without cost, weight or end, in both directions."""
    network = mwcc.Network([0, 1, 0], [1, 0, 1], [2, -2, 1], [inf, inf, 5], [-inf, -inf, 0])
    result = mwcc.solve(network, backend=backend, weights="room")
    assert result.objective == -5
    assert [*result.trace.mu, *result.trace.bound] == pytest.approx([-5, -5])


@corpus.each(corpus.named("afiro", "adlittle", "boeing2", "e226"))
def test_netlib(entry):
    lp = entry.read()
    start = mwcc.solve(lp, weights="room", backend="simplex", iteration_limit=0).objective
    result = mwcc.solve(lp, weights="room", backend="simplex")
    assert entry.matches(result) and mwcc.verify(lp, result)
    assert_guarantees(lp, result, start, result.objective, 1e-9 * abs(result.objective))


@pytest.mark.parametrize(
    "method", ["ips", "ps", "lfa", "ct", "ce", "dmcf", "highs", lambda _: None]
)
def test_other_methods_refuse_it(method):
    with pytest.raises(mwcc.InputError, match="does not take the weights 'room'; only 'mmcc'"):
        mwcc.solve(ring_network()[0], method, weights="room")


def test_options_and_building_blocks_refuse_it():
    lp = paper_lp()
    with pytest.raises(mwcc.InputError, match="no option, but 'blend'"):
        mwcc.solve(lp, "mmcc", weights="room", blend=True)
    with pytest.raises(mwcc.InputError, match="does not take 'room'"):
        mwcc.ResidualProblem(lp, [0, 0, 0], weights="room")
    with pytest.raises(mwcc.InputError, match="generation does not take 'room'"):
        mwcc.generate_columns(lp, lambda duals: None, "mmcc", weights="room")
    with pytest.raises(mwcc.InputError, match="weights"):
        mwcc.min_mean_cycle([0], [0], [1], weights="room")


def test_compare_pairs_it_with_mmcc_alone():
    rows = mwcc.compare(paper_lp(), ["mmcc", "ips"], weights=["unit", "room"], reference=False)
    runs = [(row["method"], row["weights"]) for row in rows]
    assert runs == [("mmcc", "unit"), ("mmcc", "room"), ("ips", "unit")]
    assert {row["status"] for row in rows} == {"optimal"}
