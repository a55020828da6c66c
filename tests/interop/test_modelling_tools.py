"""PuLP, Pyomo and linopy, each beside its own interface to HiGHS, and PyPSA through linopy."""

import copy
import gc
import pickle
import sys
import weakref
from importlib import import_module
from typing import NamedTuple

import cvxpy as cp
import linopy
import numpy as np
import pandas as pd
import pulp
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common import util

import mwcc
from mwcc.interop import core
from mwcc.interop import cvxpy as for_cvxpy
from mwcc.interop import linopy as for_linopy
from mwcc.interop import pulp as for_pulp
from mwcc.interop import pyomo as for_pyomo

from . import power

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")
INF = np.inf


class Seen(NamedTuple):
    """What a user reads off a model."""

    status: str
    objective: float | None = None
    x: list | None = None
    duals: list | None = None
    reduced_costs: list | None = None


def finite(bound):
    return None if np.isinf(bound) else float(bound)


def related(body, lower, upper):
    return body == lower if lower == upper else body <= upper if lower == -INF else body >= lower


class Pulp:
    refusal = pulp.PulpSolverError

    def __init__(self, lp, integer=False):
        self.model = pulp.LpProblem("plan", pulp.LpMaximize if lp.maximize else pulp.LpMinimize)
        kind = pulp.LpInteger if integer else pulp.LpContinuous
        self.x = [
            self.model.add_variable(f"make_{j}", finite(lower), finite(upper), kind)
            for j, (lower, upper) in enumerate(zip(lp.lower, lp.upper, strict=True))
        ]
        self.model += pulp.lpDot(lp.c.tolist(), self.x) + lp.offset
        rows = zip(lp.A.toarray().tolist(), lp.row_lower, lp.row_upper, strict=True)
        self.rows = [related(pulp.lpDot(row, self.x), *sides) for row, *sides in rows]
        for i, row in enumerate(self.rows):
            self.model += row, f"need_{i}"

    def solve(self, time_limit=None, **options):
        self.model.solve(for_pulp.MWCC(msg=False, timeLimit=time_limit, **options))
        return self.seen()

    def by_highs(self):
        """This interface alone among PuLP's gives a maximum the duals of its negation."""
        self.model.solve(pulp.HiGHS(msg=False))
        seen, sign = self.seen(), self.model.sense
        return seen._replace(
            duals=sign * np.array(seen.duals), reduced_costs=sign * np.array(seen.reduced_costs)
        )

    def seen(self):
        status = pulp.LpStatus[self.model.status].lower().replace("not solved", "limit")
        if self.x[0].value() is None:
            return Seen(status)
        values, prices = [x.value() for x in self.x], [x.dj for x in self.x]
        duals = [row.pi for row in self.rows]
        return Seen(status, self.model.objective.value(), values, duals, prices)

    def cap(self, upper):
        self.x[0].upBound = upper


class Pyomo:
    refusal = util.IncompatibleModelError

    def __init__(self, lp, integer=False):
        self.model = model = pyo.ConcreteModel()
        model.make = pyo.Var(range(lp.shape[1]), within=pyo.Integers if integer else pyo.Reals)
        self.x = list(model.make.values())
        for x, lower, upper in zip(self.x, lp.lower, lp.upper, strict=True):
            x.bounds = finite(lower), finite(upper)
        sense = pyo.maximize if lp.maximize else pyo.minimize
        model.cost = pyo.Objective(expr=self.dot(lp.c) + lp.offset, sense=sense)
        model.need = pyo.ConstraintList(starting_index=0)
        for row, lower, upper in zip(lp.A.toarray(), lp.row_lower, lp.row_upper, strict=True):
            model.need.add((finite(lower), self.dot(row), finite(upper)))
        model.dual, model.rc = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in "ab")

    def dot(self, row):
        return sum(entry * x for entry, x in zip(row.tolist(), self.x, strict=True))

    def solve(self, time_limit=None, solver="mwcc", **options):
        model = self.model
        results = pyo.SolverFactory(solver).solve(
            model, timelimit=time_limit, options=options, load_solutions=False
        )
        status = str(results.solver.termination_condition).replace("maxTimeLimit", "limit")
        if not results.solution:
            return Seen(status)
        model.solutions.load_from(results)
        assert results.problem.upper_bound == pytest.approx(model.cost())
        duals, prices = [model.dual[c] for c in model.need.values()], [model.rc[x] for x in self.x]
        return Seen(status, model.cost(), [x.value for x in self.x], duals, prices)

    def by_highs(self):
        return self.solve(solver="highs")

    def cap(self, upper):
        self.x[0].ub = upper


