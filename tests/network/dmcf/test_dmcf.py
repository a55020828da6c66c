"""Geometric-DMCF against the lemmas of Ghiyasvand (2016), and its picture."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import mwcc
from mwcc import families, plots
from mwcc.engine import Context, Move, Solution
from mwcc.network.conversion.whole_numbers import WholeNumbers
from mwcc.network.dmcf import kilter
from mwcc.network.dmcf.method import GeometricDMCF, diagrams

from ... import corpus
from ...oracles import assert_certificate, networkx_answer
from ...problems import inf, paper_lp


def drawn(seed, nodes=12, arcs=50, dearest=30, widest=200):
    rng = np.random.default_rng(seed)
    tail, head = rng.integers(0, nodes, (2, arcs))
    capacity = rng.integers(0, widest, arcs)
    flow = rng.integers(0, capacity // 8 + 1)
    supply = np.zeros(nodes, np.int64)
    np.add.at(supply, tail, flow)
    np.subtract.at(supply, head, flow)
    return mwcc.Network(tail, head, rng.integers(-dearest, dearest, arcs), capacity, 0, supply)


def misses(diagram):
    """Each arc's distance from its kilter line by (6), in units of δ."""
    below, above, reduced = diagram.below, diagram.above, diagram.reduced
    outside = np.maximum(np.maximum(-below, -above), 0)
    return np.select([reduced > 0, reduced < 0], [np.abs(below), np.abs(above)], outside)


@pytest.mark.parametrize("seed", range(4))
def test_each_search_brings_an_arc_into_kilter_and_takes_none_out(seed):
    """Theorem 3.3, and then Lemma 2.5: below δ = 1/m the potentials are optimal."""
    context = Context()
    method = GeometricDMCF(WholeNumbers(drawn(seed), Solution(), context).flow, context)
    searches = 0
    while method.delta >= 1 / (2 * len(method.circulation.graph.forward)):
        before = kilter.shortfalls(method.circulation) > method.delta_in_room
        if not before.any():
            method.halve()
            continue
        assert method.bring_into_kilter(1).extras["out_of_kilter"] == before.sum()
        after = kilter.shortfalls(method.circulation) > method.delta_in_room
        assert after.sum() < before.sum() and not (after & ~before).any()
        searches += 1
    assert searches > 20 and method._recover()


@pytest.mark.parametrize("seed", range(4))
def test_a_phase_goes_from_two_delta_to_delta(seed):
    seen = diagrams(drawn(seed))
    begun, ended = seen[::2], seen[1::2]
    assert max(misses(each).max() for each in begun) <= 2
    assert max(misses(each).max() for each in ended) <= 1
    assert set(np.diff(np.log2([each.delta for each in ended]))) == {-1}
    assert 1 / (2 * len(ended[-1].reduced)) <= ended[-1].delta <= 1


def test_two_components_are_no_proof_of_infeasibility():
    network = mwcc.Network([0, 2], [1, 3], [5, 7], 9, supply=[3, -3, 4, -4, 0])
    result = mwcc.solve(network, "dmcf")
    assert (result.status, result.objective) == ("optimal", 43)


@pytest.mark.parametrize("options", [{}, {"callback": lambda step: None}], ids=["alone", "watched"])
def test_the_cut_is_the_methods_own(options, monkeypatch):
    monkeypatch.delattr("mwcc.network.conversion.whole_numbers.make_feasible")
    for seed in range(10):
        base = drawn(seed)
        supply = base.supply + 2000 * (np.arange(12) == 0) - 2000 * (np.arange(12) == 1)
        network = mwcc.Network(base.tail, base.head, base.cost, base.capacity, 0, supply)
        result = mwcc.solve(network, "dmcf", **options)
        assert result.status == "infeasible" and set(np.abs(result.ray)) == {0, 1}
        assert_certificate(network, result)


def test_a_cut_that_is_short_by_one_unit():
    network = mwcc.Network([0] * 40, [1] * 40, range(40), 25, supply=[1001, -1001])
    result = mwcc.solve(network, "dmcf")
    assert result.status == "infeasible" and result.trace["delta"][-1] < 1


def test_infinite_bounds_do_not_inflate_delta():
    network = mwcc.Network([0, 1, 2], [1, 2, 0], [-5, -5, 1], [inf, inf, 6], supply=[2, 0, -2])
    result = mwcc.solve(network, "dmcf")
    assert result.x.tolist() == [8, 8, 6] and result.trace["delta"].max() <= 8
    assert_certificate(network, result)


