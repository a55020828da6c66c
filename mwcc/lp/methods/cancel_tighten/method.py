"""Cancel-and-Tighten for LPs: as Gauthier and Desrosiers (2021) propose it, or made fast."""

from dataclasses import replace

from ....engine import Context, CycleCanceling, Settings, Solution, Strategy
from ....model import LinearProgram
from ....model.arrays import choice
from ...start.feasible import crash_start, starting_residual
from .priced import InteriorTightening, SimplexTightening
from .published import CombinedCycles
from .sifting import CancelAndTighten


def build(
    problem: LinearProgram,
    start: Solution,
    settings: Settings,
    context: Context,
    *,
    variant: str = "fast",
) -> Strategy:
    if choice("variant", variant, ("fast", "published")) == "published":
        return _published(problem, start, settings, context)
    residual, sifted, crash = crash_start(problem, start, settings, context)
    if settings.backend == "ipm":
        return InteriorTightening(residual, sifted, crash)
    if settings.backend == "simplex":
        return SimplexTightening(residual, sifted, crash)
    return CancelAndTighten(residual, sifted, crash)


def _published(
    problem: LinearProgram, start: Solution, settings: Settings, context: Context
) -> Strategy:
    """Its cycles always come from the pricing LP, so the default backend stands for `simplex`."""
    if settings.backend == "master":
        settings = replace(settings, backend="simplex")
        context.ran.backend = settings.backend
    residual = starting_residual(problem, start, settings, context)
    pricing = CombinedCycles(residual, settings.backend)
    return CycleCanceling(residual, pricing, context)