class Linopy:
    """It has neither a constant in the objective nor reduced costs."""

    refusal = mwcc.InputError

    def __init__(self, lp, integer=False):
        self.model, self.offset = linopy.Model(), lp.offset
        self.x = self.model.add_variables(
            self.series(lp.lower), self.series(lp.upper), name="make", integer=integer
        )
        self.model.add_objective(self.x @ self.series(lp.c), sense="max" if lp.maximize else "min")
        rows = zip(lp.A.toarray(), lp.row_lower, lp.row_upper, strict=True)
        self.rows = [
            self.model.add_constraints(related(self.x @ self.series(row), *sides), name=f"need_{i}")
            for i, (row, *sides) in enumerate(rows)
        ]

    @staticmethod
    def series(values):
        return pd.Series(np.array(values)).rename_axis("good")

    def solve(self, **options):
        return self.seen(*for_linopy.solve(self.model, **options))

    def by_highs(self):
        return self.seen(*self.model.solve("highs", io_api="direct", log_to_console=False))

    def seen(self, status, condition):
        condition = condition.replace("time_limit", "limit")
        if status != "ok":
            assert np.isnan(self.model.objective.value)
            return Seen(condition)
        objective = self.model.objective.value + self.offset
        duals = [row.dual.item() for row in self.rows]
        return Seen(condition, objective, self.x.solution.values.tolist(), duals)

    def cap(self, upper):
        self.x.update(upper=self.series([upper, *self.x.upper.values[1:]]))


each_tool = pytest.mark.parametrize("tool", [Pulp, Pyomo, Linopy])


def plan(seed=0, maximize=False):
    """Rows of each sense and variables with each kind of bounds, with one optimum and one dual."""
    rng = np.random.default_rng(seed)
    A = rng.normal(size=(5, 7))
    b = A @ np.full(7, 0.5)
    c = A.T @ (rng.uniform(1, 2, 5) * [1, 1, -1, -1, 1]) + rng.normal(size=7) * [
        1,
        1,
        1,
        0,
        0,
        1,
        1,
    ]
    return mwcc.LinearProgram(
        -c if maximize else c,
        A,
        b - [0, 1, INF, INF, 1],
        b + np.array([0, INF, 1, 1, INF]),
        [0, -1, 0.5, -INF, 0, -2, 0],
        [3, 1, 0.5, INF, INF, 2, 1],
        maximize=maximize,
        offset=7,
    )


def assert_same(ours, theirs):
    assert ours.status == theirs.status == "optimal"
    for field in Seen._fields[1:]:
        assert getattr(ours, field) == pytest.approx(getattr(theirs, field), abs=1e-7), field


@pytest.fixture
def solves(monkeypatch):
    """The LP, the start and the result of each solve."""
    calls = []

    def solve(lp, **options):
        calls.append((lp, options.get("start"), mwcc.solve(lp, **options)))
        return calls[-1][-1]

    monkeypatch.setattr(core, "solve", solve)
    return calls


@each_tool
@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("seed", range(2))
def test_values_and_prices_are_those_of_highs(tool, maximize, seed):
    lp = plan(seed, maximize)
    assert_same(tool(lp).solve(), tool(lp).by_highs())


@each_tool
def test_verdicts_name_the_models_parts(tool, solves):
    lp = mwcc.LinearProgram([-1, 1], [[1, 1], [1, 1]], [3, -INF], [INF, 2])
    assert tool(lp).solve() == Seen("infeasible")
    assert "need" in solves[-1][-1].message
    assert tool(lp.replace(row_lower=[3, 1], row_upper=INF)).solve() == Seen("unbounded")
    assert "make" in solves[-1][-1].message


@pytest.mark.parametrize("tool", [Pulp, Pyomo])
def test_crossed_bounds_are_infeasible_and_leave_no_old_answer(tool):
    model = tool(plan())
    model.solve()
    model.cap(-1)
    assert model.solve() == Seen("infeasible")


@each_tool
def test_a_time_limit_without_a_whole_point(tool):
    A = np.random.default_rng(0).normal(size=(12, 30))
    b = A @ np.full(30, 0.5)
    model = tool(mwcc.LinearProgram(np.ones(30), A, b, b), integer=True)
    assert model.solve(time_limit=0) == Seen("limit")


def test_a_best_effort_is_not_passed_off_as_an_optimum():
    with pytest.raises(mwcc.InputError, match="best_effort is for"):
        Pulp(plan()).solve(best_effort=True)


