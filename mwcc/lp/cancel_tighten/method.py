"""Cancel-and-Tighten for LPs: as Gauthier and Desrosiers (2021) propose it, or made fast."""

from ...engine import CycleCanceling, Request
from ...model import LinearProgram
from ...model.arrays import choice
from ..form.start import guided_start, starting_residual
from ..methods.finishing import WithFinish
from .priced import InteriorTightening, SimplexTightening
from .published import CombinedCycles
from .sifting import CancelAndTighten


def build(problem: LinearProgram, request: Request, *, variant: str = "fast") -> WithFinish:
    if choice("variant", variant, ("fast", "published")) == "published":
        return _published(problem, request)
    residual, sifted, guide = guided_start(problem, request)
    if request.backend == "ipm":
        return WithFinish(InteriorTightening(residual, sifted, guide), residual)
    if request.backend == "simplex":
        return WithFinish(SimplexTightening(residual, sifted, guide), residual)
    return WithFinish(CancelAndTighten(residual, sifted, guide), residual)


def _published(problem: LinearProgram, request: Request) -> WithFinish:
    """Its cycles always come from the pricing LP, so the default backend stands for `simplex`."""
    if request.backend == "master":
        request.backend = "simplex"
    residual = starting_residual(problem, request)
    pricing = CombinedCycles(residual, request.backend)
    return WithFinish(CycleCanceling(residual, pricing, request), residual)
