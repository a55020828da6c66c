"""Minimum mean cycle-canceling for LPs, as in Gauthier and Desrosiers (2021)."""

from ..engine import CycleCanceling, Request
from ..model import InputError, LinearProgram
from ..model.arrays import flag
from .pricing import CyclePricing
from .start import starting_residual


def build(problem: LinearProgram, request: Request, *, blend: bool = False) -> CycleCanceling:
    if flag("blend", blend) and request.backend != "ipm":
        raise InputError("blend needs the backend 'ipm': simplex always finds a single cycle")
    residual = starting_residual(problem, request)
    pricing = CyclePricing(residual, request.backend, blend=blend)
    return CycleCanceling(residual, pricing, request, count_phases=True)
