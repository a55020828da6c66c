"""A step's duals are those of its pricing: the papers' propositions hold in the user's numbers."""

from typing import NamedTuple

import numpy as np
import pytest

import mwcc
from mwcc.engine import Step
from mwcc.model import dual_bound

from .. import variants
from ..decomposition.test_gains import linked
from ..disguises import network_lp, rescaled, with_rows
from ..problems import as_lp, paper_lp, random_lp, random_network

SEEDS = range(16)
NORMS = {"l1": 1, "l2": 2}


class Priced(NamedTuple):
    """A step, by residual variable: the variables and slacks forward, and then backward."""

    step: Step
    scores: np.ndarray
    """The weighted reduced costs, as for a minimisation."""
    has_room: np.ndarray
    in_cycle: np.ndarray
    tolerance: float

    @property
    def is_free(self):
        return np.tile(self.has_room.reshape(2, -1).all(axis=0), 2)

    def attains_mu(self, values):
        return np.abs(values - self.step.mu) <= self.tolerance

    def is_zero(self, values):
        return np.abs(values) <= self.tolerance


def priced(lp, step, weights="unit"):
    matrix, (rows, columns) = lp.A.toarray(), lp.shape
    x = step.x - step.step * step.direction
    z, change = np.append(x, matrix @ x), np.append(step.direction, matrix @ step.direction)
    room = np.concatenate(
        [np.append(lp.upper, lp.row_upper) - z, z - np.append(lp.lower, lp.row_lower)]
    )
    has_room = room > 1e-9 * np.abs(z).max(initial=1)
    reduced = np.append(lp.c - matrix.T @ step.duals, step.duals) * (-1 if lp.maximize else 1)
    if weights == "room":
        weight = 1 / np.clip(room, 1e-9, 1e3)
    else:
        norms = np.linalg.norm(matrix, NORMS[weights], axis=0) if weights in NORMS and rows else 1
        weight = np.tile(np.append(np.where(norms, norms, np.ones(columns)), np.ones(rows)), 2)
    in_cycle = np.append(change, -change) > 1e-6 * np.abs(change).max()
    if weights == "room":  # Infinite room weighs nothing, so its reduced cost is not negative.
        assert (np.append(reduced, -reduced)[np.isinf(room)] > -1e-7).all()
        has_room &= np.isfinite(room)
    scores = np.append(reduced, -reduced) / weight
    return Priced(step, scores, has_room, in_cycle & has_room, 1e-6 * max(abs(step.mu), 1))


def steps_of(problem, **keywords):
    steps = []
    mwcc.solve(problem, callback=steps.append, **keywords)
    return steps


def lps():
    """Of both senses. Half have rows and columns of very different sizes, which mwcc scales."""
    for seed in SEEDS:
        lp = random_lp(seed, largest=12)
        yield rescaled(lp, np.random.default_rng(seed), "real", "real") if seed % 2 else lp


def networks():
    return (random_network(seed, largest=14) for seed in SEEDS)


def all_priced(problems, variant):
    """By default `ips` seldom needs its pricing problem."""
    found = [
        priced(as_lp(problem), step, variant.get("weights", "unit"))
        for problem in problems
        for step in steps_of(problem, **variant)
        if step.duals is not None
    ]
    assert len(found) >= (1 if variant == {"method": "ips"} else 5)
    return found


def assert_mu_is_least(each):
    """Proposition 2 (a)."""
    assert each.attains_mu(each.scores[each.has_room].min())


def assert_cycle_attains_mu(each):
    """Proposition 2 (b)."""
    assert each.attains_mu(each.scores[each.in_cycle]).all()


def assert_cycle_attains_mu_or_is_hidden(each):
    is_hidden = each.is_free & each.is_zero(each.scores)
    assert (each.attains_mu(each.scores) | is_hidden)[each.in_cycle].all()


def assert_one_variable_enters(each):
    """The others of the cycle are basic."""
    (entering,) = each.scores[each.in_cycle & ~each.is_zero(each.scores)]
    assert each.attains_mu(entering)


def assert_some_variable_has_mu(each):
    assert each.attains_mu(each.scores[each.has_room]).any() or each.step.mu == 0


def claims(variant):
    if variant["method"] == "ps":
        return [assert_one_variable_enters, *([] if "rule" in variant else [assert_mu_is_least])]
    if variant["method"] in ("ips", "ce"):
        return [assert_mu_is_least, assert_cycle_attains_mu_or_is_hidden]
    if variant.get("partial"):
        return [assert_cycle_attains_mu]
    if variant["method"] == "mmcc":
        return [assert_mu_is_least, assert_cycle_attains_mu]
    if "backend" in variant or "variant" in variant:
        return [assert_mu_is_least]
    return [assert_some_variable_has_mu]


def is_batched(variant):
    return variant in [{"method": name} for name in ("ct", "ps", "dmcf", "auto")]


def has_own_test(variant):
    return variant["method"] == "lfa" or variant == {"method": "ps", "rule": "dantzig"}


@variants.each([each for each in variants.LP if not has_own_test(each)])
def test_on_lps(variant):
    for each in all_priced(lps(), variant):
        for claim in claims(variant):
            claim(each)


@variants.each([v for v in variants.NETWORK if not (is_batched(v) or has_own_test(v))])
def test_on_networks(variant):
    for each in all_priced(networks(), variant):
        for claim in claims(variant):
            claim(each)


@variants.each([each for each in variants.NETWORK if is_batched(each)])
def test_a_batch_with_changing_potentials_has_none(variant):
    steps = [step for network in networks() for step in steps_of(network, **variant)]
    assert steps and all(step.duals is None for step in steps)


