"""The search for a feasible point that a stopped solve falls back on."""

import threading

import numpy as np
import pytest
from scipy import sparse

import mwcc
from mwcc.engine import Context, Limits, Solution
from mwcc.lp.start import background as background_start
from mwcc.lp.start.background import BackgroundStart
from mwcc.model.check.certificate import is_feasible


def covering_lp(rows, most=np.inf):
    matrix = sparse.random_array((rows, 3 * rows), density=12 / rows, random_state=0, format="csc")
    return mwcc.LinearProgram(np.ones(3 * rows), matrix, 1, np.inf, 0, most)


def searches():
    return [thread for thread in threading.enumerate() if thread.name == "mwcc-start"]


@pytest.mark.parametrize("rows", [20, 150])
def test_a_stopped_solve_gets_a_feasible_point_and_no_statistics(rows):
    problem, context = covering_lp(rows), Context(limits=Limits())
    with context.cleanup:
        search = BackgroundStart(problem, Solution(), context)
        assert search.point() is None
        context.limits.interrupt()
        assert is_feasible(problem, search.point(), context.tolerances)
    assert not context.statistics and not searches()


@pytest.mark.parametrize("rows", [20, 150])
def test_an_infeasible_problem_has_no_point(rows):
    context = Context(limits=Limits(0))
    with context.cleanup:
        assert BackgroundStart(covering_lp(rows, most=1e-3), Solution(), context).point() is None


def test_a_solve_that_ends_before_the_delay_never_searches(monkeypatch):
    calls, context = [], Context()
    monkeypatch.setattr(background_start, "DELAY_SECONDS", 1000)
    monkeypatch.setattr(background_start, "crash_start", lambda *given: calls.append(given))
    with context.cleanup:
        BackgroundStart(covering_lp(150), Solution(), context)
        assert len(searches()) == 1
    assert not calls and not searches()
