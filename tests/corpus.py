"""The public problems in the folder that MWCC_DATA names, with their known answers."""

import csv
import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pytest

import mwcc

ROOT = Path(__file__).parent.parent
DATA = Path(os.environ["MWCC_DATA"]).resolve() if os.environ.get("MWCC_DATA") else None
REASON = "MWCC_DATA does not name the folder of public problems"
needs_data = pytest.mark.skipif(DATA is None, reason=REASON)


@dataclass(frozen=True)
class Entry:
    file: str
    status: str
    objective: str
    origin: str
    set: str

    @property
    def path(self):
        return DATA / self.file

    @property
    def name(self):
        return self.path.name.removesuffix(".gz").removesuffix(".mps")

    def read(self):
        return mwcc.read(self.path, relax=True)

    def matches(self, result):
        """Whether `result` has the known status and objective: exactly, if it is an integer."""
        if result.status != self.status or self.status != "optimal":
            return result.status == self.status
        if isinstance(result.objective, int):
            return result.objective == int(self.objective)
        expected = float(self.objective)
        return abs(result.objective - expected) <= 1e-8 * (abs(expected) or 1.0)


@cache
def _all():
    if DATA is None:
        return []
    with open(DATA / "expected.csv", newline="") as lines:
        return [Entry(**row) for row in csv.DictReader(lines)]


def entries(folder, *sets):
    """The entries of `folder` that are in any of `sets`; all of them if no set is named."""
    return [e for e in _all() if e.file.startswith(f"{folder}/") and (not sets or e.set in sets)]


def named(*names):
    return [entry for entry in _all() if entry.name in names]


def each(chosen):
    """Parametrise a test over `entry`, or skip it with the reason if there is no data."""
    cases = [pytest.param(entry, id=entry.name) for entry in chosen]
    return pytest.mark.parametrize("entry", cases or [pytest.param(None, marks=needs_data)])
