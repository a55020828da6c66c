"""What is tried after a plan that fails.

No fallback loosens the checker, and each is counted in a statistic of `FALLBACKS`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from ..engine import Settings
from ..model import LinearProgram
from .methods import CUSTOM_RULE, FINISH, LINKED_CT, LINKED_GAINS_CT, LP_CT, Method
from .plan import Plan, Start

FALLBACKS = (
    "handovers",  # another method went on from the point, even if it only supplied the proof
    "finishing_cycles",  # the minimum mean cycles that it cancelled
    "retries",  # the same method began again, with other settings
    "narrowed_weights",  # pricing went on with other weights than the user's
    "crossover_cycles",  # single cycles in place of a `blend`
    "crossovers",  # pricings of `ct` that interior point could not finish alone
    "single_cycles",  # phases of the published `ct` whose master failed
    "repairs",  # `ct` went on from the answer of `highs`
    "fallback_cycles",  # the pricing LP found a cycle where a user's rule offered none
)
"""The statistics which show that a result is not the work of the named method alone."""


def fallbacks_used(statistics: Mapping[str, float]) -> dict[str, int]:
    """The counts of `FALLBACKS` that are not zero."""
    return {name: int(statistics[name]) for name in FALLBACKS if statistics.get(name)}


def attempts(plan: Plan) -> Iterator[Plan]:
    """With the shortcuts, then without them, and then from no start and without scaling."""
    yield from _finished(with_shortcuts(plan))
    again = replace(plan, counts_as="retries")
    yield from _finished(again)
    yield from _finished(replace(_changed(again, scale=False), start=Start.COLD))


def before(plan: Plan, fallbacks: Iterator[Plan]) -> Iterator[Plan]:
    yield plan
    yield replace(next(fallbacks), counts_as="handovers")
    yield from fallbacks


def _finished(plan: Plan) -> Iterator[Plan]:
    """Usually the pricing LP only has to supply better duals."""
    yield plan
    if plan.method.needs_finish:
        finish = replace(_changed(plan, options={}), method=FINISH, start=Start.AFTER_A_POINT)
        yield replace(finish, counts_as="handovers", assists=True)


def then(plan: Plan, fallback: Plan) -> Iterator[Plan]:
    """Rescaling rounds, so the checker may reject in the LP what is right in its network."""
    yield with_shortcuts(plan)
    yield replace(plan, counts_as="retries")
    yield from attempts(replace(fallback, counts_as="handovers"))


def on_linked_network(
    lp: LinearProgram, settings: Settings, network: Any, reductions: tuple[Any, ...] = ()
) -> Iterator[Plan]:
    from ..decomposition.gains_detection import LinkedGains
    from ..lp.form.equality import has_big_bounds

    row = LINKED_GAINS_CT if isinstance(network, LinkedGains) else LINKED_CT
    plan = Plan(row, with_backend(row, settings), reductions, found=(network,))
    yield with_shortcuts(plan)
    if has_big_bounds(lp):
        yield replace(plan, counts_as="retries")
    yield from attempts(replace(ct(settings), counts_as="handovers"))


def by_highs(lp: LinearProgram, plan: Plan) -> Iterator[Plan]:
    """Another run of HiGHS costs far less than a repair by `ct`. Its presolve makes use of round
    numbers, so an LP that it can cope with is first left unscaled."""
    from ..lp.form.equality import has_big_bounds
    from ..lp.form.scaling import is_ordinary

    scale, again = not is_ordinary(lp), replace(plan, counts_as="retries")
    yield with_shortcuts(_changed(plan, scale=scale))
    if has_big_bounds(lp):
        yield _changed(again, scale=scale)
    yield _changed(again, scale=not scale)
    yield from attempts(replace(ct(plan.settings), counts_as="repairs", assists=True))


def ct(settings: Settings) -> Plan:
    return Plan(LP_CT, replace(settings, backend=LP_CT.backends[0]))


def with_backend(row: Method, settings: Settings) -> Settings:
    if settings.backend is None and row.backends:
        return replace(settings, backend=row.backends[0])
    return settings


def with_shortcuts(plan: Plan) -> Plan:
    """A user's pricing rule must see every bound."""
    return _changed(plan, drop_big_bounds=plan.method is not CUSTOM_RULE, working_set=True)


def _changed(plan: Plan, **settings: Any) -> Plan:
    return replace(plan, settings=replace(plan.settings, **settings))
