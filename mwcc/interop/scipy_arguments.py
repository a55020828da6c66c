"""The arguments of `scipy.optimize.linprog`, checked and put in this library's terms."""

import warnings
from collections.abc import Callable, Mapping
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import OptimizeWarning

from ..engine import Settings, Solution
from ..model import InputError, LinearProgram, Tolerances, arrays
from ..model.arrays import Array, Floats, Mask
from ..model.linear_program import sparse_matrix
from ..solving.methods import NAMES
from ..solving.planner import select
from .core import Translation
from .highs_conventions import HIGHS_INFINITY, TOLERANCE_OPTIONS, highs_tolerances

CONTINUOUS_METHODS = ("highs-ds", "highs-ipm", "simplex", "revised simplex", "interior-point")
"""SciPy's methods that drop `integrality` with a warning."""
SCIPY_METHODS = ("highs", *CONTINUOUS_METHODS)

_VALID: dict[str, Callable[[Any], bool]] = {
    "maxiter": lambda value: _within(value, 0, np.inf) and (value == np.inf or value % 1 == 0),
    "time_limit": lambda value: _within(value, 0, np.inf),
    "simplex_dual_edge_weight_strategy": lambda value: (
        value in ("dantzig", "devex", "steepest", "steepest-devex")
    ),
    "mip_rel_gap": lambda value: _within(value, 0, np.inf),
    "mip_max_nodes": lambda value: _within(value, 0, np.inf),
    **dict.fromkeys(
        ("disp", "presolve", "autoscale", "sparse", "rr", "literal"),
        lambda value: isinstance(value, Integral | np.bool_) and value in (0, 1),
    ),
    **dict.fromkeys(
        ("tol", *TOLERANCE_OPTIONS, "ipm_optimality_tolerance"),
        lambda value: _within(value, 0, 1) and value not in (0, 1),
    ),
}
"""SciPy's options. Those that `keywords` does not read tune machinery that we do not have."""
_ANY_LP = LinearProgram([0], None, [], [])
"""A method's options depend only on the kind of problem."""


class NotNumbersError(InputError, TypeError):
    """An argument that holds something other than numbers, for which SciPy raises TypeError."""


class Program(NamedTuple):
    """An LP in the form that `linprog` takes, with inequalities and equalities apart."""

    c: Floats
    A_ub: sparse.csc_array
    b_ub: Floats
    A_eq: sparse.csc_array
    b_eq: Floats
    lower: Floats
    upper: Floats

    def translation(self, is_integer: Mask) -> Translation:
        """The inequalities come first, then the equalities."""
        return Translation(
            c=self.c,
            A=sparse.vstack([self.A_ub, self.A_eq], format="csc"),
            row_lower=np.concatenate([np.full(len(self.b_ub), -np.inf), self.b_eq]),
            row_upper=np.concatenate([self.b_ub, self.b_eq]),
            lower=self.lower,
            upper=self.upper,
            is_integer=is_integer,
        )


def program(c: Any, A_ub: Any, b_ub: Any, A_eq: Any, b_eq: Any, bounds: Any) -> Program:
    costs = vector("c", c, None)
    if not len(costs):
        raise InputError("c is empty, but needs a cost for each variable")
    return Program(
        costs,
        *_rows("ub", A_ub, b_ub, len(costs)),
        *_rows("eq", A_eq, b_eq, len(costs)),
        *_bounds(bounds, len(costs)),
    )


def vector(name: str, values: Any, size: int | None, per: str = "") -> Floats:
    """A row or a column of a matrix counts as a vector, and a scalar is not repeated."""
    flat = np.atleast_1d(_numbers(name, () if values is None else values).squeeze())
    return arrays.finite_vector(name, flat, size, per)


def method_name(method: Any) -> str:
    """`method` in lower case, if it is ours or SciPy's."""
    name = method.lower() if isinstance(method, str) else method
    return arrays.choice("method", name, (*NAMES, *SCIPY_METHODS))


