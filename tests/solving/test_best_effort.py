"""A best effort, against two LPs that SciPy solves."""

import json
import signal
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment, linprog
from scipy.spatial.distance import cdist
from typer.testing import CliRunner

import mwcc
from mwcc.cli.app import app
from mwcc.solving import best_effort


def seeded(seed):
    rng = np.random.default_rng(seed)
    nodes, arcs = rng.integers(2, 9), rng.integers(1, 20)
    unit, price = rng.choice([1, 0.1, np.pi]), rng.choice([1, 0.37])
    capacity = np.where(rng.random(arcs) < 0.2, np.inf, rng.integers(2, 8, arcs))
    lower = rng.integers(-2, 3, arcs) * (rng.random(arcs) < rng.choice([0, 0.4]))
    supply = rng.integers(-9, 10, nodes) * (rng.random(nodes) < 0.7)
    if seed % 3 == 0:
        supply[0] -= supply.sum()
    return mwcc.Network(
        *rng.integers(nodes, size=(2, arcs)),
        rng.integers(-3, 9, arcs) * price,
        capacity * unit,
        lower * unit,
        supply * unit,
        maximize=seed % 5 == 0,
        offset=3,
    )


def oracle(network):
    """The status, the amount shipped and the objective."""
    matrix, supply = network.to_lp().A.toarray(), network.supply
    rows, sides = np.vstack([matrix, -matrix]), np.maximum(np.append(supply, -supply), 0)
    bounds = np.column_stack([network.lower, network.capacity])
    shipped, sense = matrix[supply > 0].sum(axis=0), -1 if network.maximize else 1
    most = linprog(-shipped, rows, sides, bounds=bounds)
    if most.status == 2:
        return "infeasible", None, None
    best = linprog(sense * network.cost, rows, sides, [shipped], [-most.fun], bounds)
    if best.status != 0:
        return "unbounded", -most.fun, None
    return "optimal", -most.fun, sense * best.fun + network.offset


@pytest.mark.parametrize("method", ["auto", "ct", "mmcc", "highs"])
def test_agrees_with_two_lps(method):
    seen = set()
    for seed in range(150 if method == "auto" else 30):
        network = seeded(seed)
        result = mwcc.solve(network, method, best_effort=True)
        status, shipped, objective = oracle(network)
        assert result.status == status, (seed, result.message)
        assert result.objective == pytest.approx(objective, abs=1e-7)
        assert mwcc.verify(network, result)
        if shipped is not None:
            sent = network.activities(result.x)
            assert sent[network.supply > 0].sum() == pytest.approx(shipped, abs=1e-7)
            assert result.left == pytest.approx(network.supply - sent, abs=1e-9)
        seen.add(status)
    assert seen == {"optimal", "infeasible", "unbounded"}


def test_rounding_error_is_not_a_shipment():
    result = mwcc.solve(seeded(203), "lfa", best_effort=True)
    assert result.status == "optimal" and "best effort: 0 shipped" in result.message


def test_numbers_of_very_different_sizes_are_proved():
    for seed in range(40):
        rng = np.random.default_rng(seed)
        cost, capacity, supply = 10 ** rng.uniform(-8, 8, (3, 50))
        supply = supply[:12] * rng.integers(-1, 2, 12)
        network = mwcc.Network(*rng.integers(12, size=(2, 50)), cost, capacity, supply=supply)
        assert mwcc.solve(network, best_effort=True).status == "optimal", seed


def shops():
    names = ["mill", "near", "far"]
    return mwcc.Network([0, 0], [1, 2], [1, 5], [4, 9], supply=[7, -6, -6], node_names=names)


def test_integers_beyond_floats_stay_exact():
    big = 2**55 + 1
    network = mwcc.Network([0, 0], [1, 2], [1, 3], [big, np.inf], supply=[big + 2, -2 * big, -5])
    result = mwcc.solve(network, best_effort=True)
    assert result.objective == big + 6 and result.left.tolist() == [0, -big, -3]


def test_a_small_flow_beside_a_huge_supply_keeps_its_digits():
    network = mwcc.Network([0, 0], [1, 1], [1e-6, 1e9], [0.1, 0.3], supply=[1e13, -0.25])
    result = mwcc.solve(network, best_effort=True)
    assert result.status == "optimal" and result.x == pytest.approx([0.1, 0.15], rel=1e-12)


