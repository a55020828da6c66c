"""The one loop, its protocols, settings, limits and trace. It knows neither LPs nor networks."""

from ..model import Solution
from .bounding import WithBound
from .canceling import Cycle, CycleCanceling, Pricing, Residual
from .context import Builder, Context
from .limits import Limits
from .protocol import Move, Stop, Strategy
from .recorder import Recorder, Step
from .settings import Settings
