"""Variable fixing against Theorem 3.8 of Goldberg and Tarjan (1987), and against plain solves."""

import numpy as np
import pytest

import mwcc
from mwcc.network.core.fixing import Fixing
from mwcc.network.mean_cycle.negative_cycle import NegativeCycleSearch

from ...oracles import assert_certificate, networkx_answer
from ...problems import inf, paper_lp, random_network
from ...variants import each

KARP, HOWARD = ({"method": "mmcc", "backend": backend} for backend in ("karp", "howard"))
PUBLISHED = {"method": "ct", "variant": "published"}
TREES = {"method": "ct", "variant": "dynamic_trees", "exact_every": 2}
VARIANTS = [KARP, HOWARD, PUBLISHED, TREES]


def spread_network(seed, nodes=7, arcs=50, digits=6):
    """Costs of every size, so that ε has far to fall and arcs are fixed all the way."""
    rng = np.random.default_rng(seed)
    tail, head = rng.integers(0, nodes, (2, arcs))
    cost = (rng.choice([-1, 1], arcs) * 10 ** rng.uniform(0, digits, arcs)).astype(np.int64)
    return mwcc.Network(tail, head, cost, rng.integers(1, 30, arcs), supply=np.zeros(nodes, int))


def flows_of(network, **options):
    """The result, and the flow before each step and at the end, from the zero flow."""
    flows = [np.zeros(network.shape[1], int)]
    result = mwcc.solve(
        network, start=flows[0], callback=lambda step: flows.append(step.x), **options
    )
    return result, np.array(flows)


@pytest.fixture
def fixings(monkeypatch):
    """Collects (ε, the arcs newly fixed) from every test for fixing."""
    seen, fix = [], Fixing.fix

    def watched(self, reduced, epsilon):
        before = self.unfixed
        answer = fix(self, reduced, epsilon)
        seen.append((epsilon, np.setdiff1d(before, self.unfixed)))
        return answer

    monkeypatch.setattr(Fixing, "fix", watched)
    return seen


@each([*VARIANTS, {**HOWARD, "weights": "whole"}, {**KARP, "weights": "real"}])
def test_no_fixed_arc_would_have_changed_again(variant, fixings):
    """Once the plain solve is as near optimal as it took to fix an arc, that arc stays put."""
    fixed_early = 0
    for seed in range(20):
        network, options = spread_network(seed), dict(variant)
        if "weights" in variant:
            drawn = np.random.default_rng(seed).uniform(1, 40, 2 * network.shape[1])
            options["weights"] = np.ceil(drawn) if variant["weights"] == "whole" else drawn
        plain, flows = flows_of(network, **options)
        fixings.clear()
        result, _ = flows_of(network, fixing=True, **options)
        assert result.objective == plain.objective and mwcc.verify(network, result)
        assert (np.diff(result.trace.fixed) >= 0).all() and "fixed" not in plain.trace
        epsilons = np.append(-plain.trace.mu, 0)
        for epsilon, arcs in fixings:
            later = flows[epsilons <= epsilon * (1 + 1e-9)]
            assert (later[:, arcs] == result.x[arcs]).all(), seed
            fixed_early += len(arcs) if len(later) > 3 else 0
    assert fixed_early > 200


@each([KARP, HOWARD])
def test_the_unfixed_arcs_hold_a_minimum_mean_cycle_of_the_whole_network(variant):
    network = spread_network(0, nodes=12, arcs=120)
    result, flows = flows_of(network, fixing=True, **variant)
    tail, head = np.append(network.tail, network.head), np.append(network.head, network.tail)
    cost = np.append(network.cost, -network.cost)
    for mu, x in zip(result.trace.mu, flows, strict=False):
        has_room = np.append(x < network.capacity, x > 0)
        whole = mwcc.min_mean_cycle(tail[has_room], head[has_room], cost[has_room])
        assert mu == pytest.approx(whole.mean, rel=1e-12)
    assert result.trace.fixed[-1] > 60