def test_transport_has_its_plan():
    network = mwcc.Network.transport([5, 5], [3, 4], [[1, 9], [2, 3]])
    result = mwcc.solve(network, best_effort=True)
    assert result.plan.tolist() == [[3, 0], [0, 4]] and result.left.tolist() == [2, 1, 0, 0]


@pytest.mark.parametrize(
    ("x", "left", "objective", "failure"),
    [
        ([4, 2], [1, -2, -4], 14, "no more can be shipped"),
        ([3, 4], [0, -3, -2], 23, "room to move"),
        ([4, 3], [0, -1, -3], 19, "do not fit"),
        ([4, 3], [0, 0, 0], 19, "its supply is"),
        ([4, 3], [0, -2, -3], 18, "objective is given as"),
    ],
)
def test_verify_refuses_a_false_claim(x, left, objective, failure):
    result = mwcc.solve(shops(), best_effort=True)
    report = mwcc.verify(shops(), result)
    assert report and not report.feasible
    claim = replace(result, x=np.array(x), left=np.array(left), objective=objective, bound=None)
    assert failure in str(mwcc.verify(shops(), claim))


@pytest.mark.parametrize("cut", [None, [], [0], [0, 1], [0, 1, 2], [0, 1, 2, 3]])
def test_no_cut_proves_a_shipment_that_could_grow(cut):
    network = mwcc.Network([0, 1], [1, 2], 0, [np.inf, 4], supply=[7, 0, -6])
    result = mwcc.solve(network, best_effort=True)
    claim = replace(result, x=np.array([3, 3]), left=np.array([4, 0, -3]), cut=cut)
    assert "no more can be shipped" in str(mwcc.verify(network, claim))


def test_a_stopped_solve_keeps_a_flow_that_can_be_resumed():
    base = mwcc.families.random_network(30, 200)
    network = mwcc.Network(base.tail, base.head, base.cost, base.capacity, supply=99 * base.supply)
    best = mwcc.solve(network, best_effort=True)

    def interrupt(step):
        assert len(step.x) == 200
        signal.raise_signal(signal.SIGINT)

    stops = {"limit": {"iteration_limit": 1}, "interrupted": {"callback": interrupt}}
    for status, stop in stops.items():
        result = mwcc.solve(network, "mmcc", best_effort=True, **stop)
        assert result.status == status and not mwcc.verify(network, result)
        assert np.abs(result.left).sum() == np.abs(best.left).sum() > 0
        assert mwcc.solve(network, best_effort=True, start=result).objective == best.objective


def test_the_hint_is_given_only_where_it_helps():
    assert "--best-effort, or best_effort=True" in str(mwcc.solve(shops()))
    assert "misses the rows by the least" in str(mwcc.solve(shops().to_lp()))
    forced = mwcc.Network([0], [1], 1, lower=3, supply=[2, -2])
    assert "best-effort" not in str(mwcc.solve(forced, best_effort=True))


def test_the_command_saves_what_is_left_and_verifies_it(tmp_path):
    problem, saved = str(tmp_path / "shops.min"), tmp_path / "plan.json"
    mwcc.write(mwcc.Network([0, 0], [1, 2], [1, 5], [4, 9], supply=[7, -6, -6]), problem)
    solved = CliRunner().invoke(app, ["solve", problem, "--best-effort", "--output", str(saved)])
    assert solved.exit_code == 0 and "unmet" in solved.stdout
    assert json.loads(saved.read_text())["left"] == [0, -2, -3]
    checked = CliRunner().invoke(app, ["verify", problem, str(saved)])
    assert checked.exit_code == 0 and "7 shipped, 0 unsent and 5 unmet" in checked.stdout


def test_every_format_holds_what_is_left(tmp_path):
    result = mwcc.solve(shops(), best_effort=True)
    for name, line in (("plan.csv", ",-3"), ("plan.sol", "c left 3 -3"), ("plan.json", "-3],")):
        mwcc.write_solution(shops(), result, tmp_path / name)
        assert any(each.endswith(line) for each in (tmp_path / name).read_text().splitlines())
    names = ["far", "near", "mill"]
    turned = mwcc.Network([2, 2], [0, 1], [5, 1], [9, 4], supply=[-6, -6, 7], node_names=names)
    saved = mwcc.read_solution(tmp_path / "plan.json", turned)
    assert saved.left.tolist() == [-3, -2, 0] and mwcc.verify(turned, saved)


@pytest.fixture
def with_a_dummy(monkeypatch):
    """Fails a solve that has to find its cut by a maximum flow."""
    monkeypatch.setattr(best_effort, "_by_stages", lambda *_: pytest.fail("it took two stages"))


