"""The propositions of Gauthier, Desrosiers and Lübbecke (2017), and the methods built on them."""

from functools import cache
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import mwcc
from mwcc.engine import Context, Settings, Solution
from mwcc.network.contraction.ce import EXPANSIONS, PHASE_ENDS, ExpandingPricing
from mwcc.network.contraction.contracted_network import Contraction
from mwcc.network.conversion.whole_numbers import WholeNumbers
from mwcc.network.core.residual import NetworkResidual

from ... import corpus
from ...problems import paper_lp

NODES, ARCS = 24, 90
WEIGHTS = {
    "unit": np.ones(2 * ARCS, int),
    "whole": np.random.default_rng(0).integers(1, 6, 2 * ARCS),
    "real": np.random.default_rng(0).uniform(1, 3, 2 * ARCS),
}
backends = pytest.mark.parametrize("backend", ["howard", "karp"])


@cache
def drawn(seed, free=0.2):
    """A network, and a feasible flow with about this share of free arcs."""
    rng = np.random.default_rng(seed)
    tail, head = rng.integers(0, NODES, (2, ARCS))
    capacity = rng.integers(2, 40, ARCS)
    at_bound = capacity * rng.integers(0, 2, ARCS)
    x = np.where(rng.random(ARCS) < free, rng.integers(1, capacity), at_bound)
    supply = np.bincount(tail, x, NODES) - np.bincount(head, x, NODES)
    return mwcc.Network(tail, head, rng.integers(-999, 999, ARCS), capacity, 0, supply), x


def changed(network, **parts):
    names = ("tail", "head", "cost", "capacity", "lower", "supply")
    return mwcc.Network(**{name: getattr(network, name) for name in names} | parts)


def residual_at(network, x, backend="howard", weights="unit"):
    context, settings = Context(), Settings(backend=backend, weights=WEIGHTS[weights])
    return NetworkResidual(
        WholeNumbers(network, Solution(x=x), context).flow, settings, context
    ), context


def free_arcs(residual):
    return (residual.arcs.room > 0).reshape(2, -1).all(axis=0)


def trees_of(network, chosen):
    graph = nx.empty_graph(NODES, nx.MultiGraph)
    graph.add_edges_from(zip(network.tail[chosen], network.head[chosen], strict=True))
    return nx.number_connected_components(graph)


def first_step(network, x, method="ips", **options):
    return mwcc.solve(network, method, start=x, iteration_limit=1, **options).trace


@backends
@pytest.mark.parametrize("weights", WEIGHTS)
def test_propositions_3_4_9_and_10_for_any_forest(backend, weights):
    for seed in range(20):
        network, x = drawn(seed, 0.4)
        residual, context = residual_at(network, x, backend, weights)
        tail, head, cost, weight, room = residual.arcs
        contraction = Contraction(residual, context)
        contraction.hide(np.random.default_rng(seed).random(ARCS) < seed / 19)
        hidden, potential = np.tile(contraction.forest.hidden, 2), contraction.forest.potential
        rooted = cost - potential[tail] + potential[head]
        assert not rooted[hidden].any()

        cycle = contraction.minimum_cycle()
        arcs = cycle.variables
        assert sorted(tail[arcs]) == sorted(set(head[arcs])) and (room[arcs] > 0).all()
        contracted = arcs[~hidden[arcs]]
        assert rooted[contracted].sum() == cost[arcs].sum()
        assert cycle.mu == pytest.approx(cost[arcs].sum() / weight[contracted].sum())

        reduced = cost - contraction.duals[tail] + contraction.duals[head]
        assert (reduced / weight)[(room > 0) & ~hidden].min() == pytest.approx(cycle.mu)

        present = room > 0
        whole = mwcc.min_mean_cycle(
            tail[present], head[present], cost[present], weights=weight[present]
        )
        assert cycle.mu - 1e-9 <= whole.mean <= cycle.extras["mu_extended"] + 1e-9


