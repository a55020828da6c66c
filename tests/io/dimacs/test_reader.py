from math import inf

import pytest

from mwcc import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error")

ODD = 2**53 + 1


def test_minimum_cost_flow(read):
    network = read("c hi\np min 3 2\nn 1 4\nn 3 -4\n\na 1 2 1 5 -2\n A\t2 3 0 inf 0.5")
    assert network.node_names == ("1", "2", "3")
    assert (network.tail.tolist(), network.head.tolist()) == ([0, 1], [1, 2])
    assert (network.lower.tolist(), network.capacity.tolist()) == ([1, 0], [5, inf])
    assert (network.cost.tolist(), network.supply.tolist()) == ([-2, 0.5], [4, 0, -4])


def test_maximum_flow_ends_with_its_return_arc(read):
    network = read(f"p max 3 2\nn 3 t\nn 1 s\na 1 2 {ODD}\na 2 3 4\n")
    assert network.maximize
    assert (network.tail[-1], network.head[-1], network.capacity[-1]) == (2, 0, inf)
    assert network.cost.tolist() == [0, 0, 1]
    assert network.integer_data.capacity[0] == ODD


def test_large_integers_stay_exact(read):
    network = read(f"p min 2 2\nn 1 {ODD}\nn 2 -{ODD}\na 1 2 0 {ODD} {ODD}\na 1 2 0 inf 1\n")
    assert (network.cost.tolist(), network.supply.tolist()) == ([ODD, 1], [ODD, -ODD])
    assert network.integer_data.capacity[0] == ODD


def test_cost_beyond_64_bits_is_rounded_with_a_warning(read):
    with pytest.warns(InputWarning, match="line 2: the cost is beyond 64-bit"):
        assert read(f"p min 2 1\na 1 2 0 1 {10**30}\n").cost[0] == 1e30


def test_a_capacity_of_minus_one_is_no_limit_unless_the_flow_may_be_negative(read):
    with pytest.warns(InputWarning, match="line 2: .* no limit, on 2 of the arcs"):
        network = read(f"p min 2 4\na 1 2 0 -1 1\na 1 2 3 -1 1\na 1 2 -4 -1 1\na 1 2 0 {ODD} 1")
    assert network.capacity[:3].tolist() == [inf, inf, -1]
    assert network.integer_data.capacity[3] == ODD
    with pytest.warns(InputWarning, match="line 4: .* no limit"):
        assert read("p max 2 1\nn 1 s\nn 2 t\na 1 2 -1").capacity[0] == inf


def test_bounds_may_cross_by_rounding(read):
    network = read("p min 2 2\na 1 2 0 -1e-17 1\na 1 2 0.30000000000000004 0.3 1")
    assert network.capacity.tolist() == [-1e-17, 0.3]


def test_no_arcs(read):
    assert read("p min 2 0\n").shape == (2, 0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p min 2 2\na 1 2 0 1 1", "line 1: 2 arcs are declared, but the file has 1"),
        ("p min 2 0\na 1 2 0 1 1", "line 1: 0 arcs are declared"),
        (f"p min {10**12} 0", "line 1: .* max_nodes"),
        (f"p min 2 {10**12}", "line 1: .* truncated"),
        ("p min 2 1\nc\na 1 3 0 1 1", "line 3: node out of range"),
        ("p min 2 1\na 1.5 2 0 1 1", "line 2: node out of range"),
        ("p min 2 1\na 1 2 0 1", "line 2: expected 'a TAIL HEAD LOWER CAPACITY COST'"),
        ("p min 2 1\na 1 2 0 1 1 1", "line 2: expected"),
        ("p min 2 1\narc 1 2 0 1 1", "line 2: expected"),
        ("p min 2 1\na 1 2 0 nan 1", "line 2: NaN"),
        ("p min 2 1\na 1 2 0 1 inf", "line 2: .* finite"),
        ("p min 2 1\na 1 2 5 3 1", "line 2: no flow lies between"),
        ("p min 2 1\na 1 2 -2 -3 1", "line 2: no flow lies between"),
        ("p min 2 1\na 1 2 0 -inf 1", "line 2: no flow lies between"),
        ("p min 2 0\nn 1 1\nn 1 2", "line 3: duplicate entry"),
        ("p min 2 0\np min 2 0", "line 2: expected a line"),
        ("p sp 2 0", "line 1: problem type 'sp'"),
        ("p max 2 0\nn 1 s", "there is no sink"),
        ("p max 2 0\nn 1 s\nn 1 t", "line 3: .* both"),
        ("p max 2 0\nn 1 s\nn 2 s", "line 3: a second source"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