def rectangle(kind, shape, rng):
    points = [rng.random((count, 2)) for count in shape]
    return {
        "real": rng.normal(size=shape),
        "integer": rng.integers(-500, 500, shape),
        "ties": rng.integers(0, 3, shape),
        "far apart": cdist(points[0], 2 + points[1], "sqeuclidean"),
    }[kind]


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("kind", ["real", "integer", "ties", "far apart"])
def test_rectangular_assignment_matches_scipy(kind, maximize, with_a_dummy):
    rng = np.random.default_rng(0)
    for shape in [(3, 7), (7, 3), (40, 900), (900, 40), (110, 130), (1, 12_000), (12_000, 1)]:
        cost = rectangle(kind, shape, rng)
        network = mwcc.Network.transport(1, 1, cost, maximize=maximize)
        result = mwcc.solve(network, best_effort=True)
        assert result.objective == pytest.approx(cost[linear_sum_assignment(cost, maximize)].sum())
        assert result.status == "optimal" and mwcc.verify(network, result)
        assert np.array_equal(result.left, network.supply - network.activities(result.x))
        assert len(result.cut) == (sum(shape) if shape[0] > shape[1] else 0)


@pytest.mark.parametrize("method", ["auto", "ct", "highs"])
def test_unbalanced_transport_agrees_with_two_lps(method):
    for seed in range(60 if method == "auto" else 15):
        rng = np.random.default_rng(seed)
        shape, unit = rng.integers(1, 7, 2), rng.choice([1, 0.1, np.pi])
        cost = rng.integers(-3, 9, shape) * rng.choice([1, 0.37])
        cost = np.where(rng.random(shape) < seed % 3 / 4, -np.inf if seed % 2 else np.inf, cost)
        amounts = (rng.integers(0, 9, size) * unit for size in shape)
        network = mwcc.Network.transport(*amounts, cost, maximize=seed % 2)
        if not network.shape[1]:
            continue
        result = mwcc.solve(network, method, best_effort=True)
        assert result.objective == pytest.approx(oracle(network)[2], abs=1e-7), seed
        assert result.status == "optimal" and mwcc.verify(network, result)
        assert result.left == pytest.approx(network.supply - network.activities(result.x), abs=1e-9)


@pytest.mark.parametrize("shape", [(30, 700), (700, 30)])
def test_uneven_amounts_match_the_two_stages(shape):
    rng = np.random.default_rng(1)
    for spread in (0.3, 3):
        amounts = (
            10 ** rng.uniform(-spread, spread, size) * (rng.random(size) < 0.9) for size in shape
        )
        network = mwcc.Network.transport(*amounts, rng.random(shape))
        result = mwcc.solve(network, best_effort=True)
        listed = network.replace(tail=network.tail)
        assert result.objective == pytest.approx(mwcc.solve(listed, best_effort=True).objective)
        assert result.status == "optimal" and mwcc.verify(listed, result)


@pytest.mark.parametrize("shape", [(40, 900), (900, 40)])
def test_a_rectangular_assignment_can_be_stopped_and_resumed(shape, with_a_dummy):
    network = mwcc.Network.transport(1, 1, np.random.default_rng(2).random(shape))
    best, stopped = (mwcc.solve(network, best_effort=True, time_limit=t) for t in (None, 0))
    assert stopped.status == "limit" and stopped.x.sum() == 40
    assert "x and left fit the network" in str(mwcc.verify(network, stopped))
    resumed = mwcc.solve(network, best_effort=True, start=stopped)
    assert resumed.objective == pytest.approx(best.objective)


@pytest.mark.parametrize("kind", ["real", "integer"])
def test_verify_reads_the_idle_arcs_of_a_rectangular_assignment(kind):
    cost = rectangle(kind, (40, 900), np.random.default_rng(3))
    network = mwcc.Network.transport(1, 1, cost)
    result = mwcc.solve(network, best_effort=True)
    arc = result.reduced_costs.argmax()
    change = 5000 * (np.arange(cost.size) == arc)
    cheaper = network.replace(cost=network.cost - change)
    restated = replace(result, reduced_costs=cheaper.reduced_costs(result.duals))
    assert "room to move" in str(mwcc.verify(cheaper, restated))
    assert "reduced_costs are not" in str(mwcc.verify(network, restated))
    assert not mwcc.verify(network, replace(result, x=np.where(change, np.nan, result.x)))
    assert not mwcc.verify(network, replace(result, cut=np.arange(940)))
