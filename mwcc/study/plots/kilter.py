"""The arcs of a network on their kilter diagram, phase by phase of Geometric-DMCF."""

from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np

from ...model import InputError, Network
from ...model.arrays import Floats, Mask, largest
from . import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ...network.dmcf.method import Diagram

MOST_ARCS, MOST_PANELS = 2000, 12
"""With more, the points run together and the panels are too small to read."""
_COLUMNS = 3
"""Panels side by side."""
_WIDTH = 5
"""From the lower bound to the upper, in the picture's units of δ."""
_BAND = "#D5E6F2"
_LOOKS: dict[str, dict[str, Any]] = {
    "in kilter": {"marker": "o", "color": style.BLUE, "markersize": 3.5, "alpha": 0.6},
    "out of kilter": {"marker": "X", "color": style.VERMILION, "markersize": 5},
    "after the phase": {"marker": "o", "color": style.INK, "markersize": 5, "fillstyle": "none"},
}


def kilter(network: Network, ax: "Axes | None" = None, *, panels: int = 6) -> "Axes":
    """Solve `network` by `dmcf`, and draw each arc's flow against its reduced cost as phases begin.

    Args:
        panels: How many phases to show, spread evenly over those with an arc out of kilter.
    """
    if not isinstance(network, Network) or network.shape[1] > MOST_ARCS:
        raise InputError(
            f"a kilter diagram is drawn for a network of at most {MOST_ARCS} arcs, not {network!r}"
        )
    if not isinstance(panels, int | np.integer) or not 1 <= panels <= MOST_PANELS:
        raise InputError(f"panels must be a whole number from 1 to {MOST_PANELS}, not {panels!r}")
    from ...network.dmcf.method import diagrams

    ax = style.axis(ax)
    ax.set_axis_off()
    phases = [list(both) for _, both in groupby(diagrams(network), lambda each: each.phase)]
    phases = [phase for phase in phases if _out_of_kilter(phase[0]).any()]
    if not phases:
        style.notice(ax, "no phase had an arc out of kilter")
        return ax
    chosen = np.linspace(0, len(phases) - 1, min(panels, len(phases))).round().astype(int)
    shown = [phases[index] for index in chosen]
    height = 1.15 * (max(largest(each.reduced) for phase in shown for each in phase) or 1)
    columns = min(_COLUMNS, len(shown))
    rows = -(-len(shown) // columns)
    for index, phase in enumerate(shown):
        row, column = divmod(index, columns)
        box = (column + 0.04) / columns, 1 - (row + 0.88) / rows, 0.92 / columns, 0.76 / rows
        panel = ax.inset_axes(box)
        _draw_line(panel, height)
        _draw_arcs(panel, *phase)
        panel.tick_params(labelsize=8, labelleft=column == 0)
        panel.set_ylabel("" if column else "reduced cost", fontsize=9)
    lines = [ax.plot([], [], linestyle="", **look)[0] for look in _LOOKS.values()]
    lines += ax.plot([], [], color=_BAND, linewidth=8, solid_capstyle="butt")
    names = [*_LOOKS, "flow within δ of the line"]
    style.legend(ax, lines, names, ncols=4, fontsize=8, columnspacing=1, **style.below(ax, 0))
    return ax


def _place(diagram: "Diagram") -> Floats:
    """An arc's distance from its kilter line is drawn in units of δ. Along the line's level part
    it is placed by the share of its range that it uses."""
    below, above, reduced = diagram.below, diagram.above, diagram.reduced
    share = below / np.where(below + above > 0, below + above, 1)
    cases = [reduced > 0, reduced < 0, below < 0, above < 0]
    return np.select(cases, [below, _WIDTH - above] * 2, _WIDTH * share)


def _out_of_kilter(diagram: "Diagram") -> Mask:
    below, above, reduced = diagram.below, diagram.above, diagram.reduced
    short, over = np.where(reduced < 0, above, -below), np.where(reduced > 0, below, -above)
    return np.maximum(short, over) > 1


def _draw_line(panel: "Axes", height: float) -> None:
    panel.fill_between([-1, 1], 0, height, color=_BAND, linewidth=0)
    panel.fill_between([_WIDTH - 1, _WIDTH + 1], -height, 0, color=_BAND, linewidth=0)
    panel.plot([-1, _WIDTH + 1], [0, 0], color=_BAND, linewidth=6, solid_capstyle="butt")
    panel.plot([0, 0, _WIDTH, _WIDTH], [height, 0, 0, -height], color=style.GREY, linewidth=1.2)
    panel.set(xlim=(-2.5, _WIDTH + 2.5), ylim=(-height, height))
    panel.set_xticks([0, _WIDTH], ["lower", "upper"])
    panel.spines[["top", "right"]].set_visible(False)


def _draw_arcs(panel: "Axes", before: "Diagram", after: "Diagram | None" = None) -> None:
    out, x, y = _out_of_kilter(before), _place(before), before.reduced
    points = {"in kilter": (x[~out], y[~out]), "out of kilter": (x[out], y[out])}
    if after is not None:
        points["after the phase"] = to_x, to_y = _place(after)[out], after.reduced[out]
        panel.plot([x[out], to_x], [y[out], to_y], color=style.VERMILION, linewidth=0.5, alpha=0.4)
    for name, (across, up) in points.items():
        panel.plot(across, up, linestyle="", markeredgewidth=0.6, label=name, **_LOOKS[name])
    ending = "infeasible" if after is None else f"{out.sum()} out"
    panel.set_title(f"phase {before.phase}: δ = {before.delta:.3g}, {ending}", fontsize=8)