def test_proposition_8_the_roots_do_not_matter():
    moved = 0
    for seed in range(10):
        network, x = drawn(seed, 0.1)
        name = np.random.default_rng(seed).permutation(NODES)
        supply = network.supply[np.argsort(name)]
        renamed = changed(network, tail=name[network.tail], head=name[network.head], supply=supply)
        one, other = (Contraction(*residual_at(each, x)) for each in (network, renamed))
        one.hide(np.ones(ARCS, bool))
        other.hide(one.forest.hidden)
        moved += (one.forest.potential != other.forest.potential[name]).any()
        assert one.minimum_cycle().mu == other.minimum_cycle().mu
        assert getattr(one.negative_loop(), "mu", 0) == getattr(other.negative_loop(), "mu", 0)
    assert moved > 5


def test_the_pricing_is_that_of_the_lp():
    for seed in range(6):
        network, x = drawn(seed)
        contraction = Contraction(*residual_at(network, x))
        contraction.hide(np.ones(ARCS, bool))
        options = {"zero_priced": contraction.forest.hidden, "weights": WEIGHTS["whole"]}
        means = [
            first_step(network, x, "mmcc", backend=backend, **options).mu[0]
            for backend in ("howard", "karp", "simplex")
        ]
        assert means == pytest.approx([means[0]] * 3)


def test_dominance_leaves_one_arc_between_two_trees():
    contraction = Contraction(*residual_at(*drawn(0, 0.2)))
    contraction.hide(np.ones(ARCS, bool))
    searched = []
    with pytest.MonkeyPatch.context() as patch:
        original = mwcc.network.contraction.contracted_network.NegativeCycleSearch
        patch.setattr(
            "mwcc.network.contraction.contracted_network.NegativeCycleSearch",
            lambda *given: searched.append(given) or original(*given),
        )
        contraction.minimum_cycle()
    [(arcs, nodes, *_)] = searched
    assert nodes == contraction.trees < NODES
    assert len(set(zip(arcs.tail, arcs.head, strict=True))) == len(arcs.tail) > 0


@pytest.mark.parametrize("expansion", EXPANSIONS)
def test_the_hidden_set_is_a_forest_that_shrinks_within_a_phase(expansion):
    for seed in range(5):
        network, x = drawn(seed, 0.5)
        residual, context = residual_at(network, x)
        pricing = ExpandingPricing(residual, context, expansion, "longest")
        phase, left = -1, None
        while cycle := pricing.price():
            hidden, free = pricing.contraction.forest.hidden.copy(), free_arcs(residual)
            assert trees_of(network, hidden) == NODES - hidden.sum() == pricing.contraction.trees
            assert not (hidden & ~free).any()
            if cycle.phase == phase:
                assert hidden.tolist() == (left & free).tolist()
            elif cycle.extras["priced"]:
                assert hidden.tolist() == free.tolist()
                phase = cycle.phase
            else:
                assert free[cycle.variables % ARCS].all()
            left = hidden
            if expansion != "minimal" and cycle.extras["priced"]:
                left[cycle.variables % ARCS] = False
            residual.cancel(cycle, residual.ratio_test(cycle))
        assert phase > 3 and pricing.duals.dtype == np.int64


def test_after_n_cancellations_nothing_is_hidden():
    """Parallel arcs go from bound to bound, which alone would never uncover the free arc 0."""
    network = mwcc.Network([0] + [1] * 6, [1] + [0] * 6, [0] + [-9] * 6, [99] + [1] * 6)
    network = changed(network, supply=[1, -1])
    trace = mwcc.solve(network, "ce", expansion="minimal", start=[1] + [0] * 6).trace
    assert trace.contraction[:3].tolist() == [0.5, 0.5, 1]


@pytest.mark.parametrize("expansion", EXPANSIONS)
@pytest.mark.parametrize("phase_end", PHASE_ENDS)
def test_mu_rises_within_a_phase_until_it_jumps(expansion, phase_end):
    for seed in range(5):
        network, x = drawn(seed)
        result = mwcc.solve(network, "ce", start=x, expansion=expansion, phase_end=phase_end)
        trace, bound = result.trace, -np.abs(network.cost).max()
        assert result.status == "optimal" and result.phases > 3
        assert (np.diff(trace.objective) < 0).all()
        assert trace.mu_extended == pytest.approx(trace.mu * trace.contracted_size / trace.size)
        for phase in range(result.phases - 1):
            priced = (trace.phase == phase) & (trace.priced == 1)
            mu, size = trace.mu[priced], trace.size[priced]
            length = {"cycle": size, "longest": np.maximum.accumulate(size), "nodes": NODES}
            jumped = mu >= (1 - 1 / length[phase_end]) * bound - 1e-9
            assert (np.diff(mu) >= 0).all()
            assert jumped[-1] and not jumped[:-1].any()
            bound = mu[-1]


