"""Column generation with each kind of duals, beside the fully enumerated LP."""

import math
from functools import partial

from scipy.optimize import LinearConstraint, milp

import mwcc
from examples.cutting_stock import CuttingStock
from examples.vehicle_scheduling import VehicleScheduling

from ..enumeration import all_duties, all_patterns
from .measure import fastest, header, row

CASES = (
    ("cutting stock, 20 orders", partial(CuttingStock, 20), all_patterns),
    ("cutting stock, 30 orders", partial(CuttingStock, 30), all_patterns),
    ("vehicles, 40 trips", partial(VehicleScheduling, 40), all_duties),
    ("vehicles, 70 trips", partial(VehicleScheduling, 70), all_duties),
)
DUALS = (("ct", "master"), ("mmcc", "simplex"), ("mmcc", "ipm"), ("ips", "simplex"))
COUNTS = ("oracle_calls", "stalled_iterations", "columns_added")
AGREEMENT = 1e-8


def run():
    wrong = []
    header("problem", "all columns", "duals", "oracle calls", "stalled", "columns added", "s")
    for name, make, enumerated in CASES:
        example = make()
        full = enumerated(example)
        rows = LinearConstraint(full.A, full.row_lower, full.row_upper)
        optimum = milp(full.c, constraints=rows, options={"presolve": False}).fun
        for method, backend in DUALS:
            generate = partial(
                mwcc.generate_columns, example.master(), example.oracle, method, backend=backend
            )
            seconds, (lp, result) = fastest(generate, 3, 1.0)
            counts = [result.statistics[count] for count in COUNTS]
            row(name, full.shape[1], f"{method}, {backend}", *counts, seconds)
            verified = result.status == "optimal" and mwcc.verify(lp, result)
            if not (verified and math.isclose(result.objective, optimum, rel_tol=AGREEMENT)):
                wrong.append(f"{method} with {backend} on {name}")
    detail = f"not for {', '.join(wrong)}" if wrong else f"all {len(CASES) * len(DUALS)} runs"
    yield f"column generation reaches the enumerated LP's optimum: {detail}", not wrong
