"""Each method's path over the feasible region of an LP in two or three variables."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ...engine import Step
from ...model import InputError, LinearProgram, Result, Status, arrays
from ...model.arrays import Array, Floats
from ...model.extras import require
from ...solving import solve
from . import style
from .region import Region, region

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_ROWS = 500
"""Each row cuts the region's faces, so more rows take longer to draw."""


class PathRecorder:
    """A callback for `solve` that keeps the start and the point after each step."""

    def __init__(self) -> None:
        self.points: list[Array] = []

    def __call__(self, step: Step) -> None:
        assert step.x is not None and step.direction is not None
        if not self.points:
            self.points.append(step.x - step.step * step.direction)
        self.points.append(step.x)


def fits(problem: object) -> bool:
    if not isinstance(problem, LinearProgram):
        return False
    return problem.shape[1] in (2, 3) and problem.shape[0] <= MOST_ROWS


def paths(
    problem: LinearProgram,
    methods: str | Iterable[str] | Mapping[str, ArrayLike] = ("mmcc", "ps", "ips", "lfa"),
    ax: "Axes | None" = None,
    *,
    start: ArrayLike | Result | None = None,
) -> "Axes":
    """Draw the feasible region, and the path that each method takes from one start.

    Args:
        methods: Names of methods to run, or a dict of paths to draw, each a list of points.
        ax: For three variables, an axis with `projection="3d"`.
        start: Where the methods begin; by default, at the feasible point that `solve` finds.
    """
    if not fits(problem):
        raise InputError(
            f"paths are drawn for an LP of two or three variables and at most {MOST_ROWS} rows, "
            f"not for {problem!r}"
        )
    if isinstance(methods, Mapping):
        walks = {name: _checked(points, problem.shape[1]) for name, points in methods.items()}
        return draw(problem, walks, None, ax)
    if not isinstance(methods, Iterable):
        raise InputError(f"methods must be names, or a dict of paths, not {methods!r}")
    if start is None:
        start = solve(problem, "mmcc", iteration_limit=0).x
    walks, optimum = {}, None
    for method in [methods] if isinstance(methods, str) else methods:
        recorder = PathRecorder()
        result = solve(problem, method, start=start, callback=recorder)
        walks[result.method] = walk(problem, result, recorder.points)
        if optimum is None and result.status == Status.OPTIMAL:
            optimum = result.x
    return draw(problem, walks, optimum, ax)


def walk(problem: LinearProgram, result: Result, points: Any) -> Floats:
    """The recorded points of a solve, or without any its last point, if it has one."""
    recorded = _checked([] if points is None else points, problem.shape[1])
    return recorded if len(recorded) or result.x is None else _checked([result.x], problem.shape[1])


def draw(
    problem: LinearProgram, walks: Mapping[str, Floats], optimum: Array | None, ax: "Axes | None"
) -> "Axes":
    dimension = problem.shape[1]
    canvas = style.axis(ax, solid=dimension == 3)
    shape = region(problem, np.vstack([np.empty((0, dimension)), *walks.values()]))
    (_draw_solid if dimension == 3 else _draw_flat)(canvas, shape)
    for index, letter in enumerate("xyz"[:dimension]):
        canvas.set(**{f"{letter}lim": (shape.low[index], shape.high[index])})
        canvas.set(**{f"{letter}label": style.plain(problem.labels.column_name(index))})
        canvas.locator_params(axis=letter, nbins=5)

    lines, names = [], []
    drawn = {name: points for name, points in walks.items() if len(points)}
    for index, (name, points) in enumerate(drawn.items()):
        # Earlier paths are wider, so that they show where a later one runs over them.
        width = 2 + 1.6 * (len(drawn) - 1 - index) / max(len(drawn) - 1, 1)
        look = style.series(index) | {"linewidth": width, "markersize": 2.2 * width + 1}
        lines += canvas.plot(*points.T, **look, zorder=3)
        steps = len(points) - 1
        names.append(style.plain(name) + (f": {steps} step{'s' * (steps > 1)}" if steps else ""))
    starts = np.array([points[0] for points in drawn.values() if len(points) > 1])
    landmark = {"linestyle": "", "markeredgecolor": style.INK, "zorder": 4}
    if len(starts):
        lines += canvas.plot(*starts.T, marker="o", markersize=10, color="white", **landmark)
        names.append("start")
    if optimum is not None:
        lines += canvas.plot(*optimum[:, None], marker="*", ms=17, color="#F0E442", **landmark)
        names.append("optimum")
    if shape.cut or not shape.faces:
        lines += canvas.plot(*np.empty((dimension, 0)), color=style.PALE, linewidth=8)
        names.append("goes on out of view" if shape.faces else "no feasible point in view")
    style.legend(canvas, lines, names, ncols=3, **style.below(canvas, 0.45))
    return canvas


def _checked(points: Any, dimension: int) -> Floats:
    array = arrays.numbers("a path", points).astype(float)
    if not array.size:
        return np.empty((0, dimension))
    if array.ndim != 2 or array.shape[1] != dimension or not np.isfinite(array).all():
        raise InputError(f"a path must be a list of points, each {dimension} finite numbers")
    return array


def _draw_flat(ax: "Axes", shape: Region) -> None:
    ax.spines[["top", "right"]].set_visible(False)
    for face in shape.faces:
        ax.fill(*face.T, color=style.PALE, linewidth=0)
    _draw_edges(ax, shape)


def _draw_solid(ax: Any, shape: Region) -> None:
    art = require("mpl_toolkits.mplot3d.art3d", "plot")
    ax.computed_zorder = False  # The region is glass: paths stay on top from every side.
    if faces := [face for face in shape.faces if len(face) > 2]:
        ax.add_collection3d(art.Poly3DCollection(faces, facecolor="#9DB4CC", alpha=0.13, zorder=1))
    _draw_edges(ax, shape)
    ax.grid(False)
    ax.view_init(elev=24, azim=-28)
    for each in (ax.xaxis, ax.yaxis, ax.zaxis):
        each.set_pane_color("none")
        each.line.set_color(style.GREY)


def _draw_edges(ax: "Axes", shape: Region) -> None:
    for edge in shape.edges:
        marker = "o" if (edge[0] == edge[1]).all() else None
        ax.plot(*edge.T, color=style.GREY, linewidth=1, marker=marker, zorder=2)
