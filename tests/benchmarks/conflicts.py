"""`iis` and best efforts on infeasible LPs, with SciPy's HiGHS as the judge of each conflict."""

import numpy as np
from scipy import sparse

import mwcc

from .. import corpus
from ..conflicts import faults
from .measure import fastest, header, row
from .planning import generators, model

MEMBERS_TRIED = 300
LARGE_CONFLICT_MEMBERS_TRIED = 5


def with_typo(lp):
    """The variables of one row get upper bounds, and its right-hand side is out of their reach."""
    at = np.random.default_rng(0).choice(
        np.flatnonzero(np.isfinite(lp.row_upper) | np.isfinite(lp.row_lower))
    )
    entries, x = lp.A[[at]].tocoo(), mwcc.solve(lp).x
    upper, row_lower, row_upper = lp.upper.copy(), lp.row_lower.copy(), lp.row_upper.copy()
    upper[entries.col] = np.minimum(upper[entries.col], 2 * x[entries.col] + 1)
    row_lower[at] = row_upper[at] = np.ceil(10 * np.abs(entries.data) @ upper[entries.col])
    return lp.replace(upper=upper, row_lower=row_lower, row_upper=row_upper)


def over_budget(lp):
    """The objective must beat the optimum by a hundredth, which takes much of the LP to refute."""
    best = mwcc.solve(lp).objective - lp.offset
    sense = -1 if lp.maximize else 1
    return lp.replace(
        A=sparse.vstack([lp.A, sparse.csr_array(sense * lp.c[None])]),
        row_lower=np.append(lp.row_lower, -np.inf),
        row_upper=np.append(lp.row_upper, np.floor(sense * best - 0.01 * abs(best))),
    )


SMALLER = {
    "production_with_yields": {"periods": 4},
    "water_with_losses": {"months": 6},
    "lossy_dispatch": {"hours": 24},
    "ad_allocation": {"keywords": 500, "advertisers": 30},
    "generalised_assignment": {"agents": 10, "jobs": 400},
    "cash_management": {"days": 30},
    "shift_scheduling": {"days": 4},
    "multi_depot_vehicles": {"trips": 60},
}


def problems():
    for entry in corpus.entries("infeasible"):
        yield entry.name, entry.read()
    for name in generators():
        yield f"{name}, a typo", with_typo(model(name))
        yield f"{name}, over budget", over_budget(model(name, **SMALLER[name]))


def run():
    header("Problem", "Verdict, s", "`iis`, s", "Rows", "Bounds", "Best effort, s", "Rows missed")
    confirmed, wrong, too_near, unproved = [], [], [], []
    for name, lp in problems():
        verdict = mwcc.solve(lp)
        effort = mwcc.solve(lp, best_effort=True)
        if not mwcc.verify(lp, effort):
            unproved.append(name)
        try:
            seconds, conflict = fastest(lambda lp=lp: mwcc.iis(lp), 1)
        except ArithmeticError:
            too_near.append(name)
            found = "too near feasible", "", ""
        else:
            found = seconds, len(conflict.rows), len(conflict.columns)
            is_large = len(conflict.rows) + len(conflict.columns) > MEMBERS_TRIED
            most = LARGE_CONFLICT_MEMBERS_TRIED if is_large else None
            (wrong if faults(lp, conflict, most) else confirmed).append(name)
        row(name, verdict.seconds, *found, effort.seconds, np.count_nonzero(effort.left))
    yield (
        f"Conflicts that HiGHS confirms: {len(confirmed)}; refuted: {_listed(wrong)}; "
        f"said to be too near feasible: {_listed(too_near)}; "
        f"best efforts without a proof: {_listed(unproved)}",
        not wrong,
    )


def _listed(names):
    return "; ".join(names) or "none"
