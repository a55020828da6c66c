"""Digests that tell whether a saved run is the one being asked for.

Saved studies hold these digests: a change here makes every one of them start again.
"""

import hashlib
import inspect
import json
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from ..model import Network, Problem
from ..model.arrays import Array, largest
from .fingerprint import fingerprint


def digest(*parts: Any) -> str:
    """Of arrays, bytes and JSON values; the same on every platform."""
    total = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            kind = "f" if part.dtype.kind == "f" else "i"
            part = kind.encode() + part.astype(f"<{kind}8").tobytes()
        data = part if isinstance(part, bytes) else json.dumps(part).encode()
        total.update(hashlib.sha256(data).digest())
    return total.hexdigest()[:32]


def problem_digest(problem: Problem) -> str:
    """Of the numbers alone, so that a file may be renamed, compressed or commented."""
    if isinstance(problem, Network):
        arcs = (problem.tail, problem.head, problem.cost, problem.lower, problem.capacity)
        numbers = (*arcs, problem.supply, *(problem.integer_data or ()))
    else:
        matrix = (problem.A.indptr, problem.A.indices, problem.A.data)
        bounds = (problem.row_lower, problem.row_upper, problem.lower, problem.upper)
        numbers = (problem.c, *matrix, *bounds)
    return digest(isinstance(problem, Network), problem.maximize, problem.offset, *numbers)


def point_digest(x: Array) -> str:
    """The same for whole numbers, whether they are given as integers or as floats."""
    is_exact_as_floats = x.dtype.kind == "f" or largest(x) < 2**53
    return digest(x.astype(float) + 0.0 if is_exact_as_floats else x.tolist())


def rule_digests(rule: Callable[..., Any], pickled: bytes) -> tuple[str, str]:
    """The digest of a rule or an oracle, and the one under which release 0.1.0 saved its runs.

    An importable rule is known by its name only, so its module's source counts too.
    """
    source = ""
    module = inspect.getmodule(getattr(rule, "func", rule))
    if module is not None and module.__name__ != "__main__":
        with suppress(OSError, TypeError):
            source = inspect.getsource(module)
    return digest(fingerprint(rule), source), digest(pickled, source)
