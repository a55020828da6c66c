"""Column generation by each pricing rule, and with smoothed duals, as means over several seeds.

Seconds are process CPU time, the oracle's included. The optimum is that of the fully enumerated LP
where there is one of a size to solve, and that of plain master duals otherwise.
"""

import math
from functools import partial
from time import process_time

import numpy as np
from scipy.optimize import LinearConstraint, milp

import mwcc
from examples.cutting_stock import CuttingStock
from examples.vehicle_scheduling import VehicleScheduling
from mwcc import families

from ..enumeration import all_duties, all_patterns
from .measure import header, row

SEEDS = range(5)
RULES = ["ps", "ips", "lfa", "mmcc", {"method": "mmcc", "backend": "simplex"}, "ct"]
FAMILIES = (
    (families.cutting_stock, 20, all_patterns),
    (families.cutting_stock, 40, None),
    (families.vehicle_scheduling, 30, all_duties),
    (families.vehicle_scheduling, 60, all_duties),
)
MEASURES = ("oracle_calls", "degenerate_steps", "cpu_seconds")
MASTER = {
    "master": {},
    "master, smoothing 0.5": {"smoothing": 0.5},
    "master, smoothing 0.8": {"smoothing": 0.8},
    "master, smoothing 0.8, no column_sum": {"smoothing": 0.8, "column_sum": None},
    "master, smoothing 0.8, gap 0.01": {"smoothing": 0.8, "gap": 0.01},
}
GAPS = {
    "master, gap 0.01": {"gap": 0.01},
    "master, gap 0.01 by Farley's bound": {"gap": 0.01, "least_cost": 1},
}
"""For cutting stock, where every column costs one."""
CASES = (
    ("cutting stock, 30 orders", partial(CuttingStock, 30), all_patterns),
    ("vehicles, 55 trips", partial(VehicleScheduling, 55), all_duties),
    ("vehicles, 150 trips", partial(VehicleScheduling, 150), None),
)
COUNTS = ("oracle_calls", "stalled_iterations", "mispricings")
AGREEMENT = 1e-8


def enumerated_optimum(full):
    rows = LinearConstraint(full.A, full.row_lower, full.row_upper)
    return milp(full.c, constraints=rows, options={"presolve": False}).fun


def generated(example, keywords):
    """The result, the checker's report on it, and the seconds that it took."""
    keywords = {"column_sum": example.column_sum} | keywords
    started = process_time()
    lp, result = mwcc.generate_columns(example.master(), example.oracle, **keywords)
    seconds = process_time() - started
    return result, mwcc.verify(lp, result), seconds


def is_right(result, report, optimum, gap):
    bounds = [result.bound, *(result.trace.bound if "bound" in list(result.trace) else ())]
    if any(bound > optimum * (1 + AGREEMENT) for bound in bounds):
        return False
    if gap and result.status == "limit":
        return report.feasible and result.bound >= (1 - gap) * result.objective
    return bool(report) and math.isclose(result.objective, optimum, rel_tol=AGREEMENT)


def rules(family, size, enumerated):
    """Print a line for each rule, and return the runs that miss the optimum."""
    name, wrong, by_rule = f"{family.__name__}:{size}", [], {}
    for seed in SEEDS:
        master, oracle = family(size, seed=seed)
        runs = mwcc.compare((master, oracle), RULES)
        optimum = enumerated_optimum(enumerated(oracle)) if enumerated else runs[-1]["objective"]
        for each in runs:
            rule = " ".join(filter(None, (each["method"], each["backend"])))
            by_rule.setdefault(rule, []).append([each[measure] for measure in MEASURES])
            is_optimal = each["status"] == "optimal" and not each["help"]
            if not (is_optimal and math.isclose(each["objective"], optimum, rel_tol=AGREEMENT)):
                wrong.append(f"{rule} on {name}, seed {seed}")
    for rule, figures in by_rule.items():
        calls = [each[0] for each in figures]
        mean_calls, *means = np.mean(figures, axis=0).tolist()
        row(name, rule, mean_calls, f"{min(calls)}-{max(calls)}", *means)
    return wrong


def run():
    header("family", "rule", "oracle calls", "least-most", "degenerate steps", "CPU s")
    wrong = [miss for each in FAMILIES for miss in rules(*each)]
    detail = f"not {'; '.join(wrong)}" if wrong else "all do"
    yield f"every rule generates columns to the optimum, unaided: {detail}", not wrong
    yield from smoothing()


def smoothing():
    wrong, runs = [], 0
    generated(VehicleScheduling(10), {})  # loads the modules
    header("problem", "duals", "oracle calls", "least-most", "stalls", "mispricings", "CPU s")
    for name, make, enumerated in CASES:
        examples = {seed: make(seed=seed) for seed in SEEDS}
        optima = {}
        if enumerated:
            optima = {seed: enumerated_optimum(enumerated(each)) for seed, each in examples.items()}
        for kind, keywords in (MASTER | GAPS if make.func is CuttingStock else MASTER).items():
            figures = []
            for seed, example in examples.items():
                result, report, seconds = generated(example, keywords)
                figures.append([*(result.statistics[count] for count in COUNTS), seconds])
                optimum = optima.setdefault(seed, result.objective)
                if not is_right(result, report, optimum, keywords.get("gap")):
                    wrong.append(f"{kind} on {name}, seed {seed}")
            runs += len(figures)
            calls = [each[0] for each in figures]
            mean_calls, *means = np.mean(figures, axis=0).tolist()
            row(name, kind, mean_calls, f"{min(calls)}-{max(calls)}", *means)
    detail = f"not for {'; '.join(wrong)}" if wrong else f"all {runs} runs"
    yield f"column generation ends right, with valid bounds: {detail}", not wrong
