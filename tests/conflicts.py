"""SciPy's HiGHS as the judge of conflicts and of least misses."""

import numpy as np
from scipy import optimize, sparse

from .problems import as_lp


def _solved(cost, matrix, row_lower, row_upper, lower, upper):
    rows = optimize.LinearConstraint(matrix, row_lower, row_upper)
    for presolve in (True, False):
        options = {"presolve": presolve}
        found = optimize.milp(cost, constraints=rows, bounds=(lower, upper), options=options)
        if found.status == 0:
            break
    return found


def _elastic(matrix, row_lower, row_upper, lower, upper):
    """The arguments of `_solved` for the least total miss."""
    rows, columns = matrix.shape
    return (
        np.repeat([0.0, 1.0], [columns, 2 * rows]),
        sparse.hstack([matrix, sparse.eye_array(rows), -sparse.eye_array(rows)], format="csr"),
        row_lower,
        row_upper,
        np.pad(lower, (0, 2 * rows)),
        np.append(upper, np.full(2 * rows, np.inf)),
    )


def least_miss(lp):
    """The least total miss, and the best objective with it, which is None if it is unbounded."""
    miss, matrix, *bounds = _elastic(lp.A, lp.row_lower, lp.row_upper, lp.lower, lp.upper)
    total, sense = _solved(miss, matrix, *bounds).fun, -1 if lp.maximize else 1
    cheapest = _solved(
        np.pad(sense * lp.c, (0, 2 * lp.shape[0])),
        sparse.vstack([matrix, sparse.csr_array(miss[None])]),
        np.append(lp.row_lower, -np.inf),
        np.append(lp.row_upper, total),
        *bounds[2:],
    )
    return total, sense * cheapest.fun + lp.offset if cheapest.status == 0 else None


class Members:
    """The rows of a conflict and the variables in them, with only the members' bounds."""

    def __init__(self, problem, conflict):
        lp, rows = as_lp(problem), conflict.rows
        used = np.union1d(lp.A[rows].tocoo().col, conflict.columns).astype(int)
        idle = sparse.csc_array((len(rows), 1))  # SciPy needs a variable
        self.matrix = sparse.hstack([lp.A[rows][:, used], idle], format="csr")
        self.all = np.r_[np.ones(len(rows), bool), np.isin(used, conflict.columns), False]
        self.lower = np.r_[lp.row_lower[rows], lp.lower[used], 0]
        self.upper = np.r_[lp.row_upper[rows], lp.upper[used], 0]

    def _system(self, kept):
        rows = self.matrix.shape[0]
        lower, upper = np.where(kept, self.lower, -np.inf), np.where(kept, self.upper, np.inf)
        return self.matrix, lower[:rows], upper[:rows], lower[rows:], upper[rows:]

    def shortfall(self):
        return _solved(*_elastic(*self._system(self.all))).fun

    def hold_without(self, member):
        system = self._system(self.all & (np.arange(len(self.all)) != member))
        return _solved(np.zeros(self.matrix.shape[1]), *system).status == 0


def faults(problem, conflict, most=None):
    """What is wrong with `conflict`. With `most`, only so many members are left out in turn."""
    members = Members(problem, conflict)
    tried = np.random.default_rng(0).permutation(np.flatnonzero(members.all))[:most]
    found = [f"member {each} is not needed" for each in tried if not members.hold_without(each)]
    return found if members.shortfall() > 1e-7 else ["it is feasible", *found]
