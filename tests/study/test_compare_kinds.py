"""`mwcc.compare` on LPs and networks together."""

import mwcc
from tests.problems import paper_lp

from .test_compare import CUBE, FLOW, columns


def test_a_method_skips_the_kind_of_problem_that_it_does_not_solve():
    rows = mwcc.compare({"lp": paper_lp(), "network": FLOW}, ["ce", "ips"], reference=False)
    assert columns(rows, "problem", "method", "backend", "status") == [
        ("lp", "ips", "simplex", "optimal"),
        ("network", "ce", "howard", "optimal"),
        ("network", "ips", "howard", "optimal"),
    ]
    assert [row["objective"] for row in rows[1:]] == [7, 7]


def test_the_methods_for_networks_run_on_an_lp_that_is_one():
    rows = mwcc.compare(FLOW.to_lp(), ["ce", "dmcf"], reference=False)
    assert columns(rows, "method", "objective") == [("ce", 7), ("dmcf", 7)]


def test_the_network_simplex_runs_once_and_without_weights():
    rows = mwcc.compare(FLOW, ["ce", "ps"], weights=["unit", "l1"], reference=False)
    runs = columns(rows, "method", "weights", "objective")
    assert runs[:3] == [("ce", "unit", 7), ("ce", "l1", 7), ("ps", None, 7)]
    assert runs[3:] == [("ps", "l1", 7)]  # the LP's simplex, which does take weights


def test_auto_chooses_as_it_does_in_a_solve_from_a_start():
    large = mwcc.families.grid_network(60, 60).to_lp()
    rows = mwcc.compare({"small": CUBE, "network": large}, "auto", reference=False)
    assert columns(rows, "status", "backend") == [("optimal", "master"), ("optimal", None)]
    assert rows[1]["inner_iterations"] is None  # HiGHS had no part in it
