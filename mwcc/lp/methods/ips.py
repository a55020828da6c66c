"""The Improved Primal Simplex: all free variables priced at zero, so each step follows an edge."""

from typing import Any

from ...engine import CycleCanceling, Request
from ...model import LinearProgram
from .zero_priced import build_zero_priced


def build(
    problem: LinearProgram,
    request: Request,
    *,
    zero_priced: Any = "all",
    compatible_first: bool = True,
) -> CycleCanceling:
    return build_zero_priced(problem, request, zero_priced, compatible_first=compatible_first)
