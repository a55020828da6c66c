"""Minimum mean cycle-canceling for LPs (Gauthier and Desrosiers, 2021): nothing priced at zero."""

from typing import Any

from ...engine import CycleCanceling, Request
from ...model import LinearProgram
from .zero_priced import build_zero_priced


def build(
    problem: LinearProgram,
    request: Request,
    *,
    blend: bool = False,
    partial: bool = False,
    zero_priced: Any = "none",
) -> CycleCanceling:
    return build_zero_priced(problem, request, zero_priced, blend=blend, partial=partial)
