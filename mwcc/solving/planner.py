"""The planner: the only place that chooses a method, and what is tried if that fails.

`plans` is lazy. It yields the best plan, and works out a fallback only once that is asked for.
No fallback loosens the checker, and each is counted in a statistic of `FALLBACKS`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..engine import Settings, Solution
from ..model import InputError, LinearProgram, Network, Problem
from ..model.arrays import choice, is_room
from ..network.dense.density import is_dense
from .methods import (
    CUSTOM_RULE,
    FINISH,
    GAINS_PS,
    HIGHS,
    LINKED_CT,
    LINKED_GAINS_CT,
    LP_CT,
    LP_MMCC,
    NAMES,
    PUSH_RELABEL,
    RACE,
    Method,
    first_that_fits,
    rows_for,
    rows_named,
)
from .plan import Plan, Start

FEW_ARCS = 8000
"""Up to here `ps` takes a few milliseconds, of which a race saves less than it costs to start."""
TEXTBOOK_NONZEROS = 1000
"""Below this, any method takes milliseconds, and `ct` has a trace of cycles to show for them."""
BOUNDED_COLUMNS_FOR_HIGHS = 1.5
"""With so many for each row of a tall LP's dual, dual simplex saves pivots by flipping them."""
BOUNDED_COLUMNS_FOR_CT = 60
"""With so many for each row, `ct` fixes enough of them to beat that."""
COLUMNS_FOR_CT = 20
"""The same for columns with one bound, as in a minimax fit. Few of them ever leave it."""
LONG_COLUMN = 20
"""Variables with so many entries, on average, are no arcs, even beside linking rows."""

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


def plans(problem: Problem, method: Any, settings: Settings, start: Solution) -> Iterator[Plan]:
    """`method` and `settings` are the user's. Raises `InputError` if they do not go together."""
    if isinstance(problem, LinearProgram) and is_left_to_auto(problem, method, settings):
        return _by_structure(problem, settings, start)
    row = select(problem, method, settings, start)
    if row is CUSTOM_RULE:
        settings = replace(settings, options={"rule": method})
    plan = Plan(row, _with_backend(row, settings))
    if not isinstance(problem, row.solves):
        return _converted(problem, plan)
    return _with_fallbacks(problem, plan)


def is_left_to_auto(problem: Problem, method: Any, settings: Settings) -> bool:
    """Whether `auto` picks the method by the structure of an LP."""
    is_open = settings.backend is None and not (settings.is_weighted or settings.options)
    return _is_auto(method) and is_open and isinstance(problem, LinearProgram)


def select(problem: Problem, method: Any, settings: Settings, start: Solution) -> Method:
    """The row of the table that the user's choices lead to."""
    if is_room(settings.weights):
        method = _by_room(method, settings)
    if _is_auto(method):
        rows = _preferred(problem, settings, start)
    else:
        rows = rows_for(problem, method, settings.backend)
    row = first_that_fits(problem, "custom" if callable(method) else method, rows, settings)
    row.require_options(settings.options)
    return row


def _is_auto(method: Any) -> bool:
    return isinstance(method, str) and method == "auto"


def _by_room(method: Any, settings: Settings) -> str:
    """Only `mmcc` renews its weights at every step."""
    if callable(method) or choice("method", method, NAMES) not in ("mmcc", "auto"):
        refuser = "a pricing rule of your own" if callable(method) else f"method {method!r}"
        raise InputError(f"{refuser} does not take the weights 'room'; only 'mmcc' does")
    for name in settings.options:
        raise InputError(f"the weights 'room' go with no option, but {name!r} is given")
    return "mmcc"


def _preferred(problem: Problem, settings: Settings, start: Solution) -> list[Method]:
    """`auto` runs the first of these that takes the given backend and weights."""
    if isinstance(problem, LinearProgram):
        return rows_named(problem, "ct")
    if settings.options:
        rows = rows_named(problem, "ct", "mmcc")
        return sorted(rows, key=lambda row: not set(settings.options) <= set(row.options()))
    if problem.is_max_flow and not settings.observed:
        return [PUSH_RELABEL, *rows_named(problem, "mmcc")]
    if problem.shape[1] <= FEW_ARCS or is_dense(problem):
        return rows_named(problem, "ps", "mmcc")
    if not settings.observed:
        return [RACE, *rows_named(problem, "mmcc")]
    return rows_named(problem, "ct" if start.duals is None else "ps", "mmcc")