def test_only_the_loops_scheme_cancels_loops_within_a_phase():
    network, x = drawn(1)
    for expansion in EXPANSIONS:
        trace = mwcc.solve(network, "ce", start=x, expansion=expansion).trace
        steps = pairwise(zip(trace.phase, trace.priced, strict=True))
        loops = sum(before == (after[0], 1) and not after[1] for before, after in steps)
        assert (loops > 0) == (expansion == "loops")


def test_the_trace_is_in_the_users_units():
    network, x = drawn(2)
    whole, tenths = (
        mwcc.solve(changed(network, cost=cost), "ce", start=x, weights="l1").trace
        for cost in (network.cost, network.cost / 10)
    )
    assert tenths.mu == pytest.approx(whole.mu / 10)
    assert tenths.mu_extended == pytest.approx(whole.mu_extended / 10)
    assert tenths.contraction.tolist() == whole.contraction.tolist()


@backends
@pytest.mark.parametrize("method", ["ips", "ce"])
def test_costs_at_the_end_of_the_range_stay_exact(method, backend):
    for seed in range(3):
        network, x = drawn(seed)
        large = changed(network, cost=network.cost // 400 * (2**60 // (3 * NODES + 3) - 999))
        large = changed(large, cost=large.cost + network.cost)
        result = mwcc.solve(large, method, backend=backend, start=x)
        assert result.objective == mwcc.solve(large, "mmcc").objective
        assert result.duals.dtype == np.int64 and mwcc.verify(large, result)


def test_zero_priced_runs_from_mmcc_to_ips():
    network, x = drawn(3)

    def means(method, **options):
        return mwcc.solve(network, method, backend="howard", start=x, **options).trace.mu.tolist()

    assert means("ips", zero_priced="none") == means("mmcc")
    assert means("mmcc", zero_priced=range(ARCS)) == means("ips", compatible_first=False)
    assert means("ips", compatible_first=False)[0] < means("mmcc")[0]
    result = mwcc.solve(network, "ips", start=x)
    assert 0 < result.statistics["compatible_steps"] == (result.trace.priced == 0).sum()


def test_a_function_sees_the_residual_problem_in_the_users_units():
    network, x = drawn(4)
    network = changed(network, cost=network.cost / 8, lower=-0.5, maximize=True)
    seen = []
    mwcc.solve(network, "ips", start=x, weights="l1", zero_priced=lambda r: seen.append(r) or "all")
    for view in seen[0], seen[-1]:
        expected = mwcc.ResidualProblem(network, view.x, weights="l1")
        for name in ("objective", "cost", "capacity", "weights"):
            assert getattr(view, name) == pytest.approx(getattr(expected, name)), name
        assert (view.matrix != expected.matrix).nnz == 0
    assert seen[0].x.tolist() == x.tolist() != seen[-1].x.tolist()


@pytest.mark.parametrize(
    ("method", "option", "value"),
    [
        ("ce", "expansion", "fast"),
        ("ce", "phase_end", 2),
        ("ips", "compatible_first", "yes"),
        ("ips", "zero_priced", [ARCS]),
        ("mmcc", "zero_priced", lambda residual: "some"),
    ],
)
def test_a_bad_option_is_refused(method, option, value):
    with pytest.raises(mwcc.InputError, match=option):
        mwcc.solve(drawn(0)[0], method, **{option: value})


def test_ce_refuses_an_lp():
    with pytest.raises(
        mwcc.InputError, match=r"'ce' does not solve an LP that .*; choose from mmcc, .*ips"
    ):
        mwcc.solve(paper_lp(), "ce")


@corpus.each(
    corpus.entries("dimacs", "small")
    + [entry for entry in corpus.entries("dimacs", "medium") if not entry.name.endswith(".max")]
)
@pytest.mark.parametrize("method", ["ips", "ce"])
def test_the_public_networks(entry, method):
    problem = entry.read()
    result = mwcc.solve(problem, method)
    assert entry.matches(result) and mwcc.verify(problem, result)
