"""Column generation with each kind of duals, as means over several seeds.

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

from ..enumeration import all_duties, all_patterns
from .measure import header, row

SEEDS = range(5)
MASTER = {
    "master": {},
    "master, smoothing 0.5": {"smoothing": 0.5},
    "master, smoothing 0.8": {"smoothing": 0.8},
    "master, smoothing 0.8, no column_sum": {"smoothing": 0.8, "column_sum": None},
    "master, smoothing 0.8, gap 0.01": {"smoothing": 0.8, "gap": 0.01},
}
CYCLES = {
    "ips": {"method": "ips"},
    "mmcc, simplex": {"method": "mmcc", "backend": "simplex"},
    "mmcc, ipm": {"method": "mmcc", "backend": "ipm"},
}
CASES = (
    ("cutting stock, 30 orders", partial(CuttingStock, 30), all_patterns, MASTER | CYCLES),
    ("vehicles, 55 trips", partial(VehicleScheduling, 55), all_duties, MASTER | CYCLES),
    ("vehicles, 150 trips", partial(VehicleScheduling, 150), None, MASTER),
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


def run():
    wrong, runs = [], 0
    generated(VehicleScheduling(10), {})  # loads the modules
    header("problem", "duals", "oracle calls", "least-most", "stalls", "mispricings", "CPU s")
    for name, make, enumerated, kinds in CASES:
        examples = {seed: make(seed=seed) for seed in SEEDS}
        optima = {}
        if enumerated:
            optima = {seed: enumerated_optimum(enumerated(each)) for seed, each in examples.items()}
        for kind, keywords in kinds.items():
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
