"""Whole figures, written to files. They need no display, and leave pyplot's state alone."""

import io
import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from ...io.atomic_write import FilePath, check_writable, write_file
from ...model import InputError, LinearProgram, Network, Problem, Result, Status
from ...model.check.certificate import require_problem
from ...model.extras import require
from ...model.wording import counted
from . import generation, graph, polytope, profile, style, trace

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
"""By format: what to leave out, so that the same picture is the same file."""


def check_plot_path(path: FilePath) -> None:
    """Raise now what saving a picture to `path` would raise after the work."""
    _format(path)
    require("matplotlib", "plot")
    check_writable(path)


def save_solve(
    problem: Problem, result: Result, path: FilePath, points: ArrayLike | None = None
) -> None:
    """Save the gap and μ of a solve, beside its network or polytope if that is small enough.

    `points` is the path over the polytope: the start, then the point after each step.
    """
    require_problem(problem)
    if not isinstance(result, Result):
        raise InputError(f"result must be what mwcc.solve returns, not {result!r}")
    small = graph.fits(problem) or polytope.fits(problem)
    with _figure(path, (13, 6.5) if small else (7.5, 6.5)) as figure:
        value = "" if result.objective is None else f", objective {result.objective:.10g}"
        effort = " as a best effort" if result.left is not None and result.left.any() else ""
        figure.suptitle(f"{style.plain(result.method)}: {result.status}{effort}{value}")
        widths = [1.7, 1] if small else [1]
        panels = figure.add_gridspec(2, len(widths), width_ratios=widths)
        if small and isinstance(problem, Network):
            graph.network(problem, result, figure.add_subplot(panels[:, 0]))
        elif small and isinstance(problem, LinearProgram):
            projection = "3d" if problem.shape[1] == 3 else None
            ax = figure.add_subplot(panels[:, 0], projection=projection)
            walks = {result.method: polytope.walk(problem, result, points)}
            polytope.draw(problem, walks, result.x if result.status == Status.OPTIMAL else None, ax)
        upper = trace.gap(result, figure.add_subplot(panels[0, -1]))
        _share_legend(upper, trace.mu(result, figure.add_subplot(panels[1, -1])))


def save_comparison(rows: Iterable[profile.Row], path: FilePath) -> None:
    """Save the performance profiles of a comparison, in seconds and in iterations.

    Problems with an oracle get a chart of their oracle calls, degenerate steps and seconds instead.
    """
    rows = profile.checked_rows(rows)
    with_oracle = {row["problem"] for row in rows if row.get("oracle_calls") is not None}
    generated = [row for row in rows if row["problem"] in with_oracle]
    ordinary = [row for row in rows if row["problem"] not in with_oracle]
    parts: list[tuple[Callable[..., None], list[profile.Row], float]] = []
    if ordinary or not generated:
        parts.append((_draw_profiles, ordinary, 4.5))
    if generated:
        parts.append((generation.draw, generated, generation.inches(len(with_oracle))))
    heights = [height for _, _, height in parts]
    with _figure(path, (12, sum(heights))) as figure:
        grid = figure.add_gridspec(len(parts), height_ratios=heights)
        for place, (draw, shown, _) in enumerate(parts):
            draw(shown, figure if len(parts) == 1 else figure.add_subfigure(grid[place]))


def _draw_profiles(rows: list[profile.Row], figure: "Figure | SubFigure") -> None:
    problems = len({row["problem"] for row in rows})
    figure.suptitle(f"Performance profiles over {counted(problems, 'problem')}")
    left, right = figure.subplots(1, 2)
    profile.performance_profile(rows, left, measure="seconds")
    profile.performance_profile(rows, right, measure="iterations")
    _share_legend(left, right)


def _share_legend(first: "Axes", second: "Axes") -> None:
    if (repeated := first.get_legend()) and second.get_legend():
        repeated.remove()


@contextmanager
def _figure(path: FilePath, inches: tuple[float, float]) -> Iterator["Figure"]:
    """A figure that is written to `path` once it has been drawn without error."""
    check_plot_path(path)
    settings = {"svg.hashsalt": "mwcc", "text.usetex": False, "text.parse_math": True}
    with require("matplotlib", "plot").rc_context(settings), warnings.catch_warnings():
        # A letter that the font lacks shows as a box, which says so well enough.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = require("matplotlib.figure", "plot").Figure(figsize=inches, layout="constrained")
        yield figure
        content, kind = io.BytesIO(), _format(path)
        figure.savefig(content, format=kind, dpi=130, metadata=_METADATA[kind], bbox_inches="tight")
    write_file(path, content.getvalue())


def _format(path: FilePath) -> str:
    kind = Path(path).suffix[1:].lower() if isinstance(path, str | os.PathLike) else ""
    if kind not in _METADATA:
        raise InputError(f"a picture's file name must end in .png, .svg or .pdf, not {str(path)!r}")
    return kind
