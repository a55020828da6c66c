"""The model in HiGHS lasts from round to round, unless its scaling no longer suits the columns."""

import numpy as np
import pytest

import mwcc
from examples.cutting_stock import CuttingStock
from examples.vehicle_scheduling import VehicleScheduling
from mwcc.lp.column_generation import method as generation
from mwcc.lp.highs.model import Model

from .test_generation import best_of, every_method, first_columns, optimum


@pytest.fixture
def models(monkeypatch):
    """Every model that is built in HiGHS."""
    built, build = [], Model.__init__

    def counted(self, *arguments, **keywords):
        built.append(self)
        build(self, *arguments, **keywords)

    monkeypatch.setattr(Model, "__init__", counted)
    return built


@pytest.mark.parametrize(
    ("method", "backend", "count"),
    [
        ("ct", "master", 1),
        ("ct", "simplex", 2),  # the restricted problem and the pricing LP
        ("mmcc", "simplex", 1),
        ("mmcc", "ipm", 1),
        ("ips", "simplex", 1),
        ("ps", None, 0),
    ],
)
def test_the_model_is_built_once(models, method, backend, count):
    timetable = VehicleScheduling(16)
    lp, result = mwcc.generate_columns(
        timetable.master(), timetable.oracle, method, backend=backend, start=np.ones(16)
    )
    assert mwcc.verify(lp, result) and result.statistics["oracle_calls"] > 4
    assert (len(models), result.statistics["rebuilds"]) == (count, 0)


def test_the_search_for_a_feasible_point_keeps_its_model(models):
    counts = []
    for orders in (CuttingStock(4), CuttingStock(16)):
        models.clear()
        lp, result = mwcc.generate_columns(orders.master(), orders.oracle)
        assert mwcc.verify(lp, result)
        counts.append(len(models))
    assert counts[0] == counts[1]


@pytest.mark.parametrize(
    ("method", "backend"), [("ct", "master"), ("mmcc", "simplex"), ("lfa", "simplex")]
)
def test_the_basis_saves_pivots(monkeypatch, method, backend):
    def pivots_a_call():
        _, result = mwcc.generate_columns(
            timetable.master(), timetable.oracle, method, backend=backend
        )
        return result.statistics["inner_iterations"] / result.statistics["oracle_calls"]

    timetable = VehicleScheduling(24)
    kept = pivots_a_call()
    monkeypatch.setattr(generation, "grow", lambda *_: False)
    assert kept < pivots_a_call()


@every_method
@pytest.mark.parametrize("weights", ["unit", "l2"])
@pytest.mark.parametrize("seed", range(2))
def test_columns_of_another_scale_than_the_first(method, weights, seed):
    """Artificial columns at a huge cost come first, and say nothing of the rows' units."""
    random = np.random.default_rng(seed)
    matrix = random.integers(0, 6, (5, 25)) * 10.0 ** random.integers(-4, 5, (5, 1))
    demands = matrix @ random.random(25)
    costs = np.append(np.full(5, 1e9), random.uniform(1, 2, 25))
    full = mwcc.LinearProgram(costs, np.hstack([np.eye(5), matrix]), demands, np.inf)
    lp, result = mwcc.generate_columns(
        first_columns(full, 5), best_of(full, 5), method, weights=weights
    )
    assert mwcc.verify(lp, result) and result.objective == optimum(full)
    assert 0 < result.statistics["rebuilds"] < result.statistics["columns_added"]
