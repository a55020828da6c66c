"""`start=` after a small change, beside a live HiGHS model and beside a cold solve."""

from functools import partial
from time import perf_counter

import highspy
import numpy as np

import mwcc

from .. import corpus
from .measure import at_most, fastest, header, loaded, row
from .planning import FOUR_TIMES, capped_dispatch, model

REPEATS = 3


def new_costs(problem, result, random):
    """Each moves by up to 2%. A network's whole numbers stay whole."""
    factors = random.uniform(0.98, 1.02, problem.shape[1])
    if isinstance(problem, mwcc.Network):
        return problem.replace(cost=like(problem.cost, problem.cost * factors))
    return problem.replace(c=problem.c * factors)


def new_bounds(problem, result, random):
    """Ten upper bounds cut off a tenth of their variable's value."""
    name = "capacity" if isinstance(problem, mwcc.Network) else "upper"
    room = np.where(np.isfinite(problem.lower), result.x - problem.lower, 0.0)
    chosen = random.choice(np.flatnonzero(room > 1e-6), 10)
    upper = np.array(getattr(problem, name), dtype=float)
    upper[chosen] = like(result.x, result.x[chosen] - 0.1 * room[chosen], np.floor)
    return problem.replace(**{name: upper})


def new_demands(problem, result, random):
    """Each moves by up to 3%. A network's supplies follow, so that it stays balanced."""
    factors = random.uniform(0.97, 1.03, problem.shape[0])
    if isinstance(problem, mwcc.LinearProgram):
        sides = problem.row_lower * factors, problem.row_upper * factors
        return problem.replace(row_lower=sides[0], row_upper=sides[1])
    old = problem.supply
    demand = like(old, np.minimum(old, 0) * factors)
    supply = like(old, np.maximum(old, 0) * (demand.sum() / np.minimum(old, 0).sum()))
    supply[supply.argmax()] -= supply.sum() + demand.sum()
    return problem.replace(supply=supply + demand)


CHANGES = {"costs": new_costs, "bounds": new_bounds, "demands": new_demands}


def like(old, new, whole=np.rint):
    return whole(new).astype(np.int64) if old.dtype.kind == "i" else new


def as_lp(problem):
    return problem.to_lp() if isinstance(problem, mwcc.Network) else problem


def live_seconds(solver, old, new):
    """The time for `solver`, which has solved the LP `old`, to take the changes and answer."""
    costs = np.flatnonzero(old.c != new.c)
    columns = np.flatnonzero((old.lower != new.lower) | (old.upper != new.upper))
    rows = np.flatnonzero((old.row_lower != new.row_lower) | (old.row_upper != new.row_upper))
    started = perf_counter()
    if len(costs):
        solver.changeColsCost(len(costs), costs, new.c[costs])
    if len(columns):
        solver.changeColsBounds(len(columns), columns, new.lower[columns], new.upper[columns])
    if len(rows):
        solver.changeRowsBounds(len(rows), rows, new.row_lower[rows], new.row_upper[rows])
    solver.run()
    solution = solver.getSolution()
    np.array(solution.col_value), np.array(solution.row_dual)
    return perf_counter() - started


def live_run(old, new, basis):
    """The time and the objective, or None, of a model that is live at the optimal `basis`."""
    solver = loaded(old)
    solver.setBasis(basis)
    solver.run()
    seconds = live_seconds(solver, old, new)
    is_optimal = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return seconds, solver.getObjectiveValue() if is_optimal else None


def compared(name, problem):
    """For each change, the time of `start=` over the live model's, and over a cold solve's."""
    earlier, lp = mwcc.solve(problem), as_lp(problem)
    solver = loaded(lp)
    solver.run()
    basis, ratios = solver.getBasis(), []
    for kind, change in CHANGES.items():
        changed = change(problem, earlier, np.random.default_rng(0))
        warm, result = fastest(partial(mwcc.solve, changed, start=earlier), REPEATS, 1.0)
        cold, expected = fastest(partial(mwcc.solve, changed), REPEATS, 1.0)
        runs = [live_run(lp, as_lp(changed), basis) for _ in range(REPEATS)]
        live, objective = min(seconds for seconds, _ in runs), runs[0][1]
        assert result.status == expected.status and mwcc.verify(changed, result), (name, kind)
        if objective is not None and result.objective is not None:
            assert np.isclose(result.objective, objective, rtol=1e-6), (name, kind)
        row(name, kind, result.status, result.method, warm, live, cold, warm / live, warm / cold)
        ratios.append((warm / live, warm / cold))
    return ratios


def networks():
    for entry in corpus.entries("dimacs", "medium"):
        if not (network := entry.read()).is_max_flow:  # which has no demands
            yield entry.name, network
    yield "grid", mwcc.families.grid_network(100, 100)
    random = np.random.default_rng(0)
    masses = random.multinomial(30_000, np.full(300, 1 / 300), 2)
    yield "transport", mwcc.Network.transport(*masses, random.integers(1000, size=(300, 300)))


def planning_models():
    for name in [*FOUR_TIMES, "shift_scheduling"]:
        yield name, model(name)
    yield "production without losses", model("production_with_yields", yields=False)
    yield "capped dispatch", capped_dispatch()
    yield "multi_depot_vehicles", model("multi_depot_vehicles", trips=120)


def netlib():
    for entry in corpus.entries("netlib", "medium"):
        yield entry.name, entry.read()


def run():
    for problems in (networks, planning_models, netlib):
        header(
            "problem", "change", "status", "method", "warm s", "live s", "cold s", "/live", "/cold"
        )
        ratios = [pair for name, problem in problems() for pair in compared(name, problem)]
        over_live, over_cold = zip(*ratios, strict=True)
        yield at_most(f"{problems.__name__}, over a live HiGHS model", over_live, 1.5, 4)
        yield at_most(f"{problems.__name__}, over a cold solve", over_cold, 1, 1)
