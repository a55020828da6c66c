"""A small network with its flow, or with a cycle to cancel."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ...model import InputError, Network, Result, Status, arrays
from ...model.arrays import Array, Floats
from ...model.extras import require
from . import layout, style
from .layout import NODE_RADIUS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_NODES, MOST_ARCS = 50, 150
"""A larger network is too crowded to read, and slow to lay out."""
_MOST_LABELS = 60
"""With more arcs to label than this, labels would overlap, so only the cycle's are drawn."""
_LABEL_PLACES = np.array([0.5, 0.4, 0.6, 0.3, 0.7, 0.2])
"""How far along its arc a label may sit, best first."""
_NEGLIGIBLE = 1e-9
"""Beside the largest entry of a direction, less than this is not part of the cycle."""

_LOOKS: dict[str, dict[str, Any]] = {
    "arc": {"color": style.GREY},
    "no flow": {"color": "#B9C0C7"},
    "flow": {"color": style.SKY},
    "at capacity": {"color": "#00466E"},
    "cycle raises": {"color": style.VERMILION},
    "cycle lowers": {"color": style.VERMILION, "linestyle": (0, (2, 1))},
}
_SUPPLY, _DEMAND = "#FBE3B0", "#BFE8DB"


def fits(problem: object) -> bool:
    if not isinstance(problem, Network):
        return False
    return 0 < problem.shape[0] <= MOST_NODES and problem.shape[1] <= MOST_ARCS


def network(
    problem: Network,
    flow: Result | ArrayLike | None = None,
    ax: "Axes | None" = None,
    *,
    cycle: ArrayLike | None = None,
    positions: ArrayLike | None = None,
) -> "Axes":
    """Draw a network. Arcs are labelled with their flow and capacity, or else with their cost.

    Args:
        flow: An amount for each arc, or a result. An unbounded result shows its ray as a cycle.
        cycle: A change for each arc, such as a step's `direction`.
        positions: A point (x, y) for each node, instead of the automatic layout.
    """
    if not fits(problem):
        raise InputError(
            f"a network is drawn with 1 to {MOST_NODES} nodes and at most {MOST_ARCS} arcs, "
            f"not {problem!r}"
        )
    if isinstance(flow, Result):
        if cycle is None and flow.status == Status.UNBOUNDED:
            cycle = flow.ray
        flow = flow.x
    nodes, arcs = problem.shape
    x = None if flow is None else arrays.finite_vector("flow", flow, arcs, "arc")
    change = arrays.finite_vector("cycle", 0 if cycle is None else cycle, arcs, "arc")
    points = layout.spread(
        layout.place(problem) if positions is None else _checked(positions, nodes)
    )
    curves, kinds = layout.route(problem, points), _kinds(problem, x, change)

    ax = style.axis(ax)
    ax.set_axis_off()
    ax.set_aspect("equal")
    shares = np.zeros(arcs) if x is None else np.abs(x) / (arrays.largest(x) or 1)
    for curve, kind, share in zip(curves, kinds, shares, strict=True):
        _draw_arc(ax, curve, kind, max(1 + 3 * share, 2.5 * kind.startswith("cycle")))
    _draw_nodes(ax, problem, points)
    _label_arcs(ax, curves, _labels(problem, x, kinds), points)
    _add_legend(ax, problem, kinds, "cost" if x is None else "flow/capacity")
    ax.margins(0.04)
    return ax


def _checked(positions: Any, nodes: int) -> Floats:
    points = arrays.numbers("positions", positions).astype(float)
    if points.shape != (nodes, 2) or not np.isfinite(points).all():
        raise InputError(f"positions must be {nodes} finite points (x, y): one per node")
    if len(np.unique(points, axis=0)) < nodes:
        raise InputError("positions puts two nodes in the same place")
    return points


def _kinds(problem: Network, x: Array | None, change: Array) -> list[str]:
    negligible = _NEGLIGIBLE * arrays.largest(change)
    tests = {"cycle raises": change > negligible, "cycle lowers": change < -negligible}
    if x is not None:
        tests |= {"no flow": x == 0, "at capacity": x >= problem.capacity}
    return np.select(list(tests.values()), list(tests), "arc" if x is None else "flow").tolist()


