"""Our own variant: how far a relabel lifts a node."""

import numpy as np

import mwcc
from mwcc.network.cancel_tighten.scaling import strategy
from mwcc.study.families import random_network


def test_a_late_phase_leaves_most_of_a_sparse_network_alone(monkeypatch):
    method = strategy.ScalingCancelAndTighten
    at_start, continue_phase = {}, method._continue_phase

    def noting(self, most):
        at_start.setdefault(self._phase, self.snapshot().duals)
        return continue_phase(self, most)

    monkeypatch.setattr(method, "_continue_phase", noting)
    assert mwcc.solve(random_network(30_000, 240_000), "ct").status == "optimal"
    *_, before, after = at_start.values()
    assert (after != before).mean() < 0.5


def test_dead_ends_do_not_overflow_among_the_largest_costs():
    for seed in range(200):
        rng = np.random.default_rng(seed)
        nodes = int(rng.integers(2, 30))
        arcs, dearest = rng.integers(1, 4 * nodes), 2 ** (60 - seed % 8) // (nodes + 1)
        cost = rng.integers(-dearest, dearest, arcs) >> rng.integers(0, 50, arcs) * (seed % 3 > 0)
        network = mwcc.Network(*rng.integers(0, nodes, (2, arcs)), cost, rng.integers(0, 5, arcs))
        result = mwcc.solve(network, "ct")
        assert "retries" not in result.statistics, seed
        assert result.objective == mwcc.solve(network, "ps").objective, seed
