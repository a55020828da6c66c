"""Cancel-and-Tighten (Goldberg and Tarjan, 1987, Section 4): as published, or made fast."""

from ...engine import Context, Settings, Solution
from ...model import InputError, Network
from ...model.arrays import choice, count, flag
from ..conversion.in_integers import InIntegers
from ..core.flow import Flow, FlowMethod
from .published.strategy import PublishedCancelAndTighten
from .scaling.strategy import ScalingCancelAndTighten


def build(
    problem: Network,
    start: Solution,
    settings: Settings,
    context: Context,
    *,
    variant: str = "fast",
    exact_every: int | None = None,
    fixing: bool = False,
) -> InIntegers:
    choice("variant", variant, ("fast", "published", "dynamic_trees"))
    if exact_every is not None:
        count("exact_every", exact_every, least=1)
        if variant == "fast":
            raise InputError("exact_every goes with the variants 'published' and 'dynamic_trees'")
    if flag("fixing", fixing) and variant == "fast":
        raise InputError("fixing goes with the variants 'published' and 'dynamic_trees'")

    def begin(flow: Flow) -> FlowMethod:
        if variant == "fast":
            return ScalingCancelAndTighten(flow, context)
        trees = variant == "dynamic_trees"
        return PublishedCancelAndTighten(
            flow, context, dynamic_trees=trees, exact_every=exact_every, fixing=fixing
        )

    return InIntegers(problem, start, context, begin)
