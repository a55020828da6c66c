"""The one loop, its protocols, limits and trace. It knows neither LPs nor networks."""

from .bounding import WithBound
from .canceling import Cycle, CycleCanceling, Pricing, Residual
from .handover import WithHandOver
from .limits import Limits
from .loop import run
from .protocol import Move, Stop, Strategy, Verdict
from .recorder import Recorder, Step
from .request import Attempt, Request

__all__ = [
    "Attempt",
    "Cycle",
    "CycleCanceling",
    "Limits",
    "Move",
    "Pricing",
    "Recorder",
    "Request",
    "Residual",
    "Step",
    "Stop",
    "Strategy",
    "Verdict",
    "WithBound",
    "WithHandOver",
    "run",
]