@each_tool
def test_integers(tool):
    lp = mwcc.LinearProgram([1, 2], [[2, 2]], 6, INF, upper=[2.5, INF])
    assert tool(lp, integer=True).solve()[:3] == ("optimal", 4, [2, 1])
    with pytest.raises(tool.refusal, match=r"variable make.1.? is 1\.5"):
        tool(lp.replace(row_lower=7), integer=True).solve()


@each_tool
def test_solving_again_starts_from_the_last_result(tool, solves):
    model, fresh = tool(plan()), tool(plan())
    model.solve()
    for each in (model, fresh):
        each.cap(0.25)
    assert_same(model.solve(), fresh.by_highs())
    model.solve(start=None)
    (lp, no_start, result), (changed, start, _), (_, declined, _) = solves
    assert no_start is None and start is result and changed.A is lp.A and declined is None


@each_tool
def test_a_solved_model_can_be_copied_and_freed(tool):
    model = tool(plan())
    first = model.solve()
    for twin in (pickle.loads(pickle.dumps(model.model)), copy.deepcopy(model.model)):
        assert core.memory_of(twin).result is None
    assert first.status == "optimal"
    memory = weakref.ref(core.memory_of(model.model))
    del model
    gc.collect()
    assert memory() is None


def test_a_solved_cvxpy_problem_can_be_pickled():
    x = cp.Variable(2, nonneg=True)
    problem = cp.Problem(cp.Maximize(x[0]), [x @ [1, 2] <= 3])
    problem.solve(solver=for_cvxpy.MWCC())
    assert pickle.loads(pickle.dumps(problem)).solve(solver=for_cvxpy.MWCC()) == 3


@pytest.mark.parametrize("name", ["pulp", "pyomo", "linopy"])
def test_a_missing_extra_is_asked_for(name, monkeypatch):
    for module in (name, f"{name}.environ"):
        monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.delitem(sys.modules, f"mwcc.interop.{name}")
    with pytest.raises(ImportError, match=f"`pip install {name}`"):
        import_module(f"mwcc.interop.{name}")


def test_logs(tmp_path, capsys):
    def printed():
        return "optimal after" in capsys.readouterr().out

    Pulp(plan()).solve(logPath=tmp_path / "pulp.log")
    Linopy(plan()).solve(log_fn=tmp_path / "linopy.log")
    Pyomo(plan()).solve()
    assert not printed()
    assert ["optimal after" in file.read_text() for file in tmp_path.iterdir()] == [True, True]
    Pulp(plan()).model.solve(for_pulp.MWCC())
    assert printed()
    Linopy(plan()).solve(log_to_console=True)
    assert printed()
    pyo.SolverFactory("mwcc").solve(Pyomo(plan()).model, tee=True)
    assert printed()


def test_a_limit_leaves_a_feasible_point_and_no_old_duals():
    lp, stop = plan(), {"method": "mmcc", "iteration_limit": 0, "start": np.full(7, 0.5)}
    in_pulp, in_pyomo, in_linopy = Pulp(lp), Pyomo(lp).model, Linopy(lp)
    in_pulp.solve()
    assert in_pulp.solve(**stop)[::2] == ("limit", [0.5] * 7, [None] * 7)
    assert in_pulp.model.sol_status == pulp.LpSolutionIntegerFeasible

    pyo.SolverFactory("mwcc").solve(in_pyomo)
    assert in_pyomo.dual and in_pyomo.rc
    results = pyo.SolverFactory("mwcc").solve(in_pyomo, options=stop)
    assert results.solver.termination_condition == "maxIterations"
    assert in_pyomo.make[0].value == 0.5 and not in_pyomo.dual and not in_pyomo.rc

    in_linopy.solve()
    assert for_linopy.solve(in_linopy.model, **stop) == ("ok", "iteration_limit")
    assert (in_linopy.x.solution == 0.5).all() and "dual" not in in_linopy.rows[0].data


@pytest.mark.skipif(not pulp.apis.PULP_CBC_CMD.pulp_cbc_path, reason="PuLP ships no CBC here")
@pytest.mark.parametrize("maximize", [False, True])
def test_pulps_signs_are_those_of_its_default_solver(maximize):
    ours, theirs = Pulp(plan(0, maximize)), Pulp(plan(0, maximize))
    theirs.model.solve(pulp.PULP_CBC_CMD(msg=False))
    for mine, cbc in zip(ours.solve()[1:], theirs.seen()[1:], strict=True):
        assert mine == pytest.approx(cbc, abs=1e-5)
    slacks = [row.slack for row in theirs.rows]
    assert [row.slack for row in ours.rows] == pytest.approx(slacks, abs=1e-5)


