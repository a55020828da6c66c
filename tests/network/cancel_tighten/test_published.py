"""The published Cancel-and-Tighten against Section 4 of Goldberg and Tarjan (1987)."""

import networkx as nx
import numpy as np
import pytest

import mwcc
from mwcc.engine import Context, Solution
from mwcc.network.cancel_tighten.published import strategy
from mwcc.network.cancel_tighten.published.cancel_kernel import DynamicTrees
from mwcc.network.conversion.whole_numbers import WholeNumbers

from ... import corpus
from ...oracles import networkx_answer

both_steps = pytest.mark.parametrize("trees", [False, True], ids=["search", "trees"])
both_variants = pytest.mark.parametrize("variant", ["published", "dynamic_trees"])


def circulation(seed, nodes=14, arcs=70, dearest=90, widest=20):
    rng = np.random.default_rng(seed)
    tail, head = rng.integers(0, nodes, (2, arcs))
    cost, capacity = rng.integers(-dearest, dearest, arcs), rng.integers(0, widest, arcs)
    return mwcc.Network(tail, head, cost, capacity, supply=np.zeros(nodes, int))


def begin(network, trees, exact_every=None):
    context = Context()
    flow = WholeNumbers(network, Solution(), context).flow
    options = {"dynamic_trees": trees, "exact_every": exact_every}
    return strategy.PublishedCancelAndTighten(flow, context, **options)


def cancel_all(method):
    return sum(move.iterations for move in iter(method.cancel, None))


def residual_arcs(method):
    graph = method.graph
    open_ = graph.room > 0
    reduced = np.asarray(method.prices.reduced)
    return graph.head[graph.twin][open_], graph.head[open_], reduced[open_]


@both_steps
@pytest.mark.parametrize("dearest", [90, 2**60 // 15])
def test_each_phase_leaves_no_admissible_cycle_and_shrinks_epsilon(trees, dearest):
    """Theorem 4.1 and Lemma 4.2, with no exact tightening to help."""
    for seed in range(4):
        network = circulation(seed, dearest=dearest)
        nodes, arcs = network.shape
        method = begin(network, trees, exact_every=10**9)
        while method.epsilon:
            assert cancel_all(method) <= arcs
            tail, head, reduced = residual_arcs(method)
            admissible = nx.DiGraph(zip(tail[reduced < 0], head[reduced < 0], strict=True))
            assert nx.is_directed_acyclic_graph(admissible)
            before = method.epsilon
            assert reduced.min() >= -before
            method.tighten()
            assert method.epsilon <= (1 - 1 / nodes) * before * (1 + 1e-12)
        assert network.objective_at(method.advance().x) == networkx_answer(network)[1]


def test_an_exact_tightening_makes_epsilon_the_minimum_mean():
    method = begin(circulation(0), False, exact_every=1)
    while method.epsilon:
        cancel_all(method)
        method.tighten()
        mean = mwcc.min_mean_cycle(*residual_arcs(method)).mean
        assert method.epsilon == pytest.approx(max(-mean, 0), abs=1e-9)
    assert method.phase > 2


@both_steps
def test_batches_cut_short_cancel_the_same_cycles(trees, monkeypatch):
    whole, pieces = (begin(circulation(1), trees) for _ in range(2))
    cycles = cancel_all(whole)
    monkeypatch.setattr(strategy, "WORK", 0)
    moves = []
    while sum(move.iterations for move in moves) < cycles:
        moves.append(pieces.advance())
    assert len(moves) == cycles > 5 and pieces.phase == 0
    assert pieces.snapshot().x.tolist() == whole.snapshot().x.tolist()


def test_dynamic_trees_agree_with_a_naive_forest():
    rng, nodes = np.random.default_rng(0), 40
    trees, parent, value = DynamicTrees(nodes), {}, {}

    def climb(node):
        return [node, *climb(parent[node])] if node in parent else [node]

    deepest = 0
    for node, other, number, action in rng.integers(0, nodes, (6000, 4)).tolist():
        *path, root = climb(node)
        deepest = max(deepest, len(path))
        if action < 12 and climb(other)[-1] != root:
            trees.link(root, other, number)
            parent[root], value[root] = other, number
        elif action < 15 and path:
            assert trees.cut(node) == value.pop(node)
            del parent[node]
        elif action < 24:
            trees.change_value(node, number - 20)
            value.update({each: value[each] + number - 20 for each in path})
        elif action < 30 and path:
            assert trees.find_min(node) == min(reversed(path), key=value.get)
        elif action < 34 and path:
            assert trees.find_value(node) == value[node]
        elif action < 37:
            assert trees.find_depth(node) == len(path)
        else:
            assert trees.find_root(node) == root
    assert deepest > 10


@both_variants
@pytest.mark.parametrize("exact_every", [1, None])
def test_a_gain_of_one_is_found_among_the_largest_numbers(variant, exact_every):
    dear = 2**60 // 7
    cost = [dear - 1, dear, dear, -dear, -dear, -dear]
    ring = mwcc.Network(range(6), [1, 2, 3, 4, 5, 0], cost, 2**60)
    result = mwcc.solve(ring, "ct", variant=variant, exact_every=exact_every)
    assert (result.status, result.objective) == ("optimal", -(2**60))


@both_variants
def test_the_trace_and_a_limit_that_is_just_enough(variant):
    network = circulation(2)
    result = mwcc.solve(network, "ct", variant=variant)
    assert result.trace.mu[0] == network.cost[network.capacity > 0].min()
    assert (np.diff(result.trace.mu) > 0).all() and (np.diff(result.trace.phase) > 0).all()
    for spare, status in [(0, "optimal"), (-1, "limit")]:
        limit = result.iterations + spare
        again = mwcc.solve(network, "ct", variant=variant, iteration_limit=limit)
        assert (again.status, again.iterations) == (status, limit)


@corpus.each(corpus.entries("dimacs", "small"))
@both_variants
def test_public_networks(entry, variant):
    assert entry.matches(mwcc.solve(entry.read(), "ct", variant=variant))
