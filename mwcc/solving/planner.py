"""The planner: the only place that chooses a method, with `structure` and `fallbacks` to help.

`plans` is lazy. It yields the best plan, and works out a fallback only once that is asked for.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..engine import Settings, Solution
from ..model import InputError, LinearProgram, Network, Problem
from ..model.arrays import choice, is_room
from ..network.dense.density import is_dense
from .fallbacks import attempts, by_highs, ct, on_linked_network, then, with_backend
from .methods import (
    CUSTOM_RULE,
    GAINS_PS,
    HIGHS,
    LINKED_CT,
    LP_MMCC,
    NAMES,
    PUSH_RELABEL,
    RACE,
    Method,
    first_that_fits,
    not_a_network,
    rows_for,
    rows_named,
)
from .plan import Plan

FEW_ARCS = 8000
"""Up to here `ps` takes a few milliseconds, of which a race saves less than it costs to start."""
TEXTBOOK_NONZEROS = 1000
"""Below this, any method takes milliseconds, and `ct` has a trace of cycles to show for them."""


def plans(problem: Problem, method: Any, settings: Settings, start: Solution) -> Iterator[Plan]:
    """`method` and `settings` are the user's. Raises `InputError` if they do not go together."""
    if isinstance(problem, LinearProgram) and is_left_to_auto(problem, method, settings):
        if problem.A.nnz < TEXTBOOK_NONZEROS:
            return attempts(ct(settings))
        from .structure import by_structure

        return by_structure(problem, settings, start, lambda n: select(n, "auto", settings, start))
    row = select(problem, method, settings, start)
    if row is CUSTOM_RULE:
        settings = replace(settings, options={"rule": method})
    plan = Plan(row, with_backend(row, settings))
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


def _converted(problem: Problem, plan: Plan) -> Iterator[Plan]:
    """A network for a method of LPs, or an LP for a method of networks."""
    from ..reductions.arc_settings import arc_settings
    from ..reductions.as_lp import AsLinearProgram
    from ..reductions.presolve import Presolve
    from ..reductions.recognition import find_network

    if isinstance(problem, Network):
        as_lp = AsLinearProgram(problem)
        ways = _with_fallbacks(as_lp.problem, plan)
        return (replace(each, reductions=(as_lp, *each.reductions)) for each in ways)
    row, settings, presolved = plan.method, plan.settings, Presolve(problem)
    if (found := find_network(presolved)) is None:
        raise not_a_network(problem, row, settings.backend)
    on_arcs = arc_settings(presolved, found, settings) if row.weighted else settings
    on_network = Plan(row, on_arcs, (presolved, found))
    if row.name != LP_MMCC.name:
        return then(on_network, ct(replace(settings, options={})))
    options = {name: value for name, value in settings.options.items() if name != "fixing"}
    settings = replace(settings, backend="simplex", options=options)
    return then(on_network, Plan(first_that_fits(problem, "mmcc", [LP_MMCC], settings), settings))


def _with_fallbacks(problem: Problem, plan: Plan) -> Iterator[Plan]:
    if isinstance(problem, LinearProgram) and plan.method is HIGHS:
        return by_highs(problem, plan)
    if isinstance(problem, LinearProgram) and plan.method is LINKED_CT:
        from ..decomposition.detection import find_linked_network
        from ..decomposition.gains_detection import MOST_LINKS, find_linked_gains

        pure = find_linked_network(problem)
        assert pure is not None
        with_gains = len(pure.linking_rows) > MOST_LINKS and find_linked_gains(problem)
        return on_linked_network(problem, plan.settings, with_gains or pure)
    if isinstance(problem, LinearProgram) and plan.method is GAINS_PS:
        from ..reductions.gains import required_gains

        return then(replace(plan, reductions=required_gains(problem)), ct(plan.settings))
    return attempts(plan)
