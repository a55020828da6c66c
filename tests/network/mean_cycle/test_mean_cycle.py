import csv
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import mwcc
from mwcc.network.mean_cycle import finder

from ...corpus import DATA, needs_data

pytestmark = pytest.mark.parametrize("backend", ["howard", "karp"])


def assert_proven(found, tail, head, cost, weights):
    assert head[found.arcs].tolist() == np.roll(tail[found.arcs], -1).tolist()
    assert found.mean == pytest.approx(cost[found.arcs].sum() / weights[found.arcs].sum())
    pi = found.potentials
    noise = 1e-9 * (np.abs(cost) + np.abs(pi[tail]) + np.abs(pi[head]) + abs(found.mean))
    assert (cost - pi[tail] + pi[head] >= found.mean * weights - noise).all()


def random_graph(seed):
    rng = np.random.default_rng(seed)
    pairs = rng.permutation(49)[: rng.integers(1, 20)]
    cost = rng.integers(-9, 20, len(pairs)) * [1, 0.1, np.pi, 10**16][seed % 4]
    weights = [
        np.ones(len(pairs), int),
        rng.integers(1, 9, len(pairs)),
        rng.uniform(0.1, 3, len(pairs)),
    ]
    return pairs // 7, pairs % 7, cost, weights[seed % 3]


def check_against_enumeration(backend):
    for seed in range(240):
        tail, head, cost, weights = random_graph(seed)
        index = {ends: arc for arc, ends in enumerate(zip(tail, head, strict=True))}
        ratios = []
        for nodes in nx.simple_cycles(nx.DiGraph(list(index))):
            arcs = [index[ends] for ends in zip(nodes, np.roll(nodes, -1), strict=True)]
            ratios.append(cost[arcs].sum() / weights[arcs].sum())
        found = mwcc.min_mean_cycle(tail, head, cost, weights=weights, backend=backend)
        assert (found is None) == (not ratios)
        if ratios:
            assert found.mean == pytest.approx(min(ratios), rel=1e-12, abs=1e-12), seed
            assert_proven(found, tail, head, cost, weights)


def test_against_every_simple_cycle(backend):
    check_against_enumeration(backend)


def test_karp_takes_over_when_howard_runs_out_of_passes(backend, monkeypatch):
    iterate, cut_short = finder.CycleFinder._iterate, []

    def one_pass(self, arcs, passes, **options):
        if passes == 2 * self._nodes + finder.SPARE_PASSES:
            cut_short.append(passes := 1)
        return iterate(self, arcs, passes, **options)

    monkeypatch.setattr(finder.CycleFinder, "_iterate", one_pass)
    check_against_enumeration(backend)
    assert bool(cut_short) == (backend == "howard")


def test_a_huge_cost_elsewhere_hides_nothing(backend):
    tail, head = [0, 1, 0, 1, 2, 1, 3], [1, 0, 0, 2, 0, 3, 4]
    cost = [0.1, 0.2, 0.16, 1e30, 1e30, -1e30, 1]
    assert sorted(mwcc.min_mean_cycle(tail, head, cost, backend=backend).arcs) == [0, 1]


@needs_data
def test_known_means_and_ratios(backend):
    assert check_known_means(backend, most_arcs=6000 if backend == "karp" else None) >= 8


def check_known_means(backend, most_arcs):
    checked = 0
    with open(DATA / "cycle_means.csv") as lines:
        rows = list(csv.DictReader(lines))
    for row in rows:
        arcs = [
            line.split()[1:]
            for line in (DATA / row["file"]).read_text().splitlines()
            if line[:1] == "a"
        ]
        tail, head, cost, weights = np.array(arcs, dtype=int).T
        if most_arcs and len(tail) > most_arcs:
            continue
        checked += 1
        mean = mwcc.min_mean_cycle(tail, head, cost, backend=backend)
        ratio = mwcc.min_mean_cycle(tail, head, cost, weights=weights, backend=backend)
        if row["min_mean"] == "no cycle":
            assert mean is ratio is None
            continue
        assert mean.mean == float(Fraction(row["min_mean"]))
        assert ratio.mean == pytest.approx(float(row["min_ratio"]), rel=1e-14)
        assert_proven(ratio, tail, head, cost, weights)
    return checked
