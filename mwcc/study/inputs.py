"""The problems, backends and weights of a study: checked, named, and ready to travel by value."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

from ..io import read
from ..model import InputError, Problem, arrays
from ..model.extras import MissingExtraError
from ..solving.methods import METHODS
from .identity import digest


@dataclass(frozen=True)
class Subject:
    """A problem under its name, or the reason why its file gave none."""

    name: str
    problem: Problem | None
    refusal: str = ""


@dataclass(frozen=True, eq=False)
class Weights:
    """A norm or an array, under its label."""

    label: str
    value: Any
    identity: str


def named_sources(problems: Any) -> dict[str, Any]:
    """Each problem or path under a name of its own. Nothing is read yet."""
    if isinstance(problems, Mapping):
        names, sources = list(map(str, problems)), list(problems.values())
    else:
        sources = listed("problems", problems)
        names = [
            os.fspath(source) if isinstance(source, str | os.PathLike) else f"problem {number}"
            for number, source in enumerate(sources, 1)
        ]
        short = [os.path.basename(name) or name for name in names]
        names = [a if short.count(a) == 1 else b for a, b in zip(short, names, strict=True)]
    if not sources:
        raise InputError("problems is empty")
    for source in sources:
        if not isinstance(source, str | os.PathLike | Problem):
            kind = type(source).__name__
            raise InputError(f"a problem is a path, a LinearProgram or a Network, not {kind}")
    return dict(zip(distinct(names), sources, strict=True))


def load(name: str, source: Any, reading: Mapping[str, Any]) -> Subject:
    if isinstance(source, Problem):
        return Subject(name, source)
    try:
        return Subject(name, read(source, **reading))
    except (InputError, MissingExtraError, OSError, MemoryError) as error:
        return Subject(name, None, str(error) or "out of memory")


def backend_choices(backends: Any) -> list[str | None]:
    """None stands for each method's default."""
    valid = list(dict.fromkeys(backend for method in METHODS for backend in method.backends))
    return [
        None if backend is None else arrays.choice("backend", backend, valid)
        for backend in listed("backends", backends)
    ]


def weight_choices(weights: Any) -> list[Weights]:
    if isinstance(weights, Mapping):
        labels, given = listed("weights", map(str, weights)), list(weights.values())
    else:
        given = listed("weights", weights)
        given = [given] if isinstance(given[0], Real) else given
        labels = [each if isinstance(each, str) else "custom" for each in given]
    values = list(map(arrays.weights, given))
    return [
        Weights(label, value, value if isinstance(value, str) else digest(value))
        for label, value in zip(distinct(labels), values, strict=True)
    ]


def listed(name: str, values: Any) -> list[Any]:
    """One value stands for a list of it."""
    is_single = isinstance(values, str) or not isinstance(values, Iterable)
    items = [values] if is_single else list(values)
    if not items:
        raise InputError(f"{name} is empty")
    return items


def distinct(labels: Sequence[str]) -> list[str]:
    """A label that has come before gets a number."""
    taken: dict[str, None] = {}
    for label in labels:
        candidate, number = label, 1
        while candidate in taken:
            number += 1
            candidate = f"{label} ({number})"
        taken[candidate] = None
    return list(taken)
