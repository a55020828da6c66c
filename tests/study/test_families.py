"""The instance families: feasible, repeatable, and shaped as the manual says."""

import numpy as np
import pytest
from scipy.optimize import linprog

import mwcc
from mwcc import families
from tests.problems import as_lp

NETWORKS = [families.random_network, families.grid_network, families.transport_network]
RANDOM = [families.set_partitioning, *NETWORKS]


def optimum(problem):
    lp = as_lp(problem)
    answer = linprog(lp.c, A_eq=lp.A, b_eq=lp.row_lower, bounds=np.c_[lp.lower, lp.upper])
    assert answer.status == 0
    return answer.x


def test_klee_minty_is_the_textbook_cube():
    cube = families.klee_minty(3)
    assert cube.maximize and cube.c.tolist() == [4, 2, 1]
    assert cube.A.toarray().tolist() == [[1, 0, 0], [4, 1, 0], [8, 4, 1]]
    assert cube.row_upper.tolist() == [5, 25, 125]


@pytest.mark.parametrize("family", RANDOM)
@pytest.mark.parametrize("size", [(2, 2), (3, 2), (5, 4), (7, 30), (20, 19)])
def test_every_size_is_feasible(family, size):
    for seed in range(3):
        assert optimum(family(*size, seed=seed)).any()


@pytest.mark.parametrize("family", NETWORKS)
def test_unit_capacities_are_feasible(family):
    assert optimum(family(6, 9, max_cost=1, max_capacity=1)).any()


@pytest.mark.parametrize("family", RANDOM)
def test_the_seed_decides(family):
    first, again, other = (as_lp(family(10, 40, seed=seed)) for seed in (1, 1, 2))
    assert (first.c == again.c).all() and (first.A != again.A).nnz == 0
    assert (first.c != other.c).any()


@pytest.mark.parametrize("family", [families.cutting_stock, families.vehicle_scheduling])
@pytest.mark.parametrize("size", [1, 2, 90])
def test_a_master_is_feasible_and_its_seed_decides_the_columns(family, size):
    def offered(seed):
        master, oracle = family(size, seed=seed)
        result = mwcc.solve(master)
        assert result.status == "optimal"
        return repr((result.objective, oracle(result.duals)))

    assert offered(1) == offered(1) != offered(2)


@pytest.mark.parametrize(("rows", "columns"), [(1, 1), (30, 1), (3, 50), (80, 800)])
def test_set_partitioning_has_a_degenerate_whole_optimum(rows, columns):
    lp = families.set_partitioning(rows, columns)
    x = optimum(lp)
    assert lp.shape == (rows, columns) and set(lp.A.data) == {1}
    assert np.allclose(x, x.round()) and round(x.sum()) == min(columns, -(-rows // 8))


@pytest.mark.parametrize(
    ("family", "size"), [*zip(NETWORKS, [(50, 400), (8, 8), (12, 15)], strict=True)]
)
def test_capacities_bind(family, size):
    network = family(*size)
    assert network.cost.dtype == network.capacity.dtype == network.supply.dtype == np.int64
    assert (network.tail != network.head).all()
    assert np.isclose(optimum(network), network.capacity).sum() >= 5


@pytest.mark.parametrize(
    ("family", "size"), [*zip(NETWORKS, [(10**5, 10**6), (578, 578), (1000, 1000)], strict=True)]
)
def test_a_million_arcs(family, size):
    network = family(*size)
    assert network.shape[1] >= 10**6 and network.supply.sum() == 0


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: families.klee_minty(0), "n must"),
        (lambda: families.klee_minty(500), "at most 441"),
        (lambda: families.set_partitioning(2.5, 4), "rows"),
        (lambda: families.set_partitioning(2, 4, seed=None), "seed"),
        (lambda: families.random_network(10, 8), "arcs .* at least 9"),
        (lambda: families.grid_network(3, 1), "columns"),
        (lambda: families.transport_network(10**6, 10**6), "number of arcs"),
        (lambda: families.transport_network(2, 2, max_cost=0), "max_cost"),
    ],
)
def test_bad_arguments_are_refused(make, cause):
    with pytest.raises(mwcc.InputError, match=cause):
        make()
