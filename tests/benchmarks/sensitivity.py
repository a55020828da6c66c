"""The whole sensitivity report beside one solve by HiGHS, with or without its presolve."""

from functools import partial
from time import perf_counter

import numpy as np

import mwcc
from mwcc import families
from mwcc.model.sensitivity import BY_COLUMN, BY_ROW

from ..corpus import entries
from .measure import at_most, fastest, header, highs, row
from .planning import generators, model

SECONDS = 10.0
"""A report that takes longer is stopped, and its time is estimated from a sample."""
SAMPLE = 50


def assignment(size, degree):
    """Every arc is at a bound, so nothing contracts."""
    rng = np.random.default_rng(0)
    jobs = rng.integers(size, size=(size, degree))
    jobs[:, 0] = np.arange(size)
    workers, cost = np.repeat(np.arange(size), degree), rng.integers(1, 1000, jobs.size)
    return mwcc.Network(workers, size + jobs.ravel(), cost, 1, supply=np.repeat([1, -1], size))


def networks():
    yield "random, small", families.random_network(1000, 8000)
    yield "random", families.random_network(6000, 50_000)
    yield "random, three costs", families.random_network(6000, 50_000, max_cost=3)
    yield "grid", families.grid_network(128, 128)
    yield "transport", families.transport_network(220, 220)
    yield "assignment, dense", assignment(220, 220)
    yield "assignment, sparse", assignment(5000, 10)


def networks_as_lps():
    return ((name, network.to_lp()) for name, network in networks())


def planning_models():
    return ((name, model(name)) for name in generators())


def netlib():
    return ((entry.name, entry.read()) for entry in entries("netlib", "small"))


def timed_report(problem):
    """Its seconds, the report, and whether that is whole."""
    node = 0 if isinstance(problem, mwcc.Network) else None
    report = partial(mwcc.sensitivity, problem, mwcc.solve(problem), balancing_node=node)

    def stop_when_late(done, total):
        if perf_counter() > deadline:
            raise TimeoutError

    deadline = perf_counter() + SECONDS
    try:
        return *fastest(partial(report, progress=stop_when_late), 3, 0.5), True
    except TimeoutError:
        rng, seconds = np.random.default_rng(0), 0.0
        for keyword, size in zip(("rows", "columns"), problem.shape, strict=True):
            chosen = {"rows": [], "columns": [], keyword: rng.choice(size, SAMPLE)}
            taken, sample = fastest(partial(report, **chosen), 1)
            fixed, _ = fastest(partial(report, rows=[], columns=[]), 1)
            seconds += (taken - fixed) * size / SAMPLE
        return max(seconds, SECONDS), sample, False


def run():
    unanswered = 0
    targets = (networks, 10), (networks_as_lps, 10), (planning_models, 10), (netlib, None)
    for problems, worst in targets:
        header("problem", "rows", "columns", "HiGHS s", "report s", "ratio")
        ratios = []
        for name, problem in problems():
            lp = problem.to_lp() if isinstance(problem, mwcc.Network) else problem
            theirs = min(fastest(partial(highs, lp, presolve=p))[0] for p in ("on", "off"))
            ours, report, is_whole = timed_report(problem)
            ratios.append(ours / theirs)
            unanswered += sum(np.isnan(getattr(report, key)).sum() for key in (*BY_COLUMN, *BY_ROW))
            row(name if is_whole else f"{name} (estimated)", *lp.shape, theirs, ours, ratios[-1])
        label = f"{problems.__name__.replace('_', ' ')}: the report over a solve by HiGHS"
        yield at_most(label, ratios, worst or 100, worst)
    yield f"{unanswered} numbers were lost to numerical trouble", not unanswered