@each(VARIANTS)
def test_fixed_arcs_leave_the_pricing_and_return_for_the_proof(variant, monkeypatch):
    sizes, search = [], NegativeCycleSearch.negative_cycle

    def watched(self):
        sizes.append(len(self._arcs.tail) // 2)
        return search(self)

    monkeypatch.setattr(NegativeCycleSearch, "negative_cycle", watched)
    network = spread_network(1)
    result = mwcc.solve(network, fixing=True, **variant)
    assert sizes[-1] == 50 and sizes[-2] <= 50 - result.trace.fixed[-1] < 35
    assert result.objective == networkx_answer(network)[1]
    assert_certificate(network, result)


@each(VARIANTS)
def test_real_numbers_infinite_bounds_and_warm_starts(variant):
    fixed = 0
    for seed in range(12):
        base, rng = spread_network(seed), np.random.default_rng(seed)
        capacity = np.where((base.cost > 0) & (rng.random(50) < 0.5), inf, base.capacity / 3)
        earlier = None
        for _ in range(2):
            cost = base.cost * rng.uniform(0.5, 1.5, 50)
            network = mwcc.Network(base.tail, base.head, cost, capacity, supply=base.supply)
            earlier = mwcc.solve(network, fixing=True, start=earlier, **variant)
            assert earlier.status == "optimal" and mwcc.verify(network, earlier)
            assert earlier.objective == pytest.approx(mwcc.solve(network).objective, rel=1e-12)
            fixed += earlier.trace.fixed[-1] if earlier.iterations else 0
    assert fixed > 300


@each(VARIANTS)
def test_problems_of_every_status(variant):
    for seed in range(40):
        network = random_network(seed)
        result = mwcc.solve(network, fixing=True, **variant)
        assert result.status == mwcc.solve(network).status
        assert_certificate(network, result)


@each(VARIANTS)
def test_costs_beyond_the_digits_of_a_float(variant):
    for seed in range(5):
        base = spread_network(seed, digits=3)
        potential = np.random.default_rng(seed).integers(0, 2**56, base.shape[0])
        cost = base.cost + potential[base.tail] - potential[base.head]
        network = mwcc.Network(base.tail, base.head, cost, base.capacity, supply=base.supply)
        result = mwcc.solve(network, fixing=True, **variant)
        assert result.objective == networkx_answer(base)[1] and mwcc.verify(network, result)
        assert (np.diff(result.trace.fixed) >= 0).all()


def test_an_lp_that_is_a_network():
    network = spread_network(2)
    result = mwcc.solve(network.to_lp(), fixing=True, **HOWARD)
    assert result.objective == pytest.approx(networkx_answer(network)[1])
    assert result.backend == "howard" and result.trace.fixed[-1] > 10


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "ct"}, "fixing goes with the variants 'published' and 'dynamic_trees'"),
        ({"method": "mmcc", "zero_priced": "all"}, "does not go with zero_priced"),
        ({"method": "mmcc", "zero_priced": lambda residual: []}, "does not go with zero_priced"),
        ({"method": "mmcc", "weights": "room"}, "weights 'room'"),
        ({"method": "mmcc", "backend": "simplex"}, "Δ is known only on networks"),
        ({"method": "mmcc", "fixing": "yes"}, "fixing must be True or False"),
        ({**PUBLISHED, "fixing": "yes"}, "fixing must be True or False"),
    ],
)
def test_fixing_is_refused_where_the_theorem_does_not_apply(options, message):
    with pytest.raises(mwcc.InputError, match=message):
        mwcc.solve(spread_network(0), **{"fixing": True, **options})


@pytest.mark.parametrize("method", ["mmcc", "ct", "auto"])
def test_fixing_is_refused_on_an_lp(method):
    with pytest.raises(mwcc.InputError, match="Δ is known only on networks"):
        mwcc.solve(paper_lp(), method, fixing=True)
