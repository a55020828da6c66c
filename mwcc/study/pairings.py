"""Which of methods × backends × weights make sense on a problem, by the table of methods."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..model import InputError, Problem
from ..solving.methods import Method, select
from .inputs import Choice

UNIT = Choice("unit", "unit", "unit")


@dataclass(frozen=True)
class Pairing:
    """A method with the backend and the weights that it is run with."""

    method: Choice
    backend: str | None
    """The one that runs, be it the default."""
    weights: Choice | None
    """None for a method that takes none."""


def pairings(
    problem: Problem,
    methods: Sequence[Choice],
    backends: Sequence[str | None],
    weights: Sequence[Choice],
) -> list[Pairing]:
    """A method that takes none of the backends, or none of the weights, runs with its default.
    One that does not solve this kind of problem is left out."""
    found: dict[tuple, Pairing] = {}
    for method in methods:
        fitting = [each for each in backends if _row(problem, method, each, UNIT)] or [None]
        for backend in fitting:
            for weight in [w for w in weights if _row(problem, method, backend, w)] or [UNIT]:
                if row := _row(problem, method, backend, weight):
                    running = backend or next(iter(row.backends), None)
                    pairing = Pairing(method, running, weight if row.weighted else None)
                    found.setdefault((method.label, running, weight.identity), pairing)
    return list(found.values())


def refuse_unused(
    used: Sequence[Pairing],
    methods: Sequence[Choice],
    backends: Sequence[str | None],
    weights: Sequence[Choice],
) -> None:
    """A name that no run of the whole study uses is a mistake, not a pairing to skip."""
    for method in methods:
        if all(each.method is not method for each in used):
            raise InputError(f"method {method.label!r} solves none of these problems")
    among = f"none of {', '.join(method.label for method in methods)} on these problems"
    for backend in backends:
        if backend is not None and all(each.backend != backend for each in used):
            raise InputError(f"backend {backend!r} goes with {among}")
    identities = {UNIT.identity, *(each.weights.identity for each in used if each.weights)}
    for weight in weights:
        if weight.identity not in identities:
            raise InputError(f"weights {weight.label!r} go with {among}")


def _row(problem: Problem, method: Choice, backend: str | None, weights: Choice) -> Method | None:
    try:
        return select(problem, method.value, backend, weights.identity != UNIT.identity)
    except InputError:
        return None
