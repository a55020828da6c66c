"""The public files: against their known answers, and against HiGHS's own reader."""

import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import mwcc
from tests import corpus

from .samples import contents, read_by_highs

pytestmark = pytest.mark.filterwarnings("ignore::mwcc.InputWarning")

HIGHS_DIFFERS = {
    "formats/glpk_plan.mps": "it refuses blank continuation names",
    "formats/glpk_alloy.mps": "it refuses $ comments",
    "formats/highs_silly-names.mps": "it takes columns for section headers",
    "infeasible/greenbea.mps.gz": "it merges two sets of bounds",
}
DIALECTS = [entry for entry in corpus.entries("formats") if entry.status != "refused"]
REFUSED = [entry for entry in corpus.entries("formats") if entry.status == "refused"]
LPS = [e for folder in ("netlib", "infeasible", "degenerate") for e in corpus.entries(folder)]


@corpus.each(DIALECTS + [entry for entry in LPS if entry.file in HIGHS_DIFFERS])
def test_dialect_has_its_known_answer(entry):
    lp = entry.read()
    rows = LinearConstraint(lp.A.copy(), lp.row_lower, lp.row_upper)
    answer = milp(lp.c.copy(), constraints=rows, bounds=Bounds(lp.lower, lp.upper))
    assert {0: "optimal", 2: "infeasible", 3: "unbounded"}[answer.status] == entry.status
    if entry.status == "optimal":
        assert answer.fun + lp.offset == pytest.approx(float(entry.objective), rel=1e-9)


@corpus.each(REFUSED)
def test_refusal_names_its_cause(entry):
    with pytest.raises(mwcc.InputError, match=r", line \d+: ") as refusal:
        entry.read()
    assert all(cause in str(refusal.value) for cause in entry.origin.split(" and "))


@corpus.each([entry for entry in LPS + DIALECTS if entry.file not in HIGHS_DIFFERS])
def test_agrees_exactly_with_highs(entry):
    assert contents(entry.read()) == contents(read_by_highs(entry.path))


@corpus.each(corpus.entries("dimacs"))
def test_network_has_the_declared_size_and_integer_costs(entry):
    header = next(line for line in entry.path.read_text().splitlines() if line.startswith("p"))
    _, kind, nodes, arcs = header.split()
    network = entry.read()
    assert network.shape == (int(nodes), int(arcs) + (kind == "max"))
    assert network.cost.dtype.kind == "i"