def _by_structure(lp: LinearProgram, settings: Settings, start: Solution) -> Iterator[Plan]:
    """`auto` on an LP."""
    from ..reductions.tall import through_tall_dual

    if lp.A.nnz < TEXTBOOK_NONZEROS:
        return _attempts(_ct(settings))
    tall = None if _must_stay_feasible(settings, start) else through_tall_dual(lp)
    on_dual = _on_tall_dual(tall, settings) if tall else None
    may_be_network = not (tall and _rules_out_a_network(tall[-1].problem))
    if may_be_network and (on_network := by_its_network(lp, settings, start)):
        return on_network
    if on_dual:
        return _before(on_dual, _as_it_is(lp, settings, start))
    return _as_it_is(lp, settings, start)


def _as_it_is(lp: LinearProgram, settings: Settings, start: Solution) -> Iterator[Plan]:
    from ..lp.methods.cancel_tighten.forecast import is_likely_faster

    if _must_stay_feasible(settings, start) or is_likely_faster(lp):
        return _attempts(_ct(settings))
    return _by_highs(lp, Plan(HIGHS, _with_backend(HIGHS, settings)))


def _on_tall_dual(reductions: tuple[Any, ...], settings: Settings) -> Plan | None:
    """The plan for the dual that `reductions` end in, if its shape pays."""
    dual = reductions[-1].problem
    rows, columns = dual.shape
    bounded = np.count_nonzero(np.isfinite(dual.upper - dual.lower))
    is_bounded = 2 * bounded > columns
    if columns >= rows * (BOUNDED_COLUMNS_FOR_CT if is_bounded else COLUMNS_FOR_CT):
        return _with_shortcuts(replace(_ct(settings), reductions=reductions))
    if bounded >= rows * BOUNDED_COLUMNS_FOR_HIGHS:
        return next(_by_highs(dual, Plan(HIGHS, _with_backend(HIGHS, settings), reductions)))
    return None


def _rules_out_a_network(dual: LinearProgram) -> bool:
    """Whether an LP with this `dual` is tall, with long rows and columns of real variables."""
    rows, columns = dual.shape
    return columns > rows and dual.A.nnz > max(2 * columns, LONG_COLUMN * rows)


def _before(plan: Plan, fallbacks: Iterator[Plan]) -> Iterator[Plan]:
    yield plan
    yield replace(next(fallbacks), counts_as="handovers")
    yield from fallbacks


def by_its_network(lp: LinearProgram, settings: Settings, start: Solution) -> Iterator[Plan] | None:
    """The plans that use the network in `lp`, if there is one worth using."""
    from ..decomposition.forecast import LEAST_NONZEROS, promising_network
    from ..reductions.gains import find_gains
    from ..reductions.recognition import find_dual_network, find_network, presolve_rounds

    tried = []
    for rounds in presolve_rounds(lp):
        tried.append(rounds)
        for find in (find_network, find_dual_network, find_gains):
            found = find(rounds[-1])
            if found and not (found.swaps_primal_and_dual and _must_stay_feasible(settings, start)):
                return _then(_on_reduced((*rounds, found), settings, start), _ct(settings))
    if lp.A.nnz >= LEAST_NONZEROS:
        for rounds in reversed(tried):
            if linked := promising_network(rounds[-1].problem):
                return _on_linked_network(lp, settings, linked, rounds)
    return None


def _must_stay_feasible(settings: Settings, start: Solution) -> bool:
    """A callback, an iteration limit or a start asks for feasible steps."""
    return settings.observed or start.x is not None


def _on_reduced(reductions: tuple[Any, ...], settings: Settings, start: Solution) -> Plan:
    """A reduction ends in a network, or else in an LP with two entries a column."""
    problem = reductions[-1].problem
    row = select(problem, "auto", settings, start) if isinstance(problem, Network) else GAINS_PS
    return Plan(row, _with_backend(row, settings), reductions)


