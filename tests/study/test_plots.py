"""The pictures: what is drawn, what is refused, and the files."""

import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from typer.testing import CliRunner

import mwcc
from mwcc import plots
from mwcc.cli.app import app
from mwcc.model import Trace
from mwcc.study.plots import layout, polytope
from mwcc.study.plots.region import region
from tests.problems import inf, paper_lp, ring_network

EXAMPLES = Path(__file__).parents[2] / "examples"
LP = mwcc.LinearProgram


def axis(projection=None):
    return Figure().add_subplot(projection=projection)


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def traced(objective, mu, phase, phases):
    columns = {"iteration": np.arange(len(mu)) + 1, "objective": objective, "mu": mu}
    trace = Trace(columns | {"phase": phase})
    return mwcc.Result(status=mwcc.Status.OPTIMAL, objective=1, trace=trace, phases=phases)


def test_gap_and_mu_with_phases_and_missing_entries():
    result = traced([9, 5, 2, 1], [-8, np.nan, -2, -1], [0, 1, 1, 2], 3)
    ax = axis()
    assert plots.gap(result, ax) is ax
    assert ax.lines[0].get_ydata().tolist() == [8, 4, 1, 0]
    assert [(band.get_x(), band.get_width()) for band in ax.patches] == [(1.5, 2)]
    assert plots.mu(result, axis()).lines[0].get_xydata().tolist() == [[1, 8], [3, 2], [4, 1]]


def test_traces_with_little_to_show():
    result = traced([2, 1], [np.nan, np.nan], [0, 0], None)
    assert not plots.gap(result, axis()).patches
    assert plots.mu(result, axis()).texts[0].get_text() == "not recorded"
    result.status = mwcc.Status.LIMIT
    assert plots.gap(result, axis()).get_ylabel() == "objective"


def test_profile_counts_failures_and_gaps_as_unsolved():
    runs = [("p", "a", "optimal", 0), ("p", "_b", "optimal", 4), ("q", "a", "limit", 1)]
    runs += [("q", "_b", "infeasible", 7), ("r", "a", "optimal", None), ("s", "a", "optimal", 3)]
    keys = ("problem", "method", "status", "iterations")
    rows = [dict(zip(keys, run, strict=True)) for run in runs]
    ax = plots.performance_profile(rows, axis(), measure="iterations")
    assert legend(ax) == ["a", "_b"]
    assert ax.lines[0].get_ydata().tolist() == [0.5, 0.5]
    assert ax.lines[1].get_xydata()[:2].tolist() == [[1, 0.25], [4, 0.5]]


@pytest.mark.parametrize(
    ("lp", "corners"),
    [
        (LP([1, 1], [[1, 1e-6]], -inf, 1), [(0, 0), (1, 0), (0, 1e6)]),
        (LP([1, 1], [[1, 1]], -inf, 1, upper=1e30), [(0, 0), (1, 0), (0, 1)]),
        (LP([1, 1], [[1, 1]], 2, 2), [(2, 0), (0, 2)]),
        (LP([1, 1], [[1, 1]], -2, -1), []),
        (LP([1] * 3, [[1, 1, 1]], -inf, 1), [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]),
        (LP([1] * 3, [[1, 1, 1]], 1, 1), [(1, 0, 0), (0, 1, 0), (0, 0, 1)]),
        (LP([1] * 3, [[1, 1, 1], [1, -1, 0]], [2, 0], [2, 0]), [(1, 1, 0), (0, 0, 2)]),
        (LP([1] * 3, None, [], [], 4, 4), [(4, 4, 4)]),
    ],
)
def test_the_region_has_the_right_corners(lp, corners):
    shape = region(lp, np.empty((0, lp.shape[1])))
    assert {tuple(each.round(5)) for face in shape.faces for each in face} == set(corners)
    assert not shape.cut


def test_an_unbounded_region_is_cut_without_false_edges():
    shape = region(LP([1, 1], [[1, 1]], 1, inf), np.empty((0, 2)))
    assert shape.cut and len(shape.edges) == 3 and (shape.high < 2).all()


def test_paths_run_from_the_start_to_the_optimum():
    ax = plots.paths(paper_lp(), ["mmcc"], axis("3d"), start=[0, 0, 0])
    assert legend(ax) == ["mmcc: 3 steps", "start", "optimum"]
    points = np.transpose(ax.lines[-3].get_data_3d())
    assert (points @ paper_lp().c)[[0, -1]] == pytest.approx([0, 6590], abs=1e-6)


