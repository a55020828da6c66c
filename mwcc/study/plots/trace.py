"""The objective gap and μ by iteration, with phases marked."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...model import InputError, Result, Status
from ...model.arrays import Floats, finite_scalar
from . import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Results = Result | Iterable[Result] | Mapping[str, Result]

_MOST_MARKERS = 60
"""More markers than this would hide the line."""
_MOST_BANDS = 200
"""More phases than this are too narrow to shade."""
_RING: dict[str, Any] = {"marker": "o", "linestyle": "", "markersize": 7, "markerfacecolor": "none"}
_UNEVEN = 30
"""A solve this many times shorter than another would vanish on a linear scale."""
_ROUNDING = 1e-12
"""A gap this small beside the objective is zero, and would only stretch the logarithmic scale."""


def gap(results: Results, ax: "Axes | None" = None, *, optimum: float | None = None) -> "Axes":
    """Draw the distance from the optimum after each step, for one or several solves of a problem.

    Without `optimum` it is taken from an optimal result. If there is none, the objective itself
    is drawn.
    """
    named = _named(results)
    if optimum is None:
        optimum = next((r.objective for _, r in named if r.status == Status.OPTIMAL), None)
    objectives = [np.asarray(result.trace.objective, dtype=float) for _, result in named]
    if optimum is None:
        return _draw(style.axis(ax), named, objectives, "objective")
    optimum = float(finite_scalar("optimum", optimum))
    gaps = [np.abs(values - optimum) for values in objectives]
    gaps = [np.where(values <= _ROUNDING * abs(optimum), 0, values) for values in gaps]
    return _scale(_draw(style.axis(ax), named, gaps, "objective gap"), gaps)


def mu(results: Results, ax: "Axes | None" = None) -> "Axes":
    """Draw −μ at each step, for one or several solves. It falls as μ rises to zero."""
    named = _named(results)
    curves = [np.abs(np.asarray(result.trace.mu, dtype=float)) for _, result in named]
    return _scale(_draw(style.axis(ax), named, curves, "−μ"), curves)


def _named(results: Any) -> list[tuple[str, Result]]:
    if isinstance(results, Mapping):
        named = list(results.items())
    else:
        listed = results if isinstance(results, Iterable) else [results]
        named = [(getattr(result, "method", ""), result) for result in listed]
    if not named or not all(isinstance(result, Result) for _, result in named):
        raise InputError("results must be a Result, a list of them, or a dict of them by name")
    return named


def _draw(ax: "Axes", named: list[tuple[str, Result]], curves: list[Floats], label: str) -> "Axes":
    style.frame(ax, "iteration", label)
    if not any(np.isfinite(curve).any() for curve in curves):
        style.notice(ax, "not recorded" if any(map(len, curves)) else "no steps were taken")
        return ax
    lines, names = [], []
    for index, ((name, result), curve) in enumerate(zip(named, curves, strict=True)):
        look, known = style.series(index), np.isfinite(curve)
        if known.sum() > _MOST_MARKERS:
            look["marker"] = None
        lines += ax.plot(result.trace.iteration[known], curve[known], **look)
        names.append(style.plain(name))
    if marks := _mark_phases(ax, [result for _, result in named], curves):
        lines.append(marks[0])
        names.append(marks[1])
    lengths = [result.trace.iteration.max() for _, result in named if len(result.trace)]
    if max(lengths) > _UNEVEN * max(min(lengths), 1):
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter("{x:,.0f}")
    else:
        ax.set_xlim(0, 1.03 * max(*lengths, 1))
        ax.locator_params(axis="x", integer=True, nbins=6)
    style.legend(ax, lines, names, ncols=3, **style.below(ax, 0.45))
    return ax


def _mark_phases(ax: "Axes", results: list[Result], curves: list[Floats]) -> tuple[Any, str] | None:
    """Shades every other phase of a lone solve. Among several, rings each phase's first step."""
    marks: tuple[Any, str] | None = None
    for index, (result, curve) in enumerate(zip(results, curves, strict=True)):
        firsts = np.flatnonzero(np.diff(result.trace.phase, prepend=-1))
        if result.phases is None or not 1 < len(firsts) <= _MOST_BANDS:
            continue
        iteration = result.trace.iteration
        if len(results) == 1:
            edges = np.append(0, iteration)[np.append(firsts, len(iteration))] + 0.5
            for begin, end in zip(edges[1::2], edges[2::2], strict=False):
                band = ax.axvspan(begin, end, color=style.PALE, linewidth=0, zorder=0)
                marks = band, f"{result.phases} phases, shaded in turn"
        elif len(firsts) <= _MOST_MARKERS:
            ax.plot(iteration[firsts], curve[firsts], color=style.series(index)["color"], **_RING)
            marks = ax.plot([], [], color=style.GREY, **_RING)[0], "a phase begins"
    return marks


def _scale(ax: "Axes", curves: list[Floats]) -> "Axes":
    """Logarithmic, but linear below the smallest power of ten, so that zero has a place."""
    values = np.concatenate(curves)
    values = values[np.isfinite(values)]
    positive = values[values > 0]
    if not len(positive):
        if len(values):
            ax.set_yticks([0])
        return ax
    low, high = np.floor(np.log10(positive.min())), np.ceil(np.log10(positive.max()))
    if len(positive) == len(values):
        ax.set_yscale("log")
        ax.set_ylim(10 ** (low - 0.1), 10 ** (max(high, low + 1) + 0.1))
    else:
        stride = 1 + (high - low) // 8
        ax.set_yscale("symlog", linthresh=10**low, linscale=0.6 * stride)
        ax.set_yticks([0, *10 ** np.arange(low, high + 1, stride)])
        ax.set_ylim(-0.25 * 10**low, 10 ** (high + 0.1))
    return ax
