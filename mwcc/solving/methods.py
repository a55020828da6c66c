"""The table of methods. A new one is a file with a `build` function and a row here.

`build(problem, request, **options)` returns a strategy at a feasible start. Its keyword-only
parameters are the method's options. Modules load on first use, so an LP never imports numba.
"""

import inspect
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from typing import Any

from ..engine import Strategy
from ..model import InputError, Network, Problem
from ..model.arrays import choice
from ..network.dense.density import is_dense

ADVICE = {
    "fixing": "Variable fixing needs Δ, and Δ is known only on networks: choose 'mmcc' with the "
    "backend karp or howard, or 'ct' on a network with variant='published'"
}
"""For an option that was given to a method without it."""


@cache
def _module(name: str) -> Any:
    return import_module(f"..{name}", __package__)


@dataclass(frozen=True)
class Method:
    """A row of the table: a name, the module that builds it, and what it takes."""

    name: str
    module: str
    backends: tuple[str, ...] = ()
    """The first is the default."""
    weighted: bool = True
    """Whether it takes weights other than `unit`."""

    @property
    def needs_lp(self) -> bool:
        return self.module.startswith(("lp.", "structure.linked."))

    @property
    def build(self) -> Callable[..., Strategy]:
        return _module(self.module).build

    def options(self) -> list[str]:
        """The names of the keyword options that `build` takes."""
        parameters = inspect.signature(self.build).parameters.values()
        return [each.name for each in parameters if each.kind is each.KEYWORD_ONLY]

    def require_options(self, names: Iterable[str]) -> None:
        for name in names:
            if self.module in BY_ROOM.values():
                raise InputError(f"the weights 'room' go with no option, but {name!r} is given")
            if name not in self.options():
                valid = ", ".join(self.options()) or "none"
                advice = f". {ADVICE[name]}" if name in ADVICE else ""
                raise InputError(
                    f"method {self.name!r} has no option {name!r}; it has: {valid}{advice}"
                )


METHODS = (
    Method("mmcc", "network.contraction.mmcc", ("karp", "howard")),
    Method("mmcc", "lp.methods.mmcc", ("ipm", "simplex")),
    Method("ct", "network.cancel_tighten.method", weighted=False),
    Method("ct", "lp.cancel_tighten.method", ("master", "simplex", "ipm")),
    Method("ct", "structure.linked.method", ("network",), weighted=False),
    Method("ps", "network.dense.method", weighted=False),
    Method("dmcf", "network.dmcf.method", weighted=False),
    Method("ips", "network.contraction.ips", ("howard", "karp")),
    Method("ips", "lp.methods.ips", ("simplex", "ipm")),
    Method("ps", "lp.methods.ps"),
    Method("lfa", "lp.methods.lfa", ("simplex", "ipm")),
    Method("ce", "network.contraction.ce", ("howard", "karp")),
    Method("highs", "lp.highs.method", ("choose", "simplex", "ipm"), weighted=False),
)
RACE = Method("race", "network.auto", weighted=False)
CHOICE = Method("auto", "solving.auto", weighted=False)
"""For an LP, once it has been read."""
ON_ITS_NETWORK = Method("mmcc", "structure.pure.mmcc", ("karp", "howard"))
"""For an LP that is a network."""
BY_ROOM = {
    "network.contraction.mmcc": "network.contraction.room",
    "lp.methods.mmcc": "lp.methods.room",
    "structure.pure.mmcc": "structure.pure.room",
}
"""The module that takes the place of each one of `mmcc` when the weights are `room`."""
FEW_ARCS = 4000
"""Up to here `ps` takes milliseconds, and a race is not worth compiling a second method."""
CUSTOM_RULE = Method("custom", "lp.methods.custom", ("simplex", "ipm"))
NAMES = (*dict.fromkeys(method.name for method in METHODS), "auto")