@pytest.mark.parametrize("backend", ["simplex", "ipm"])
def test_lfa_on_a_standard_form(backend):
    rng = np.random.default_rng(0)
    matrix = rng.uniform(1, 9, (6, 20)) * 10.0 ** rng.integers(-1, 2, (6, 1))
    rhs = matrix.sum(axis=1)
    lp = mwcc.LinearProgram(rng.uniform(1, 90, 20), matrix, rhs, rhs, maximize=True)
    steps = steps_of(lp, method="lfa", backend=backend, start=np.ones(20))
    assert steps
    for step in steps:
        reduced = lp.A.T @ step.duals - lp.c
        assert reduced.min() == pytest.approx(step.mu)
        assert reduced[step.x > 1e-9] == pytest.approx(step.mu)


@variants.each([{"method": "mmcc", "backend": "karp"}, {"method": "ce", "weights": "l2"}])
def test_on_an_lp_that_is_a_network(variant):
    def has_no_bound_or_free_row(lp):
        entries = (lp.A.toarray()[:, lp.lower < lp.upper] != 0).sum(axis=1)
        return (entries > 1).all() and np.isfinite([lp.row_lower, lp.row_upper]).any(axis=0).all()

    disguised = (
        rescaled(network_lp(s), np.random.default_rng(s), "real", "real") for s in range(60)
    )
    for each in all_priced(filter(has_no_bound_or_free_row, disguised), variant):
        for claim in claims(variant):
            claim(each)


def test_with_linking_rows_they_bound_the_optimum():
    rng = np.random.default_rng(0)
    tail, head = np.repeat(range(6), 6), np.tile(range(6, 12), 6)
    flow = mwcc.Network(tail, head, rng.integers(1, 50, 36), 9, 0, np.repeat([12, -12], 6)).to_lp()
    links = rng.uniform(1, 9, (2, 36))
    lp = with_rows(flow, links, np.full(2, -np.inf), 2 * links.sum(axis=1))
    steps = steps_of(lp, method="ct", backend="network", start=np.full(36, 2))
    assert steps
    for step in steps:
        reduced = lp.reduced_costs(step.duals)
        assert (step.duals[12:] <= 1e-9).all()
        bound = step.duals @ lp.row_upper + np.minimum(reduced, 0) @ lp.upper
        assert 0 < bound <= steps[-1].objective + 1e-7


def test_with_gains_they_bound_it_too():
    senses = set()
    for lp in map(linked, range(24)):
        steps = steps_of(lp, method="ct", backend="network")
        for step in steps:
            bound = dual_bound(lp, step.duals, mwcc.Tolerances())
            assert (bound - steps[-1].objective) * (1 if lp.maximize else -1) >= -1e-7
            senses.add(lp.maximize)
    assert senses == {False, True}


def test_a_cycle_found_without_pricing_has_none():
    def rule(residual):
        return residual.price().direction if (residual.x == 0).all() else None

    first, *others = steps_of(paper_lp(), method=rule, start=[0, 0, 0])
    assert first.duals is None and others
    for step in others:
        assert_mu_is_least(priced(paper_lp(), step))
    for problem in (paper_lp(), random_network(1, largest=14)):
        steps = []
        result = mwcc.solve(problem, "ips", callback=steps.append)
        assert sum(step.duals is None for step in steps) == result.statistics["compatible_steps"]


def test_a_best_effort_has_one_for_each_of_the_users_rows():
    cost = np.random.default_rng(0).integers(1, 30, 16)
    tail, head = np.repeat(range(4), 4), np.tile(range(4, 8), 4)
    network = mwcc.Network(tail, head, cost, 3, 0, [9, 9, 9, 9, -4, -5, -6, -7])
    lp = mwcc.LinearProgram([-1, -2, 0], [[1, 1, 0], [0, 0, 1], [0, 0, 2]], [0, 3, 0], [4, 9, 2])
    for problem, start in ((network, None), (lp, [0, 0, 1])):
        steps = steps_of(problem, method="mmcc", best_effort=True, start=start)
        assert steps
        for step in steps:
            assert step.duals.shape == problem.shape[:1]
            moved = np.flatnonzero(np.abs(step.direction) > 1e-9)
            reduced = problem.reduced_costs(step.duals)[moved]
            assert reduced * np.sign(step.direction[moved]) == pytest.approx(step.mu)


def test_in_column_generation():
    rng = np.random.default_rng(0)
    costs, columns = rng.uniform(1, 9, 40), rng.uniform(0, 3, (5, 40))

    def oracle(duals):
        best = (costs - duals @ columns).argmin()
        return mwcc.Column(costs[best], columns[:, best])

    steps, master = [], mwcc.LinearProgram(np.full(5, 20), np.eye(5), np.full(5, 7), np.inf)
    grown, _ = mwcc.generate_columns(master, oracle, "mmcc", callback=steps.append)
    assert len(steps) > 3
    for step in steps:
        known = len(step.x)
        lp = mwcc.LinearProgram(grown.c[:known], grown.A[:, :known], grown.row_lower, np.inf)
        assert_mu_is_least(priced(lp, step))
        assert_cycle_attains_mu(priced(lp, step))


@variants.each([{"method": "mmcc", "backend": "howard"}, {"method": "ct", "backend": "simplex"}])
def test_the_callback_may_overwrite_them(variant):
    network = random_network(1, largest=14)
    kept = steps_of(network, **variant)
    result = mwcc.solve(network, callback=lambda step: step.duals.fill(7), **variant)
    assert kept and list(result.trace.mu) == [step.mu for step in kept]


def test_progress_gets_none():
    steps = []
    mwcc.solve(paper_lp(), "mmcc", progress=steps.append)
    assert steps and all(step.duals is None for step in steps)
