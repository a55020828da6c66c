"""`--paths`."""

import json

from ..corpus import ROOT
from .test_solve import REFINERY, solve

DISTRIBUTION = ROOT / "examples/distribution.min"


def test_the_paths_are_printed_from_the_largest_down():
    run = solve(DISTRIBUTION, "--paths")
    lines = [line for line in run.stdout.splitlines() if line.startswith("path of ")]
    amounts = [int(line.split()[2].rstrip(",")) for line in lines]
    assert run.exit_code == 0 and amounts and amounts == sorted(amounts, reverse=True)


def test_the_paths_in_json_add_up():
    answer = json.loads(solve(DISTRIBUTION, "--paths", "--json").stdout)
    total = [0] * len(answer["x"])
    for path in answer["paths"]:
        for arc, change in zip(path["columns"], path["change"], strict=True):
            total[arc] += change
    assert total == answer["x"]
    assert sum(path["cost"] for path in answer["paths"]) == answer["objective"]


def test_a_long_list_is_cut_short(tmp_path):
    path = tmp_path / "parallel.min"
    path.write_text("p min 2 30\nn 1 30\nn 2 -30\n" + "a 1 2 0 1 1\n" * 30)
    assert solve(path, "--paths").stdout.endswith("... and 5 more; --all shows them\n")
    assert solve(path, "--paths", "--all").stdout.count("path of 1, cost 1: 1 -> 2") == 30


def test_an_infeasible_network_has_paths_only_as_a_best_effort(tmp_path):
    path = tmp_path / "narrow.min"
    path.write_text("p min 2 1\nn 1 3\nn 2 -3\na 1 2 0 2 1\n")
    run = solve(path, "--paths")
    assert run.exit_code == 3 and "--paths needs a flow" in run.stderr
    assert "path of 2" in solve(path, "--paths", "--best-effort").stdout


def test_an_lp_is_refused():
    run = solve(REFINERY, "--paths")
    assert run.exit_code == 2 and "--paths needs a network" in run.stderr and not run.stdout