def test_a_cycle_of_huge_finite_bounds_is_not_left_on_a_stand_in():
    result = mwcc.solve(mwcc.Network([0, 1], [1, 0], [-2, 1], 2**60 + 5), "dmcf")
    assert (result.status, result.objective) == ("optimal", -(2**60) - 5)


@pytest.mark.parametrize("nodes", [3, 12])
def test_the_largest_costs_and_bounds_are_exact(nodes):
    for seed in range(15):
        network = drawn(seed, nodes, 4 * nodes, dearest=2**60 // (nodes + 1), widest=2**58)
        result = mwcc.solve(network, "dmcf")
        assert result.status == "optimal" and mwcc.verify(network, result)
        assert result.objective == mwcc.solve(network, "mmcc", backend="howard").objective


def test_potentials_at_the_edge_of_their_range_are_drawn_in(monkeypatch):
    def noted(circulation):
        spreads.append(np.abs(circulation.potential).max())
        close_gaps(circulation)

    spreads, close_gaps = [], kilter.close_gaps
    monkeypatch.setattr(kilter, "close_gaps", noted)
    for seed in range(15):
        network, context = drawn(seed, 4, 12, dearest=2**60 // 5), Context()
        method = GeometricDMCF(WholeNumbers(network, Solution(), context).flow, context)
        method.circulation.potential[::2], method.delta_in_room = 1 - kilter.POTENTIAL_RANGE, 256
        while isinstance(outcome := method.advance(), Move):
            assert method.circulation.potential.min() > -kilter.POTENTIAL_RANGE
        assert network.objective_at(outcome.x) == mwcc.solve(network, "dmcf").objective
    assert max(spreads) >= kilter.POTENTIAL_RANGE


def test_closing_gaps_keeps_every_sign():
    context = Context()
    circulation = GeometricDMCF(
        WholeNumbers(drawn(0), Solution(), context).flow, context
    ).circulation
    circulation.potential[:] = -(np.arange(13) % 3) * 2**60 - 7 * np.arange(13)
    signs = np.sign(kilter.reduced_costs(circulation))
    kilter.close_gaps(circulation)
    assert (np.sign(kilter.reduced_costs(circulation)) == signs).all()
    assert -13 * 31 <= circulation.potential.min() < circulation.potential.max() == 0


def test_the_trace_is_in_the_users_units():
    whole = drawn(0)
    parts = whole.tail, whole.head, whole.cost, whole.capacity / 10, 0, whole.supply / 10
    result, tenths = mwcc.solve(whole, "dmcf"), mwcc.solve(mwcc.Network(*parts), "dmcf")
    assert result.objective == networkx_answer(whole)[1]
    assert np.isnan(result.trace.objective[0])
    assert result.trace["delta"][0] == 128 and tenths.trace["delta"][0] == pytest.approx(12.8)
    assert mwcc.solve(whole, "dmcf", iteration_limit=result.iterations).status == "optimal"
    assert mwcc.solve(whole, "dmcf", start=result).iterations == 0


def test_an_lp_is_refused():
    with pytest.raises(mwcc.InputError, match="does not solve an LP"):
        mwcc.solve(paper_lp(), "dmcf")


def test_the_picture_shows_the_arcs_that_the_trace_counts():
    network = families.grid_network(4, 4, max_cost=20, max_capacity=60)
    panels = plots.kilter(network, Figure().add_subplot(), panels=12).child_axes
    marked = [
        len(line.get_xdata())
        for panel in panels
        for line in panel.lines
        if line.get_label() == "out of kilter"
    ]
    assert marked == mwcc.solve(network, "dmcf").trace["out_of_kilter"].tolist()


def test_pictures_of_odd_networks():
    blocked = mwcc.Network([0], [1], 1, 2, supply=[9, -9])
    assert "infeasible" in plots.kilter(blocked, Figure().add_subplot()).child_axes[-1].get_title()
    for idle in (mwcc.Network([0], [1], 1), mwcc.Network([0], [0], -1)):
        assert "no phase" in plots.kilter(idle, Figure().add_subplot()).texts[0].get_text()
    for problem, panels in [(paper_lp(), 6), (blocked, 0)]:
        with pytest.raises(mwcc.InputError):
            plots.kilter(problem, panels=panels)


@corpus.each(
    corpus.entries("dimacs", "small")
    + [entry for entry in corpus.entries("dimacs", "medium") if not entry.name.endswith(".max")]
)
def test_public_networks(entry):
    assert entry.matches(mwcc.solve(entry.read(), "dmcf"))