def test_a_cycle_is_drawn_over_its_flow():
    network, flow = ring_network()
    ax = plots.network(network, flow, axis(), cycle=[1, -1, 0, 0, 1, 0, 0, 0])
    assert legend(ax) == ["no flow", "flow", "cycle raises", "cycle lowers", "supply", "demand"]
    assert [text.get_text() for text in ax.texts][5:] == ["1/2"] * 4 + ["0/100"]


def test_parallel_arcs_and_loops_stay_apart():
    network = mwcc.Network([0, 0, 1, 1, 1], [1, 1, 0, 1, 1], 1, supply=[0, 0, 0])
    points = layout.spread(layout.place(network))
    curves = layout.route(network, points)
    middles = np.array([curve[len(curve) // 2] for curve in curves])
    assert all(layout.clearance(middles[[i]], middles[:i], 1) > 0.1 for i in range(5))
    ends = np.array([curve[-1] for curve in curves])
    assert (np.linalg.norm(ends - points[network.head], axis=1) < 1.3 * layout.NODE_RADIUS).all()


@pytest.mark.parametrize(
    "problem",
    [
        LP([1, 1], [[1, 1]], -2, -1, column_names=[r"$\bad{$", "_a\0"]),
        LP([-1, 1, 1], [[1, 1, 1]], 1, inf),
        LP([1] * 4, None, [], []),
        mwcc.Network([0, 1], [1, 0], -1, node_names=[r"$\bad{$", "東京"]),
    ],
    ids=["infeasible", "unbounded", "no steps", "unbounded network"],
)
@pytest.mark.filterwarnings("error")
def test_any_status_and_any_name_can_be_saved(problem, tmp_path):
    result = mwcc.solve(problem, "mmcc", backend="simplex")
    plots.save_solve(problem, result, tmp_path / "a.svg")
    assert f"mmcc: {result.status}" in (tmp_path / "a.svg").read_text(encoding="utf-8")


def test_a_comparison_is_saved(tmp_path):
    rows = [{"problem": "p", "method": "$x^$", "status": "optimal", "seconds": 0.1}]
    plots.save_comparison(rows, tmp_path / "a.PDF")
    assert (tmp_path / "a.PDF").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda: plots.gap([]), "results must"),
        (lambda: plots.performance_profile([{}]), "rows must"),
        (lambda: plots.performance_profile([], measure="joy"), "choose from"),
        (lambda: plots.paths(mwcc.families.klee_minty(4)), "two or three"),
        (lambda: plots.paths(paper_lp(), {"a": [[1, 2]]}), "3 finite"),
        (lambda: plots.paths(paper_lp(), {}, axis()), "3d"),
        (lambda: plots.network(mwcc.families.grid_network(9, 9)), "50 nodes"),
        (lambda: plots.network(ring_network()[0], [1]), "one per arc"),
        (lambda: plots.network(ring_network()[0], positions=np.zeros((5, 2))), "same place"),
    ],
)
def test_refusals(draw, cause):
    with pytest.raises(mwcc.InputError, match=cause):
        draw()


def test_the_command_draws_the_path(tmp_path, monkeypatch):
    walks, draw = {}, polytope.draw
    monkeypatch.setattr(polytope, "draw", lambda *all: (walks.update(all[1]), draw(*all)))
    text = "Maximize\n x + 2 y\nSubject To\n x + y <= 4\n y <= 3\nEnd\n"
    arguments = ["solve", "-", "--method", "mmcc", "--plot", str(tmp_path / "a.png")]
    assert CliRunner().invoke(app, arguments, input=text).exit_code == 0
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert len(walks["mmcc"]) > 1 and walks["mmcc"][-1] == pytest.approx([1, 3])


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("a.gif", ".png, .svg or .pdf"),
        ("no/a.png", "cannot write"),
        ("a.png", "install matplotlib"),
    ],
)
def test_the_command_refuses_before_reading(name, cause, tmp_path, monkeypatch):
    if "matplotlib" in cause:
        monkeypatch.setitem(sys.modules, "matplotlib", None)
    done = CliRunner().invoke(app, ["solve", "absent.mps", "--plot", str(tmp_path / name)])
    assert done.exit_code == 2 and cause in done.stderr and done.stderr.count("\n") == 1


def test_the_readme_picture(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["readme_picture.py", str(tmp_path / "a.png")])
    runpy.run_path(str(EXAMPLES / "readme_picture.py"))
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
