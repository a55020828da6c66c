"""Minimum mean cycle-canceling on networks.

Idea: find the residual cycle of least mean cost μ, and send as much flow round it as it can take.
Invariant: the flow is feasible and μ never decreases. The flow is optimal once μ ≥ 0.
Cost: with equal weights, O(nm min(log(nC), m log n)) cancellations, each priced in O(nm) by Karp's
algorithm or, mostly much sooner, by Howard's.
Source: Goldberg and Tarjan (1987).
"""

from typing import Any

from ...engine import Request
from ...model import Network
from ..conversion.in_integers import InIntegers
from .zero_priced import build_zero_priced


def build(problem: Network, request: Request, *, zero_priced: Any = "none") -> InIntegers:
    return build_zero_priced(problem, request, zero_priced)