def _converted(problem: Problem, plan: Plan) -> Iterator[Plan]:
    """A network for a method of LPs, or an LP for `mmcc` with the backend `karp` or `howard`."""
    from ..reductions.arc_settings import arc_settings, required_network
    from ..reductions.as_lp import AsLinearProgram
    from ..reductions.presolve import Presolve

    if isinstance(problem, Network):
        as_lp = AsLinearProgram(problem)
        ways = _with_fallbacks(as_lp.problem, plan)
        return (replace(each, reductions=(as_lp, *each.reductions)) for each in ways)
    settings, presolved = plan.settings, Presolve(problem)
    found = required_network(presolved, settings.backend)
    on_network = Plan(plan.method, arc_settings(presolved, found, settings), (presolved, found))
    options = {name: value for name, value in settings.options.items() if name != "fixing"}
    settings = replace(settings, backend="simplex", options=options)
    return _then(on_network, Plan(first_that_fits(problem, "mmcc", [LP_MMCC], settings), settings))


def _with_fallbacks(problem: Problem, plan: Plan) -> Iterator[Plan]:
    if isinstance(problem, LinearProgram) and plan.method is HIGHS:
        return _by_highs(problem, plan)
    if isinstance(problem, LinearProgram) and plan.method is LINKED_CT:
        from ..decomposition.detection import find_linked_network
        from ..decomposition.gains_detection import MOST_LINKS, find_linked_gains

        pure = find_linked_network(problem)
        assert pure is not None
        with_gains = len(pure.linking_rows) > MOST_LINKS and find_linked_gains(problem)
        return _on_linked_network(problem, plan.settings, with_gains or pure)
    if isinstance(problem, LinearProgram) and plan.method is GAINS_PS:
        from ..reductions.gains import required_gains

        return _then(replace(plan, reductions=required_gains(problem)), _ct(plan.settings))
    return _attempts(plan)


def _attempts(plan: Plan) -> Iterator[Plan]:
    """With the shortcuts, then without them, and then from no start and without scaling."""
    yield from _finished(_with_shortcuts(plan))
    again = replace(plan, counts_as="retries")
    yield from _finished(again)
    yield from _finished(replace(_changed(again, scale=False), start=Start.COLD))


def _finished(plan: Plan) -> Iterator[Plan]:
    """Usually the pricing LP only has to supply better duals."""
    yield plan
    if plan.method.needs_finish:
        finish = replace(_changed(plan, options={}), method=FINISH, start=Start.AFTER_A_POINT)
        yield replace(finish, counts_as="handovers", assists=True)


def _then(plan: Plan, fallback: Plan) -> Iterator[Plan]:
    """Rescaling rounds, so the checker may reject in the LP what is right in its network."""
    yield _with_shortcuts(plan)
    yield replace(plan, counts_as="retries")
    yield from _attempts(replace(fallback, counts_as="handovers"))


def _on_linked_network(
    lp: LinearProgram, settings: Settings, network: Any, reductions: tuple[Any, ...] = ()
) -> Iterator[Plan]:
    from ..decomposition.gains_detection import LinkedGains
    from ..lp.form.equality import has_big_bounds

    row = LINKED_GAINS_CT if isinstance(network, LinkedGains) else LINKED_CT
    plan = Plan(row, _with_backend(row, settings), reductions, found=(network,))
    yield _with_shortcuts(plan)
    if has_big_bounds(lp):
        yield replace(plan, counts_as="retries")
    yield from _attempts(replace(_ct(settings), counts_as="handovers"))


def _by_highs(lp: LinearProgram, plan: Plan) -> Iterator[Plan]:
    """Another run of HiGHS costs far less than a repair by `ct`. Its presolve makes use of round
    numbers, so an LP that it can cope with is first left unscaled."""
    from ..lp.form.equality import has_big_bounds
    from ..lp.form.scaling import is_ordinary

    scale, again = not is_ordinary(lp), replace(plan, counts_as="retries")
    yield _with_shortcuts(_changed(plan, scale=scale))
    if has_big_bounds(lp):
        yield _changed(again, scale=scale)
    yield _changed(again, scale=not scale)
    yield from _attempts(replace(_ct(plan.settings), counts_as="repairs", assists=True))


def _ct(settings: Settings) -> Plan:
    return Plan(LP_CT, replace(settings, backend=LP_CT.backends[0]))


def _with_backend(row: Method, settings: Settings) -> Settings:
    if settings.backend is None and row.backends:
        return replace(settings, backend=row.backends[0])
    return settings


def _with_shortcuts(plan: Plan) -> Plan:
    """A user's pricing rule must see every bound."""
    return _changed(plan, drop_big_bounds=plan.method is not CUSTOM_RULE, working_set=True)


def _changed(plan: Plan, **settings: Any) -> Plan:
    return replace(plan, settings=replace(plan.settings, **settings))
