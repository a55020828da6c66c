"""Figures 11 to 13 of the 2017 paper: μ of each cancelled cycle, beside the true minimum mean."""

from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from matplotlib.figure import Figure

import mwcc
from mwcc.network.cancel_tighten.published import strategy
from mwcc.study.plots import style


class Cycles(NamedTuple):
    """A solve that was watched cycle by cycle."""

    result: mwcc.Result
    amount: np.ndarray
    """The flow sent round each cycle: the paper's ρ."""
    mean: np.ndarray
    """Its mean cost in the residual network."""
    minimum: np.ndarray
    """μ_G: the least mean of any residual cycle at that moment. Empty unless it was polled."""


def watched(network, method, *, poll=False, **options):
    """The published `ct` reports batches. With no budget for a batch, each is a single cycle."""
    tail, head = np.append(network.tail, network.head), np.append(network.head, network.tail)
    cost = np.append(network.cost, -network.cost)
    amount, mean, minimum = [], [], []

    def note(step):
        change = np.rint(step.step * step.direction)
        amount.append(np.abs(change).max())
        mean.append(network.cost @ change / np.abs(change).sum())
        if poll:
            x = step.x - change
            has_room = np.append(x < network.capacity, x > network.lower)
            minimum.append(mwcc.min_mean_cycle(tail[has_room], head[has_room], cost[has_room]).mean)

    with patch.object(strategy, "WORK", 0):
        result = mwcc.solve(network, method, callback=note, **options)
    assert result.status == "optimal" and len(amount) == result.iterations
    return Cycles(result, *map(np.array, (amount, mean, minimum)))


def draw(contracted, cancel_tighten, path):
    """The three figures side by side, the outer two on a logarithmic scale."""
    figure = Figure(figsize=(12, 3.8), layout="constrained")
    whole, zoom, phases = figure.subplots(1, 3)
    extended = ("$\\mu_{H:G}$, extended cycle", contracted.mean, style.VERMILION)
    lower = ("$\\mu_H$, contracted cycle", contracted.result.trace.mu, style.GREEN)
    _panel(whole, "Fig. 11: all free arcs hidden", contracted.minimum, extended, lower)
    _panel(zoom, "Fig. 12: around the largest fall of $\\mu_G$", contracted.minimum, extended)
    _zoom_in(zoom, contracted)
    cancelled = ("$\\mu_{CT}$, cancelled cycle", cancel_tighten.mean, style.VERMILION)
    bound = ("$-\\varepsilon$, the phase's bound", cancel_tighten.result.trace.mu, style.GREEN)
    _panel(
        phases, "Fig. 13: published Cancel-and-Tighten", cancel_tighten.minimum, cancelled, bound
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=90)


def _panel(ax, title, minimum, *others):
    for label, values, colour in others:
        ax.plot(values, ".", color=colour, markersize=2, label=label)
    ax.plot(minimum, color=style.BLUE, linewidth=1.2, label="$\\mu_G$, minimum mean")
    ax.set_yscale("symlog", linthresh=1)
    ax.set_ylim(top=0)
    ax.set_title(title, fontsize=10)
    style.frame(ax, "cycle", "mean cost")
    ax.legend(loc="upper left", edgecolor="none", fontsize=9, markerscale=3)


def _zoom_in(ax, cycles):
    """Shows a tenth of the solve, round the step at which μ_G falls by the largest factor."""
    minimum = cycles.minimum
    centre, reach = np.argmax(minimum[1:] / minimum[:-1]), len(minimum) // 20
    first, last = max(centre - reach, 0), min(centre + reach, len(minimum) - 1)
    low, high = minimum[first : last + 1].min(), cycles.mean[first : last + 1].max()
    margin = (high - low) / 20  # and more on top, for the legend
    ax.set(yscale="linear", xlim=(first, last), ylim=(low - margin, high + 6 * margin))