def select(
    problem: Problem,
    name: Any,
    backend: str | None,
    weighted: bool,
    *,
    options: Collection[str] = (),
    warm: bool = False,
    left_alone: bool = False,
) -> Method:
    """The row that serves `problem`. A network falls to an LP's row if it has none of its own.

    A solve is `left_alone` if it has no callback or iteration limit.
    """
    is_network = isinstance(problem, Network)
    kind = "a network" if is_network else "an LP"
    usable = _usable(is_network)
    if callable(name):
        rows, name = [CUSTOM_RULE], CUSTOM_RULE.name
    elif choice("method", name, NAMES) == "auto":
        if is_network and options:
            rows = _with_options(options)
        else:
            rows = _preferred(is_network, _preferences(problem, warm, left_alone))
    elif not is_network and name == ON_ITS_NETWORK.name and backend in ON_ITS_NETWORK.backends:
        _module(ON_ITS_NETWORK.module).required_network(problem, backend)
        return ON_ITS_NETWORK
    else:
        rows = [method for method in usable if method.name == name]
    if not rows:
        valid = ", ".join(dict.fromkeys([*(method.name for method in usable), "auto"]))
        raise InputError(f"method {name!r} does not solve {kind}; choose from {valid}")
    paired = [method for method in rows if backend is None or backend in method.backends]
    if not paired:
        valid = ", ".join(dict.fromkeys(each for method in rows for each in method.backends))
        advice = f"choose from {valid}" if valid else "it takes no backend"
        raise InputError(
            f"backend {backend!r} does not go with method {name!r} on {kind}; {advice}"
        )
    for method in paired:
        if method.weighted or not weighted:
            return method
    if any(method.weighted and method.name == name for method in rows):
        raise InputError(f"backend {backend!r} of method {name!r} takes no weights")
    valid = ", ".join(dict.fromkeys(method.name for method in usable if method.weighted))
    raise InputError(f"method {name!r} takes no weights on {kind}; those that do are {valid}")


def is_left_to_auto(
    problem: Problem, name: Any, backend: str | None, weighted: bool, has_options: bool
) -> bool:
    """Whether `auto` may put another method in the place of `select`'s, once it has read the LP."""
    is_auto = isinstance(name, str) and name == "auto"
    is_open = backend is None and not (weighted or has_options)
    return is_auto and is_open and not isinstance(problem, Network)


def select_by_room(problem: Problem, name: Any, backend: str | None) -> Method:
    """The row that serves `problem` with the weights `room`, which only `mmcc` renews."""
    if callable(name) or choice("method", name, NAMES) not in ("mmcc", "auto"):
        refuser = "a pricing rule of your own" if callable(name) else f"method {name!r}"
        raise InputError(f"{refuser} does not take the weights 'room'; only 'mmcc' does")
    row = select(problem, "mmcc", backend, weighted=True)
    return replace(row, module=BY_ROOM[row.module])


@cache
def _usable(is_network: bool) -> list[Method]:
    return [method for method in METHODS if is_network or method.needs_lp]


@cache
def _preferred(is_network: bool, names: tuple[str, ...]) -> list[Method]:
    """The rows with these names in their order, those for networks first."""
    rows = [row for name in names for row in (*_usable(is_network), RACE) if row.name == name]
    return sorted(rows, key=lambda row: row.needs_lp)


def _with_options(options: Collection[str]) -> list[Method]:
    """What `auto` runs on a network of any size: first the rows that have all these options."""
    rows = _preferred(True, ("ct", "mmcc"))
    return sorted(rows, key=lambda row: not set(options) <= set(row.options()))


def _preferences(problem: Problem, warm: bool, left_alone: bool) -> tuple[str, ...]:
    """What `auto` runs: the first of these that takes the given backend and weights."""
    if not isinstance(problem, Network):
        return ("ct",)
    if problem.shape[1] <= FEW_ARCS or is_dense(problem):
        return ("ps", "mmcc")
    if left_alone:
        return (RACE.name, "mmcc")
    return ("ps" if warm else "ct", "mmcc")
