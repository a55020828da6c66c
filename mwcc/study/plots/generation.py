"""What each method spent inside column generation, problem by problem.

A performance profile would hide what this is drawn to show: the best count of degenerate steps is
zero, and which method wins depends on the family.
"""

from typing import TYPE_CHECKING

from . import style
from .profile import SOLVED, Row, variant_names, variant_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

_MEASURES = ("oracle_calls", "degenerate_steps", "seconds")
_BAND = 0.7
"""The share of a problem's line over which its markers are spread, so that none hides another."""
_TALLEST = 40
"""Inches. With more problems the lines come closer, and the file stays of a size to open."""


def inches(problems: int) -> float:
    return min(1.8 + 0.45 * problems, _TALLEST)


def draw(rows: list[Row], figure: "Figure | SubFigure") -> None:
    """A panel for each measure, a line for each problem, and a marker for each run."""
    problems = list(dict.fromkeys(row["problem"] for row in rows))
    variants = list(dict.fromkeys(map(variant_of, rows)))
    all_solved = all(row["status"] in SOLVED for row in rows)
    note = "" if all_solved else " (a hollow marker is a run that did not finish)"
    figure.suptitle(f"Inside column generation: less is better{note}")
    panels = figure.subplots(1, len(_MEASURES), sharey=True)
    for ax, measure in zip(panels, _MEASURES, strict=True):
        for index, variant in enumerate(variants):
            shift = _BAND * ((index + 0.5) / len(variants) - 0.5)
            for row in rows:
                if variant_of(row) == variant and row.get(measure) is not None:
                    place = problems.index(row["problem"]) + shift
                    fill = "full" if row["status"] in SOLVED else "none"
                    ax.plot(row[measure], place, **_look(index), fillstyle=fill, clip_on=False)
        _frame(ax, measure, len(problems))
    panels[0].set_yticks(range(len(problems)), [style.plain(name) for name in problems])
    keys = [panels[-1].plot([], [], **_look(index))[0] for index in range(len(variants))]
    style.legend(panels[-1], keys, variant_names(variants), loc="upper left", bbox_to_anchor=(1, 1))


def _look(index: int) -> dict:
    return style.series(index) | {"linestyle": "none", "markersize": 6}


def _frame(ax: "Axes", measure: str, problems: int) -> None:
    style.frame(ax, measure.replace("_", " "), "")
    ax.grid(False, axis="y")
    ax.grid(axis="x", color="#DDE2E7", linewidth=0.6)
    ax.tick_params(axis="y", length=0)
    for line in range(0, problems, 2):
        ax.axhspan(line - 0.5, line + 0.5, color=style.PALE, zorder=0)
    ax.set_ylim(problems - 0.5, -0.5)
    if measure == "seconds":
        ax.set_xlim(left=0)
    else:
        ax.set_xlim(0, max(1, ax.get_xlim()[1]))
        ax.locator_params(axis="x", integer=True, nbins=6)
