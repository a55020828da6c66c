"""Cancel-and-Tighten (Goldberg and Tarjan, 1987, Section 4): as published, or made fast."""

from ...engine import Request, Strategy
from ...model import InputError, Network
from ...model.arrays import choice, count
from ..conversion.in_integers import Rounds
from ..core.flow import Flow
from .published.strategy import PublishedCancelAndTighten
from .scaling.strategy import FastCancelAndTighten


def build(
    problem: Network, request: Request, *, variant: str = "fast", exact_every: int | None = None
) -> Rounds:
    choice("variant", variant, ("fast", "published", "dynamic_trees"))
    if exact_every is not None:
        count("exact_every", exact_every, least=1)
        if variant == "fast":
            raise InputError("exact_every goes with the variants 'published' and 'dynamic_trees'")

    def begin(flow: Flow) -> Strategy:
        if variant == "fast":
            return FastCancelAndTighten(flow, request)
        return PublishedCancelAndTighten(
            flow, request, dynamic_trees=variant == "dynamic_trees", exact_every=exact_every
        )

    return Rounds(problem, request, begin)
