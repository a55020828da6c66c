"""Irreducible infeasible sets, each confirmed by SciPy's HiGHS."""

import signal

import numpy as np
import pytest

import mwcc
from mwcc import LinearProgram, Network, Result, Status
from mwcc.ranging.conflicts import search
from tests import corpus
from tests.benchmarks import conflicts as benchmark
from tests.conflicts import Members, faults
from tests.problems import random_lp, random_network

inf = np.inf


def infeasible(make, seeds):
    problems = [each for each in map(make, range(seeds)) if mwcc.solve(each).status == "infeasible"]
    assert len(problems) > 10
    return problems


def members(conflict):
    return conflict.rows.tolist(), conflict.columns.tolist()


@pytest.mark.parametrize("make", [random_lp, random_network])
def test_random_conflicts(make):
    for problem in infeasible(make, 200):
        conflict = mwcc.iis(problem)
        assert not faults(problem, conflict)
        assert conflict.shortfall == pytest.approx(Members(problem, conflict).shortfall())
        assert mwcc.verify(problem, Result(status=Status.INFEASIBLE, ray=conflict.ray))


def test_units_do_not_matter():
    rng = np.random.default_rng(0)
    for lp in infeasible(random_lp, 120):
        of_rows, of_columns = (10 ** rng.uniform(-4, 4, size) for size in lp.shape)
        scaled = lp.replace(
            A=lp.A.toarray() * of_rows[:, None] * of_columns,
            row_lower=lp.row_lower * of_rows,
            row_upper=lp.row_upper * of_rows,
            lower=lp.lower / of_columns,
            upper=lp.upper / of_columns,
        )
        assert not faults(lp, mwcc.iis(scaled))


@corpus.each(corpus.named("bgdbg1", "bgprtr", "box1", "galenet", "itest2", "pang", "woodinfe"))
def test_public_conflicts(entry):
    lp = entry.read()
    assert not faults(lp, mwcc.iis(lp))


@corpus.needs_data
@pytest.mark.parametrize("name", ["production_with_yields", "cash_management"])
def test_a_typo_in_a_planning_model(name):
    lp = benchmark.with_typo(benchmark.model(name, **benchmark.SMALLER[name]))
    conflict = mwcc.iis(lp)
    assert len(conflict.rows) == 1 and not faults(lp, conflict)


def test_a_short_conflict_is_preferred_to_the_rays_chain():
    steps = np.eye(30, k=1)[:-1] - np.eye(30)[:-1]
    rows = np.vstack([steps, np.eye(30)[[0, 29, 29]]])
    lp = LinearProgram(np.zeros(30), rows, [*[0] * 29, 5, -inf, 4], [*[inf] * 30, 1, inf], -inf)
    verdict = Result(status=Status.INFEASIBLE, ray=np.array([*[1.0] * 30, -1, 0]))
    assert mwcc.verify(lp, verdict)
    assert members(search.conflict_behind(lp, verdict, None, None)) == ([30, 31], [])


@pytest.mark.parametrize(
    ("lp", "expected", "sides"),
    [
        (LinearProgram([1], [[1], [0]], [-inf, 1], [inf, 2]), ([1], []), (">=",)),
        (LinearProgram([1], [[1], [1]], [1, 2], [1, 2], -inf), ([0, 1], []), ("=", "=")),
        (LinearProgram([1], [[1], [1]], [1, 3], [2, 4]), ([0, 1], []), ("<=", ">=")),
        (LinearProgram([1], [[1]], 1, 2, lower=0.1 + 0.2, upper=0.3), ([0], [0]), (">=", "=")),
        (LinearProgram([1], [[1]], 10**9 + 1, inf, upper=10**9), ([0], [0]), (">=", "<=")),
    ],
    ids=["empty and free rows", "equalities", "ranges", "crossed by rounding", "one in a billion"],
)
def test_kinds_of_members(lp, expected, sides):
    conflict = mwcc.iis(lp)
    assert members(conflict) == expected
    assert conflict.row_sides + conflict.column_sides == sides


def test_a_network_is_exact():
    large = 2**59
    network = Network([0], [1], 1, large - 1, supply=[large, -large], node_names=["mill", "shop"])
    conflict = mwcc.iis(network)
    assert conflict.shortfall == 1 and len(conflict.rows) == 1
    assert str(conflict).split()[-3:] == ["mill->shop", "<=", str(large - 1)]


def test_an_unbalanced_network_names_one_part():
    network = Network([0, 2], [1, 3], 1, supply=[2, -2, 5, -3])
    assert members(mwcc.iis(network)) == ([2, 3], [])


def test_it_prints_names_and_sides():
    lp = LinearProgram([1], [[2]], 10, inf, upper=3, row_names=["<need>"], column_names=["\x1b"])
    conflict = mwcc.iis(lp)
    assert "\n<need>    >=     10\n" in str(conflict) and "\x1b" not in str(conflict)
    assert "&lt;need&gt;" in conflict._repr_html_()
    assert repr(conflict) == "<Conflict: 1 row and 1 bound>"


@pytest.mark.parametrize("cost", [1, -1])
def test_a_feasible_problem_is_refused(cost):
    with pytest.raises(mwcc.InputError, match="the problem is feasible"):
        mwcc.iis(LinearProgram([cost], [[1]], 1, inf))


def test_round_off_is_no_conflict():
    rows = [[1, 0], [1, 0], [0, 1], [0, 1]]
    lp = LinearProgram([1, 1], rows, [0.1 + 0.2, -inf, 2, -inf], [inf, 0.3, inf, 1])
    assert members(mwcc.iis(lp)) == ([2, 3], [])


@corpus.each(corpus.named("vol1"))
def test_a_doubtful_set_is_not_returned(entry):
    with pytest.raises(ArithmeticError, match="too near feasible"):
        mwcc.iis(entry.read())


def chain():
    return LinearProgram([1, 1], [[1, -1], [0, 1]], [1, 1], inf, upper=[1, inf])


def test_time_limit():
    with pytest.raises(TimeoutError, match="before a conflict"):
        mwcc.iis(chain(), time_limit=0)
    with pytest.raises(mwcc.InputError, match="time_limit"):
        mwcc.iis(chain(), time_limit=-1)


def test_ctrl_c(monkeypatch):
    def interrupted(*arguments, real=search.vertex_ray):
        signal.raise_signal(signal.SIGINT)
        return real(*arguments)

    monkeypatch.setattr(search, "vertex_ray", interrupted)
    with pytest.raises(KeyboardInterrupt):
        mwcc.iis(chain())
