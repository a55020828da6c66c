"""The problems, methods and weights of a study: checked, named, and ready to travel by value."""

import os
import pickle
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import cloudpickle

from ..io import read
from ..model import InputError, Problem, arrays
from ..solving.methods import METHODS, NAMES
from .identity import digest, rule_digests


@dataclass(frozen=True)
class Subject:
    """A problem under its name, or the reason why its file gave none."""

    name: str
    problem: Problem | None
    refusal: str = ""


@dataclass(frozen=True, eq=False)
class Choice:
    """One method or one choice of weights."""

    label: str
    value: Any
    identity: str
    pickled: bytes | None = None
    """A pricing rule, as it is sent to a worker."""
    former_identity: str | None = None
    """A pricing rule's identity in the studies of release 0.1.0."""


def named_sources(problems: Any) -> dict[str, Any]:
    """Each problem or path under a name of its own. Nothing is read yet."""
    if isinstance(problems, Mapping):
        names, sources = list(map(str, problems)), list(problems.values())
    else:
        sources = _listed("problems", problems)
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
    return dict(zip(_distinct(names), sources, strict=True))


def load(name: str, source: Any, reading: Mapping[str, Any]) -> Subject:
    if isinstance(source, Problem):
        return Subject(name, source)
    try:
        return Subject(name, read(source, **reading))
    except (InputError, OSError, MemoryError) as error:
        return Subject(name, None, str(error) or "out of memory")


def method_choices(methods: Any) -> list[Choice]:
    given: list[Any] = []
    for method in _listed("methods", methods):
        method = method if callable(method) else arrays.choice("method", method, NAMES)
        if method not in given:
            given.append(method)
    labels = [
        getattr(each, "__name__", "custom") if callable(each) else str(each) for each in given
    ]
    return [
        _rule(label, method) if callable(method) else Choice(label, method, method)
        for label, method in zip(_distinct(labels), given, strict=True)
    ]


def backend_choices(backends: Any) -> list[str | None]:
    """None stands for each method's default."""
    valid = list(dict.fromkeys(backend for method in METHODS for backend in method.backends))
    return [
        None if backend is None else arrays.choice("backend", backend, valid)
        for backend in _listed("backends", backends)
    ]


def weight_choices(weights: Any) -> list[Choice]:
    if isinstance(weights, Mapping):
        labels, given = _listed("weights", map(str, weights)), list(weights.values())
    else:
        given = _listed("weights", weights)
        given = [given] if isinstance(given[0], Real) else given
        labels = [each if isinstance(each, str) else "custom" for each in given]
    values = list(map(arrays.weights, given))
    return [
        Choice(label, value, value if isinstance(value, str) else digest(value))
        for label, value in zip(_distinct(labels), values, strict=True)
    ]


def _rule(label: str, rule: Any) -> Choice:
    # Unlike pickle, cloudpickle can send a lambda, or a function of a script or a notebook.
    try:
        pickled = cloudpickle.dumps(rule)
    except (pickle.PicklingError, TypeError, ValueError) as error:
        raise InputError(f"rule {label!r} cannot be sent to another process: {error}") from None
    identity, former_identity = rule_digests(rule, pickled)
    return Choice(label, rule, identity, pickled, former_identity)


def _listed(name: str, values: Any) -> list[Any]:
    """One value stands for a list of it."""
    is_single = isinstance(values, str) or not isinstance(values, Iterable)
    listed = [values] if is_single else list(values)
    if not listed:
        raise InputError(f"{name} is empty")
    return listed


def _distinct(labels: Sequence[str]) -> list[str]:
    taken: dict[str, None] = {}
    for label in labels:
        candidate, number = label, 1
        while candidate in taken:
            number += 1
            candidate = f"{label} ({number})"
        taken[candidate] = None
    return list(taken)
