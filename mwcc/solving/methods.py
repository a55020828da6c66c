"""The table of methods. A new one is a file with a `build` function and a row here.

`build(problem, start, settings, context, **options)` returns a strategy at a feasible start. Its
keyword-only parameters are the method's options. A module is loaded when its method first runs.
"""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from typing import Any

from ..engine import Settings, Strategy
from ..model import InputError, LinearProgram, Network, Problem
from ..model.arrays import choice, is_room

ADVICE = {
    "fixing": "Variable fixing needs Δ, and Δ is known only on networks: choose 'mmcc' with the "
    "backend karp or howard, or 'ct' on a network with variant='published'"
}
"""For an option that was given to a method without it."""


@dataclass(frozen=True)
class Method:
    """A row of the table: a name, the module that builds it, and what it accepts."""

    name: str
    module: str
    solves: type
    backends: tuple[str, ...] = ()
    """The first is the default."""
    weighted: bool = True
    """Whether it takes weights other than `unit`."""
    by_room: str | None = None
    """The module that takes its place with the weights `room`."""
    recognises: bool = False
    """Whether it also takes an LP that is a network. If its name has a row for LPs too, then its
    backend must be asked for."""
    needs_finish: bool = False
    """Whether minimum mean cycles go on from its point, if it cannot prove its answer."""

    @property
    def build(self) -> Callable[..., Strategy]:
        return _module(self.module).build

    def options(self) -> list[str]:
        """The names of the keyword options that `build` takes."""
        parameters = inspect.signature(self.build).parameters.values()
        return [each.name for each in parameters if each.kind is each.KEYWORD_ONLY]

    def require_options(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self.options():
                valid = ", ".join(self.options()) or "none"
                advice = f". {ADVICE[name]}" if name in ADVICE else ""
                raise InputError(
                    f"method {self.name!r} has no option {name!r}; it has: {valid}{advice}"
                )


LP = LinearProgram
NETWORK_MMCC = Method(
    "mmcc",
    "network.contraction.mmcc",
    Network,
    ("karp", "howard"),
    by_room="network.contraction.room",
    recognises=True,
)
LP_MMCC = Method("mmcc", "lp.methods.mmcc", LP, ("ipm", "simplex"), by_room="lp.methods.room")
LP_CT = Method(
    "ct", "lp.methods.cancel_tighten.method", LP, ("master", "simplex", "ipm"), needs_finish=True
)
LINKED_CT = Method("ct", "decomposition.method", LP, ("network",), weighted=False)
LINKED_GAINS_CT = replace(LINKED_CT, module="decomposition.gains")
GAINS_PS = Method("ps", "lp.methods.gains.method", LP, ("network",), weighted=False)
HIGHS = Method("highs", "lp.methods.highs.method", LP, ("choose", "simplex", "ipm"), weighted=False)
METHODS = (
    NETWORK_MMCC,
    LP_MMCC,
    Method("ct", "network.cancel_tighten.method", Network, weighted=False),
    LP_CT,
    LINKED_CT,
    Method("ps", "network.dense.method", Network, weighted=False),
    Method("dmcf", "network.dmcf.method", Network, weighted=False, recognises=True),
    Method("ips", "network.contraction.ips", Network, ("howard", "karp")),
    Method("ips", "lp.methods.ips", LP, ("simplex", "ipm")),
    Method("ps", "lp.methods.ps", LP, needs_finish=True),
    GAINS_PS,
    Method("lfa", "lp.methods.lfa", LP, ("simplex", "ipm"), needs_finish=True),
    Method("ce", "network.contraction.ce", Network, ("howard", "karp"), recognises=True),
    HIGHS,
)
NAMES = (*dict.fromkeys(method.name for method in METHODS), "auto")

# These are not asked for by name.
RACE = Method("ct", "network.race", Network, weighted=False)
PUSH_RELABEL = Method("push_relabel", "network.max_flow.method", Network, weighted=False)
FINISH = Method("mmcc", "lp.methods.finishing", LP, ("simplex",))
CUSTOM_RULE = Method("custom", "lp.methods.custom", LP, ("simplex", "ipm"))


def rows_named(problem: Problem, *names: str) -> list[Method]:
    """Those that take `problem`, in the order of `names`, but those for networks first."""
    return _rows_named(isinstance(problem, Network), names)


def rows_for(problem: Problem, method: Any, backend: str | None) -> list[Method]:
    """The rows of the method that the user asked for, by name or as a pricing rule."""
    if callable(method):
        return [CUSTOM_RULE]
    name = choice("method", method, NAMES)
    recognising = [row for row in METHODS if row.name == name and row.recognises]
    by_backend = [row for row in recognising if backend in row.backends]
    return by_backend or rows_named(problem, name) or recognising


def not_a_network(lp: LinearProgram, row: Method, backend: str | None) -> InputError:
    """The refusal of `lp` by a `row` that would take it if it were a network."""
    cause = "an LP that is not a network: no scaling leaves each column at most one +1 and one -1"
    if for_lps := rows_named(lp, row.name):
        valid = ", ".join(for_lps[0].backends)
        refusal = f"backend {backend!r} does not go with method {row.name!r} on"
    else:
        valid = ", ".join([*_names(rows_named(lp, *NAMES)), "auto"])
        refusal = f"method {row.name!r} does not solve"
    return InputError(f"{refusal} {cause}; choose from {valid}")


def first_that_fits(problem: Problem, name: str, rows: list[Method], settings: Settings) -> Method:
    """The first of `rows` that takes the backend and the weights. `name` is for a refusal."""
    backend = settings.backend
    paired = [row for row in rows if backend is None or backend in row.backends]
    if not paired:
        valid = ", ".join(dict.fromkeys(each for row in rows for each in row.backends))
        advice = f"choose from {valid}" if valid else "it takes no backend"
        raise InputError(
            f"backend {backend!r} does not go with method {name!r} on {_kind(problem)}; {advice}"
        )
    for row in paired:
        if is_room(settings.weights) and row.by_room:
            return replace(row, module=row.by_room, needs_finish=row.solves is LP)
        if row.weighted or not settings.is_weighted:
            return row
    if any(row.weighted and row.name == name for row in rows):
        raise InputError(f"backend {backend!r} of method {name!r} takes no weights")
    valid = ", ".join(_names(row for row in rows_named(problem, *NAMES) if row.weighted))
    raise InputError(
        f"method {name!r} takes no weights on {_kind(problem)}; those that do are {valid}"
    )


@cache
def _module(name: str) -> Any:
    return import_module(f"..{name}", __package__)


@cache
def _rows_named(is_network: bool, names: tuple[str, ...]) -> list[Method]:
    usable = [row for row in METHODS if is_network or row.solves is LP]
    rows = [row for name in names for row in usable if row.name == name]
    return sorted(rows, key=lambda row: row.solves is LP)


def _names(rows: Iterable[Method]) -> list[str]:
    found = {row.name for row in rows}
    return [name for name in NAMES if name in found]


def _kind(problem: Problem) -> str:
    return "a network" if isinstance(problem, Network) else "an LP"
