"""The battery that every reduction must pass. A new one needs a line in `REDUCTIONS`."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import mwcc
from mwcc.engine import Solution, Stop
from mwcc.model import check_certificate
from mwcc.model.check.certificate import is_feasible
from mwcc.reductions.as_lp import AsLinearProgram
from mwcc.reductions.gains import find_gains
from mwcc.reductions.hinges import hinges
from mwcc.reductions.parallel_rows import parallel_rows
from mwcc.reductions.presolve import Presolve
from mwcc.reductions.recognition import find_dual_network, find_network
from mwcc.reductions.row_operations import consecutive_ones, copies
from mwcc.reductions.slacks import explicit_slacks
from mwcc.reductions.substitution import substitution
from mwcc.reductions.tall import tall_dual

from ..disguises import dual_lp, network_lp
from ..lp.methods.test_gains import drawn as with_gains
from ..problems import as_lp, random_lp, random_network
from .tall_writings import NAMING, TWO_PIECES, WRITINGS, regression
from .writings import roster, with_copies, with_parallel_rows, with_slacks

TOLERANCES = mwcc.Tolerances()
REDUCTIONS = {
    "network as LP": lambda seed: AsLinearProgram(random_network(seed)),
    "presolve": lambda seed: Presolve(random_lp(seed)),
    "network": lambda seed: find_network(Presolve(network_lp(seed))),
    "network with gains": lambda seed: find_gains(Presolve(with_gains(seed, "losses"))),
    "parallel rows": lambda seed: parallel_rows(with_parallel_rows(seed)),
    "explicit slacks": lambda seed: explicit_slacks(with_slacks(seed)),
    "copies": lambda seed: copies(with_copies(seed)),
    "consecutive ones": lambda seed: consecutive_ones(roster(seed)),
    "dual network": lambda seed: find_dual_network(Presolve(dual_lp(seed))),
    "substitution": lambda seed: substitution(regression(NAMING[seed % len(NAMING)], seed, 8)),
    "hinges": lambda seed: hinges(regression(TWO_PIECES[seed % len(TWO_PIECES)], seed, 8)),
    "tall dual": lambda seed: tall_dual(regression(list(WRITINGS)[seed % len(WRITINGS)], seed, 8)),
}
"""For each, a function from a seed to a reduction of a problem of any status."""
each_reduction = pytest.mark.parametrize("make", REDUCTIONS.values(), ids=REDUCTIONS)
SEEDS = range(80)


def solved(problem):
    result = mwcc.solve(problem)
    return Solution(result.status, result.x, result.duals, result.ray)


def round_trip(reduction):
    try:
        reduction.presolve(Solution())
    except Stop as stop:
        return stop.solution
    back = reduction.postsolve(solved(reduction.problem))
    if reduction.swaps_primal_and_dual and back.status == "unbounded":
        point = reduction.postsolve(replace(solved(reduction.without_costs()), x=None))
        return point if point.x is None else replace(back, x=point.x)
    return back


@each_reduction
def test_every_verdict_comes_back_with_its_proof(make):
    statuses = Counter()
    for seed in SEEDS:
        reduction = make(seed)
        back, expected = round_trip(reduction), mwcc.solve(as_lp(reduction.original), "highs")
        statuses[back.status] += 1
        assert back.status == expected.status, seed
        assert check_certificate(reduction.original, back, TOLERANCES), seed
        if back.status == "optimal":
            objective = reduction.original.objective_at(back.x)
            assert objective == pytest.approx(expected.objective, abs=1e-9), seed
    assert set(statuses) == {"optimal", "infeasible", "unbounded"}


@each_reduction
def test_a_start_goes_there_and_back(make):
    for seed in SEEDS:
        reduction = make(seed)
        if (optimum := solved(reduction.original)).status != "optimal":
            continue
        start = reduction.presolve(Solution(x=optimum.x, duals=optimum.duals))
        if start.x is None:
            assert reduction.swaps_primal_and_dual
            continue
        assert (len(start.duals), len(start.x)) == reduction.problem.shape
        back = reduction.postsolve(start).x
        assert back == pytest.approx(optimum.x) and is_feasible(
            reduction.original, back, TOLERANCES
        )


@each_reduction
def test_what_is_not_known_stays_so(make):
    back = make(0).postsolve(Solution(message="stopped"))
    assert back == Solution(message="stopped")


@each_reduction
def test_a_direction_is_the_difference_of_two_points(make):
    for seed in SEEDS:
        reduction = make(seed)
        other_way = reduction.problem.replace(maximize=not reduction.problem.maximize)
        first, second = solved(reduction.problem).x, solved(other_way).x
        if first is None or second is None or reduction.swaps_primal_and_dual:
            continue
        ends = [reduction.postsolve(Solution(x=x)).x for x in (first, second)]
        assert reduction.direction(second - first) == pytest.approx(np.diff(ends, axis=0)[0])
