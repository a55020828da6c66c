"""The Improved Primal Simplex on a network: every tree of free arcs contracted to its root."""

from typing import Any

from ...engine import Request
from ...model import Network
from ..conversion.in_integers import InIntegers
from .zero_priced import build_member


def build(
    problem: Network, request: Request, *, zero_priced: Any = "all", compatible_first: bool = True
) -> InIntegers:
    return build_member(problem, request, zero_priced, compatible_first=compatible_first)
