"""Recognises a network with gains: an LP with at most two entries a column. It stays an LP."""

from typing import Any

import numpy as np

from ..model import InputError, LinearProgram
from .numbers import described
from .presolve import Presolve
from .recognition import presolve_rounds
from .reduction import Unchanged


def find_gains(presolved: Presolve) -> Unchanged | None:
    if presolved.longest_column > 2:
        return None
    lp = presolved.problem
    return Unchanged(lp, lp, described(lp, "a network with gains"))


def required_gains(lp: LinearProgram) -> tuple[Any, ...]:
    """The reductions that show `lp` to be a network with gains."""
    for rounds in presolve_rounds(lp):
        if found := find_gains(rounds[-1]):
            return (*rounds, found)
    longest = int(np.diff(next(presolve_rounds(lp))[-1].problem.A.indptr).argmax())
    raise InputError(
        "backend 'network' of method 'ps' needs at most two entries a column, but "
        f"{lp.labels.place(1, longest)} has more; leave the backend out"
    )
