"""Dolan and Moré's performance profile, from the rows of a comparison."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from ...model import InputError, Status
from ...model.arrays import choice
from . import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Row = Mapping[str, Any]

_COUNTS = ("iterations", "inner_iterations", "phases", "oracle_calls", "degenerate_steps")
_FLOORS = {"seconds": 1e-6} | dict.fromkeys(_COUNTS, 1)
"""The least that each measure counts as, so that a best of zero leaves the ratios finite."""
SOLVED = (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED)
_VARIANT = ("method", "backend", "weights")


def performance_profile(
    rows: Iterable[Row], ax: "Axes | None" = None, *, measure: str = "seconds"
) -> "Axes":
    """Draw, for each method, the share of problems that it solved within a factor of the best.

    A run that ended without an answer, or is missing, is within no factor.
    """
    ratios = _ratios(checked_rows(rows), choice("measure", measure, tuple(_FLOORS)))
    ax = style.axis(ax)
    style.frame(ax, f"{measure.replace('_', ' ')}, as a multiple of the best", "problems solved")
    finite = [ratio for each in ratios.values() for ratio in each if ratio < math.inf]
    if not finite:
        style.notice(ax, "no finished run reports this")
        return ax
    end = max(2, max(finite) ** 1.08)
    lines = []
    for index, each in enumerate(ratios.values()):
        factors = np.unique([1, *(ratio for ratio in each if ratio < math.inf), end])
        shares = np.searchsorted(np.sort(each), factors, side="right") / len(each)
        lines += ax.step(factors, shares, where="post", **style.series(index) | {"marker": None})
    ax.set_xscale("log", base=2 if end < 200 else 10)
    ax.set(xlim=(end**-0.02, end), ylim=(-0.02, 1.03))
    ax.xaxis.set_major_formatter("{x:g}×")
    ax.yaxis.set_major_formatter("{x:.0%}")
    style.legend(ax, lines, variant_names(list(ratios)), loc="upper left", bbox_to_anchor=(1, 1))
    return ax


def checked_rows(rows: Any) -> list[Row]:
    listed = list(rows) if isinstance(rows, Iterable) else [rows]
    if not all(
        isinstance(row, Mapping) and {"problem", "method", "status"} <= row.keys() for row in listed
    ):
        raise InputError("rows must be those of mwcc.compare, with problem, method and status")
    return listed


def variant_of(row: Row) -> tuple[str, ...]:
    return tuple(str(row.get(key) or "") for key in _VARIANT)


def _ratios(rows: list[Row], measure: str) -> dict[tuple[str, ...], list[float]]:
    """For each variant, its cost on every problem over the best cost there."""
    costs: dict[tuple[str, ...], dict[Any, float]] = defaultdict(dict)
    best = dict.fromkeys((row["problem"] for row in rows), math.inf)
    for row in rows:
        runs, value = costs[variant_of(row)], row.get(measure)
        if row["status"] in SOLVED and isinstance(value, Real) and math.isfinite(value):
            cost = max(float(value), _FLOORS[measure])
            runs[row["problem"]] = min(cost, runs.get(row["problem"], math.inf))
            best[row["problem"]] = min(cost, best[row["problem"]])
    return {
        variant: [
            runs[problem] / best[problem] if problem in runs else math.inf for problem in best
        ]
        for variant, runs in costs.items()
    }


def variant_names(variants: list[tuple[str, ...]]) -> list[str]:
    """A method's name, with its backend and weights where they tell its variants apart."""
    names = []
    for variant in variants:
        siblings = [other for other in variants if other[0] == variant[0]]
        parts = [
            part
            for place, part in enumerate(variant)
            if part and (place == 0 or any(other[place] != part for other in siblings))
        ]
        names.append(style.plain(", ".join(parts)))
    return names
