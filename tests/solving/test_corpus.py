"""The quick share of the public problems. `make bench` runs the rest."""

import pytest

import mwcc
from mwcc.solving.fallbacks import fallbacks_used

from .. import corpus

pytestmark = pytest.mark.filterwarnings("ignore::mwcc.InputWarning")


def assert_solved(entry, *arguments, **options):
    problem = entry.read()
    result = mwcc.solve(problem, *arguments, **options)
    assert entry.matches(result), (result.status, result.objective, result.message)
    assert mwcc.verify(problem, result)
    return result


@corpus.each(corpus.entries("netlib", "small") + corpus.named("agg3", "modszk1"))
def test_mmcc_by_simplex(entry):
    assert_solved(entry, "mmcc", backend="simplex")


@corpus.each(corpus.named("afiro", "adlittle", "blend", "boeing2", "recipe", "scagr7", "tuff"))
def test_mmcc_by_interior_point(entry):
    assert_solved(entry, "mmcc", backend="ipm")


@corpus.each(corpus.entries("dimacs", "small"))
@pytest.mark.parametrize("backend", ["karp", "howard"])
def test_mmcc_on_networks(entry, backend):
    assert_solved(entry, "mmcc", backend=backend)


@corpus.each([entry for entry in corpus.entries("infeasible") if entry.name != "gosh"])
def test_infeasible_lps_are_proved_so(entry):
    assert_solved(entry, "mmcc")


@corpus.each(corpus.entries("netlib", "small"))
@pytest.mark.parametrize("method", ["ps", "ips", "lfa", "ct"])
def test_the_other_rules_need_no_help(entry, method):
    assert fallbacks_used(assert_solved(entry, method).statistics) == {}


@corpus.each(corpus.entries("dimacs"))
def test_the_fast_network_methods(entry):
    network = entry.read()
    for method in ("ct", "ps", "auto"):
        result = mwcc.solve(network, method)
        assert type(result.objective) is int and entry.matches(result), method
        assert mwcc.verify(network, result)


@corpus.each(
    corpus.entries("netlib", "small", "medium")
    + corpus.named("air03", "mod010", "sppnw42", "fit2d", "perold")
)
def test_auto_on_lps(entry):
    assert_solved(entry)


@corpus.each(corpus.named("afiro", "agg", "boeing2", "degen2", "israel", "scsd1", "share1b"))
@pytest.mark.parametrize("backend", ["simplex", "ipm"])
def test_tightening_by_the_pricing_lp(entry, backend):
    assert_solved(entry, "ct", backend=backend)
