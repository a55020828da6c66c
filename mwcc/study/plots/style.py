"""What the pictures share: axes, colours, and names that stay plain text."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ...model import InputError
from ...model.extras import require
from ...model.wording import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
)
INK, GREY, PALE = "#222222", "#8A929B", "#EDF1F5"
_DASHES = ("-", (0, (5, 2)), (0, (1, 1.2)), (0, (5, 1.5, 1, 1.5)), (0, (2.5, 2.5)))
_MARKERS = "os^Dv"
_LONGEST_NAME = 40
"""Characters of a name in a picture: longer ones would crowd out the data."""


def axis(ax: "Axes | None", *, solid: bool = False) -> Any:
    """The given axis, or one in a new pyplot figure. A `solid` axis has three dimensions."""
    if ax is None:
        figure = require("matplotlib.pyplot", "plot").figure(layout="constrained")
        return figure.add_subplot(projection="3d" if solid else None)
    if not isinstance(ax, require("matplotlib.axes", "plot").Axes):
        raise InputError(f"ax must be a matplotlib axis, not {ax!r}")
    if solid != (ax.name == "3d"):
        raise InputError(
            f'this picture needs an axis {"with" if solid else "without"} projection="3d"'
        )
    return ax


def series(index: int) -> dict[str, Any]:
    """The look of a picture's `index`th line. Dashes keep lines apart where they coincide."""
    return {
        "color": COLOURS[index % len(COLOURS)],
        "linestyle": _DASHES[index % len(_DASHES)],
        "marker": _MARKERS[index % len(_MARKERS)],
        "markersize": 4.5,
        "linewidth": 2,
    }


def plain(name: object, longest: int = _LONGEST_NAME) -> str:
    """`name`, shortened, in a form that matplotlib shows as it is and that SVG can hold."""
    text = printable(str(name))
    if len(text) > longest:
        text = text[: longest - 1] + "…"
    return text.replace("$", r"\$")


def legend(ax: "Axes", lines: Sequence[Any], names: Sequence[str], **placement: Any) -> None:
    """Names are set afterwards, because matplotlib may drop one that starts with `_`."""
    if lines:
        box = ax.legend(lines, ["name"] * len(lines), edgecolor="none", handlelength=3, **placement)
        for text, name in zip(box.get_texts(), names, strict=True):
            text.set_text(name)


def below(ax: "Axes", inches: float) -> dict[str, Any]:
    """The placement of a legend this far under the axis, where it can hide nothing."""
    transforms = require("matplotlib.transforms", "plot")
    lowered = transforms.offset_copy(ax.transAxes, ax.figure, y=-inches)
    return {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": lowered}


def frame(ax: "Axes", xlabel: str, ylabel: str) -> None:
    ax.set(xlabel=xlabel, ylabel=ylabel, axisbelow=True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color="#DDE2E7", linewidth=0.6)


def notice(ax: "Axes", text: str) -> None:
    """Says why there is nothing to see."""
    ax.text(0.5, 0.5, text, transform=ax.transAxes, ha="center", va="center", color=INK)
    ax.set(xticks=[], yticks=[])
