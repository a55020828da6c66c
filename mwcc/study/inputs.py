"""The problems, backends and weights of a study: checked, named, and ready to travel by value."""

import os
import pickle
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import cloudpickle
import numpy as np

from ..io import read
from ..model import InputError, LinearProgram, Problem, arrays
from ..model.arrays import Array
from ..model.extras import MissingExtraError
from ..model.wording import counted
from ..solving.arguments import start_of
from ..solving.methods import METHODS
from .identity import digest, rule_digests


@dataclass(frozen=True)
class PackedOracle:
    """The oracle of a column-generation problem."""

    pickled: bytes
    """Each solve gets its own copy, with any state anew."""
    identity: str


@dataclass(frozen=True, eq=False)
class Subject:
    """A problem under its name, or the reason why its file gave none."""

    name: str
    problem: Problem | None
    refusal: str = ""
    oracle: PackedOracle | None = None
    """With one, `problem` holds only the initial columns."""
    start: Array | None = None
    """The user's point, which need not be feasible."""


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
        sources = [problems] if _has_oracle(problems) else listed("problems", problems)
        names = [
            os.fspath(source) if isinstance(source, str | os.PathLike) else f"problem {number}"
            for number, source in enumerate(sources, 1)
        ]
        short = [os.path.basename(name) or name for name in names]
        names = [a if short.count(a) == 1 else b for a, b in zip(short, names, strict=True)]
    if not sources:
        raise InputError("problems is empty")
    for source in sources:
        if not (isinstance(source, str | os.PathLike | Problem) or _has_oracle(source)):
            raise InputError(
                "a problem is a path, a LinearProgram or a Network, or for column generation a "
                f"pair of a LinearProgram and its oracle, not {_kind(source)}"
            )
    return dict(zip(distinct(names), sources, strict=True))


def load(name: str, source: Any, reading: Mapping[str, Any]) -> Subject:
    if isinstance(source, Problem):
        return Subject(name, source)
    if _has_oracle(source):
        master, oracle = source
        pickled = packed(f"the oracle of {name}", oracle)
        return Subject(name, master, oracle=PackedOracle(pickled, rule_digests(oracle, pickled)[0]))
    try:
        return Subject(name, read(source, **reading))
    except (InputError, MissingExtraError, OSError, MemoryError) as error:
        return Subject(name, None, str(error) or "out of memory")


def start_points(start: Any, problems: int) -> list[Any]:
    """One for each problem, not yet checked against it."""
    if start is None:
        return [None] * problems
    is_list = isinstance(start, list | tuple) or (isinstance(start, np.ndarray) and start.ndim > 0)
    if not is_list or len(start) != problems:
        given = f"has {counted(len(start), 'item')}" if is_list else f"is a {_kind(start)}"
        raise InputError(
            "start must be a list with a point, a result or None for each problem, "
            f"but it {given} for {counted(problems, 'problem')}"
        )
    return list(start)


def started_at(subject: Subject, start: Any) -> Subject:
    """Of a result only the point counts: its duals and basis would help some methods alone."""
    if subject.problem is None:
        return subject
    try:
        return replace(subject, start=start_of(subject.problem, start).x)
    except InputError as error:
        raise InputError(f"on {subject.name}: {error}") from None


def packed(what: str, value: Any) -> bytes:
    # Unlike pickle, cloudpickle can send a lambda, or a function of a script or a notebook.
    try:
        return cloudpickle.dumps(value)
    except (pickle.PicklingError, TypeError, ValueError) as error:
        raise InputError(f"{what} cannot be sent to another process: {error}") from None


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


def _has_oracle(source: Any) -> bool:
    """Whether `source` is a column-generation problem: a master and its oracle."""
    is_pair = isinstance(source, tuple) and len(source) == 2
    return is_pair and isinstance(source[0], LinearProgram) and callable(source[1])


def _kind(value: Any) -> str:
    if isinstance(value, tuple) and len(value) == 2:
        return f"({_kind(value[0])}, {_kind(value[1])})"
    return type(value).__name__