def test_pulps_own_cases():
    solver = for_pulp.MWCC("mmcc", msg=False, mip=False, gapRel=0.1).copy()
    assert pulp.LpProblem("empty").solve(solver) == pulp.LpStatusOptimal
    model = Pulp(mwcc.LinearProgram([1], [[2]], 1, INF), integer=True)
    model.model.solve(solver)
    assert model.x[0].value() == 0.5 and model.model.solverModel.method == "mmcc"
    model.model.sos1[0] = {model.x[0]: 1}
    with pytest.raises(pulp.PulpSolverError, match="special ordered sets"):
        model.model.solve(solver)


@pytest.mark.filterwarnings("ignore::mwcc.InputWarning")
def test_pyomo_with_nothing_left_to_choose():
    model, solver = pyo.ConcreteModel(), for_pyomo.MWCC()
    assert pyo.check_optimal_termination(solver.solve(model))
    model.x, model.y, model.unused = pyo.Var(), pyo.Var(), pyo.Var()
    model.total = pyo.Constraint(expr=model.x + model.y == 0.3)
    model.cost = pyo.Objective(expr=10 * model.x + 1)
    model.x.fix(0.1)
    model.y.fix(0.2)
    assert solver.solve(model).incumbent_objective == 2 and model.unused.value is None
    model.y.fix(0.3)
    with pytest.raises(util.NoOptimalSolutionError, match=r"infeasible.*total"):
        solver.solve(model)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda m: pyo.Constraint(expr=m.make[0] * m.make[1] <= 1), "extra has nonlinear terms"),
        (lambda m: pyo.SOSConstraint(var=m.make, sos=1), "extra is a SOSConstraint"),
        (lambda m: pyo.Objective(expr=m.make[0]), "cost and extra are active"),
    ],
)
def test_pyomo_refusals(make, words):
    model = Pyomo(plan()).model
    model.extra = make(model)
    with pytest.raises(util.IncompatibleModelError, match=words):
        pyo.SolverFactory("mwcc").solve(model)


@pytest.mark.filterwarnings("ignore:Variable .flow. has absent slots")
def test_linopy_with_masks_and_removed_parts():
    model = linopy.Model()
    assert for_linopy.solve(model) == ("ok", "optimal")
    coords = [pd.Index(["mill", "farm"], name="site"), pd.RangeIndex(2, name="day")]
    is_open = pd.DataFrame([[True, False], [True, True]], *coords)
    model.add_variables(name="removed")
    x = model.add_variables(0, 9, coords, name="flow", mask=is_open, integer=True)
    model.remove_variables("removed")
    assert for_linopy.solve(model) == ("ok", "optimal")
    need = model.add_constraints(2 * x >= 4, mask=is_open)
    model.add_constraints(x.sum() <= INF)
    model.add_objective(3 * x.sum())
    for_linopy.solve(model)
    np.testing.assert_array_equal(x.solution, [[2, np.nan], [2, 2]])
    np.testing.assert_array_equal(need.dual, [[1.5, np.nan], [1.5, 1.5]])
    model.add_constraints(2 * x.sel(site="farm", day=0) >= 5)
    with pytest.raises(mwcc.InputError, match=r"flow\[farm, 0\] is 2\.5"):
        for_linopy.solve(model)
    assert model.status != "ok" and "solution" not in x.data


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda m, x: m.add_objective((x * x).sum(), overwrite=True), "quadratic"),
        (lambda m, x: m.add_variables(1, 2, semi_continuous=True), "semi-continuous"),
        (lambda m, x: m.add_sos_constraints(x, 1, "good"), "'make' is a special ordered set"),
        (
            lambda m, x: m.add_indicator_constraints(m.add_variables(binary=True), 1, x.sum() <= 1),
            "an indicator constraint",
        ),
    ],
)
def test_linopy_refusals(change, words):
    model = Linopy(mwcc.LinearProgram([1, 2], None, [], [], upper=1))
    change(model.model, model.x)
    with pytest.raises(mwcc.InputError, match=words):
        model.solve()


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_pypsa_gets_the_objective_and_prices_of_highs():
    ours = power.power_network(3, 48)
    theirs = ours.copy()
    assert power.optimize(ours) == power.optimize_by_highs(theirs, "direct") == ("ok", "optimal")
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-9)
    np.testing.assert_allclose(ours.buses_t.marginal_price, theirs.buses_t.marginal_price, 1e-7)
    assert ours.storage_units_t.p_store.sum().min() > 0