def integer_mask(integrality: Any, columns: int, method: str) -> Mask:
    kinds = _numbers("integrality", 0 if integrality is None else integrality).ravel()
    if not kinds.any():
        return np.zeros(columns, dtype=bool)
    if method in CONTINUOUS_METHODS:
        _warn(f"method {method!r} has no integer variables: solving the relaxation")
        return np.zeros(columns, dtype=bool)
    kinds = vector(
        "integrality", kinds.repeat(columns) if kinds.size == 1 else kinds, columns, "variable"
    )
    for index in np.flatnonzero((kinds != 0) & (kinds != 1)):
        raise InputError(
            f"integrality[{index}] is {kinds[index]:g}, but must be 0 or 1: "
            "mwcc has no semi-continuous or semi-integer variables"
        )
    return kinds == 1


def keywords(method: str, options: Any) -> tuple[dict[str, Any], bool]:
    """The keywords of `solve`, and whether to print. As in SciPy, a bad option only warns."""
    if not isinstance(options, Mapping | None):
        raise InputError(f"options must be a dict, not {options!r}")
    given = {name: value for name, value in (options or {}).items() if value is not None}
    row = select(_ANY_LP, method, Settings(backend=given.get("backend")), Solution())
    ours = ("backend", "weights", *row.options())
    chosen = {name: given.pop(name) for name in ours if name in given}
    for name, value in list(given.items()):
        if name not in _VALID:
            _warn(f"ignoring the unknown option {name!r}; known: {', '.join([*_VALID, *ours])}")
        elif not _VALID[name](value):
            _warn(f"ignoring the option {name!r}, which cannot be {given.pop(name)!r}")
    if given.get("maxiter", np.inf) < np.inf:
        chosen["iteration_limit"] = int(given["maxiter"])
    chosen["time_limit"] = given.get("time_limit")
    chosen["tolerances"] = highs_tolerances(given, Tolerances(literal=given.get("literal", False)))
    return chosen, bool(given.get("disp"))


def _rows(kind: str, A: Any, b: Any, columns: int) -> tuple[sparse.csc_array, Floats]:
    name = f"A_{kind}"
    matrix = sparse_matrix(
        name, A if A is None or sparse.issparse(A) else _numbers(name, A), columns
    )
    if matrix.shape[1] != columns:
        raise InputError(f"{name} has {matrix.shape[1]} columns, but c has length {columns}")
    sides = np.atleast_1d(_numbers(f"b_{kind}", () if b is None else b).squeeze())
    is_unlimited = (kind == "ub") & np.isfinite(sides) & (sides >= HIGHS_INFINITY)
    vector(f"b_{kind}", np.where(is_unlimited, 0.0, sides), matrix.shape[0], f"row of {name}")
    return matrix, sides


def _bounds(bounds: Any, columns: int) -> tuple[Floats, Floats]:
    pairs = np.atleast_2d(_numbers("bounds", () if bounds is None else bounds))
    if pairs.size == 0:
        pairs = np.array([[0, np.inf]])
    if pairs.shape not in ((columns, 2), (1, 2), (2, 1)):
        raise InputError(
            f"bounds has shape {pairs.shape}, but needs one (lower, upper) pair for all "
            f"variables, or one for each of the {columns}"
        )
    pairs = np.broadcast_to(pairs.reshape(-1, 2), (columns, 2))
    lower, upper = np.where(np.isnan(pairs), [-np.inf, np.inf], pairs).T
    return lower, upper


def _numbers(name: str, values: Any) -> Array:
    """Floats, with NaN for None."""
    try:
        return arrays.numbers(name, values).astype(np.float64, copy=False)
    except InputError as error:
        raise NotNumbersError(*error.args) from None


def _within(value: Any, least: float, most: float) -> bool:
    return isinstance(value, Real) and least <= float(value) <= most


def _warn(message: str) -> None:
    warnings.warn(message, OptimizeWarning, stacklevel=4)