def _labels(problem: Network, x: Array | None, kinds: list[str]) -> dict[int, str]:
    """In a crowd, only the cycle's arcs keep their labels."""
    labelled = [arc for arc, kind in enumerate(kinds) if kind != "no flow"]
    if len(labelled) > _MOST_LABELS:
        labelled = [arc for arc in labelled if kinds[arc].startswith("cycle")]
    if x is None:
        return {arc: _number(problem.cost[arc]) for arc in labelled}
    return {arc: f"{_number(x[arc])}/{_number(problem.capacity[arc])}" for arc in labelled}


def _number(value: float) -> str:
    return "∞" if value == np.inf else f"{value + 0:.5g}".replace("-", "−")


def _draw_arc(ax: "Axes", curve: Floats, kind: str, width: float) -> None:
    """The shaft stops just inside the head, so that a wide one does not blunt the tip."""
    tip, length = curve[-1], NODE_RADIUS * (0.45 + 0.08 * width)
    clear = np.flatnonzero(np.linalg.norm(curve - tip, axis=1) > length)
    shaft = curve[: min(clear.max(initial=0) + 2, len(curve) - 1)]
    back = (shaft[-1] - tip) * length / np.linalg.norm(shaft[-1] - tip)
    aside = 0.42 * np.array([-back[1], back[0]])
    look, layer = _LOOKS[kind], 1 + list(_LOOKS).index(kind) / 10
    ax.plot(*shaft.T, linewidth=width, solid_capstyle="butt", zorder=layer, **look)
    head = np.array([tip, tip + back + aside, tip + back - aside])
    ax.fill(*head.T, color=look["color"], linewidth=0, zorder=layer)


def _draw_nodes(ax: "Axes", problem: Network, points: Floats) -> None:
    circle = require("matplotlib.patches", "plot").Circle
    for node, (point, supply) in enumerate(zip(points, problem.supply, strict=True)):
        fill = _SUPPLY if supply > 0 else _DEMAND if supply < 0 else "white"
        ax.add_patch(circle(point, NODE_RADIUS, facecolor=fill, edgecolor=style.INK, zorder=2))
        name = style.plain(problem.labels.row_name(node), longest=12)
        text = f"{name}\n{'+' * int(supply > 0)}{_number(supply)}" if supply else name
        size = 7 if len(points) <= 25 and len(name) <= 6 else 6
        ax.text(point[0], point[1], text, ha="center", va="center", fontsize=size, zorder=4)


def _label_arcs(ax: "Axes", curves: list[Floats], labels: dict[int, str], nodes: Floats) -> None:
    """Each label goes where its arc is furthest from nodes, other labels and other arcs."""
    taken, wide = nodes, np.array([0.55, 1])
    box = {"facecolor": "white", "edgecolor": "none", "boxstyle": "round,pad=0.12", "alpha": 0.92}
    for arc, text in labels.items():
        others = np.vstack([nodes, *curves[:arc], *curves[arc + 1 :]])
        spots = curves[arc][(len(curves[arc]) * _LABEL_PLACES).astype(int)]
        room = [
            4 * layout.clearance(spot[None] * wide, taken * wide, 1.8 * NODE_RADIUS)
            + layout.clearance(spot[None] * wide, others * wide, 0.7 * NODE_RADIUS)
            for spot in spots
        ]
        spot = spots[np.argmax(room)]
        taken = np.vstack([taken, spot])
        ax.text(spot[0], spot[1], text, ha="center", va="center", fontsize=7.5, bbox=box, zorder=3)


def _add_legend(ax: "Axes", problem: Network, kinds: list[str], labelled: str) -> None:
    names = [kind for kind in _LOOKS if kind in kinds]
    lines = [ax.plot([], [], linewidth=2.5, **_LOOKS[kind])[0] for kind in names]
    for name, fill, sign in (("supply", _SUPPLY, 1), ("demand", _DEMAND, -1)):
        if (sign * problem.supply > 0).any():
            lines += ax.plot([], [], "o", color=fill, markeredgecolor=style.INK, markersize=10)
            names.append(name)
    placement = style.below(ax, 0) | {"ncols": 3, "fontsize": 9}
    style.legend(ax, lines, names, title=f"Arcs show {labelled}", title_fontsize=9, **placement)
