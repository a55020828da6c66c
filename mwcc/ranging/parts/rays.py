"""A positive vector that a matrix maps to zero, as a sum of extreme rays of {y >= 0: My = 0}.

One basis serves throughout, and is artificial at first. Raising a nonbasic variable, the *driver*,
moves the basic ones along an elementary direction. If none of them falls, that is an extreme ray.
Otherwise move from the vector until one reaches zero, and swap it for a nonbasic variable that is
still positive. There is one, since something has offset the driver in that row. What has reached
zero stays there, so the search cannot cycle, and from the last ray's basis it takes a few pivots.

A network's matrix needs no basis, as its rays are the cycles of a graph.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from ...model.arrays import Floats, Integers
from ..factors import factors_of, lines_of
from .circulation import split_circulation
from .kernel import Rays, Record

PIVOTS = 200
"""Between factorisations. More of them make each slower and less accurate."""
ACCURATE = 1e-10
"""Rays that miss the whole by more than this share are sought again."""
DAMPING = 1e-13
"""It lets a projection cope with dependent rows."""
MOST_MISS = 1e-7
"""A ray may miss a row by this share of its terms, where the columns are that nearly dependent."""
MOST_ROUNDS = 20
SETTLED = 1e-12
"""A variable with only this share left takes no part in the next round."""


def extreme_rays(matrix: sparse.csc_array, whole: Floats, noise: Floats) -> sparse.csr_array:
    """A row for each ray. They add up to `whole`, which may be off by `noise`."""
    ends = _arc_ends(matrix)
    if ends is None:
        return _most_accurate(matrix, whole, noise)
    tails, heads = ends
    starts, arcs, amounts = split_circulation(
        tails, heads, whole, noise, np.arange(matrix.shape[0] + 1)
    )
    values = amounts.repeat(np.diff(starts))
    return sparse.csr_array((values, arcs, starts), shape=(len(amounts), len(whole)))


def _arc_ends(matrix: sparse.csc_array) -> tuple[Integers, Integers] | None:
    """The tails and heads, if negating some rows makes each column an arc. One more node stands
    for the ends that are missing."""
    height, width = matrix.shape
    lengths = np.diff(matrix.indptr)
    if lengths.max(initial=0) > 2 or (np.abs(matrix.data) != 1).any():
        return None
    # Row i is node i as it stands, and node height + i negated. An arc's entries must differ.
    firsts = matrix.indptr[:-1][lengths == 2]
    plus = matrix.indices + height * (matrix.data < 0)
    minus = matrix.indices + height * (matrix.data > 0)
    pairs = np.append(plus[firsts], minus[firsts]), np.append(minus[firsts + 1], plus[firsts + 1])
    graph = sparse.coo_array((np.ones(2 * len(firsts)), pairs), shape=(2 * height, 2 * height))
    _, sides = connected_components(graph, directed=False)
    if (sides[:height] == sides[height:]).any():
        return None
    is_tail = sides[plus] < sides[minus]
    columns = np.arange(width).repeat(lengths)
    tails, heads = np.full(width, height), np.full(width, height)
    tails[columns[is_tail]] = matrix.indices[is_tail]
    heads[columns[~is_tail]] = matrix.indices[~is_tail]
    return tails, heads


def _most_accurate(matrix: sparse.csc_array, whole: Floats, noise: Floats) -> sparse.csr_array:
    rays, least = None, np.inf
    for target, units in _attempts(matrix, whole):
        found = _in_rounds(matrix, target, noise, units)
        lost = np.abs(whole - found.sum(axis=0)).max()
        if lost < least:
            rays, least = found, lost
        if least <= ACCURATE * whole.max():
            break
    return rays


def _attempts(matrix: sparse.csc_array, whole: Floats) -> Iterator[tuple[Floats, Floats]]:
    """What to split, and in which units. Rays magnify the amount by which `whole` misses the rows,
    so the second attempt removes that. The third measures each variable by its own size, which
    suits a chain of gains, along which the sizes span many orders."""
    ones, sizes = np.ones(len(whole)), _power_of_two(whole)
    yield whole, ones
    projected = sizes * _projected(_in_units(matrix, sizes), whole / sizes)
    yield projected, ones
    yield projected, sizes


def _projected(matrix: sparse.csc_array, point: Floats) -> Floats:
    """The nearest point that the matrix maps to zero, with what turns negative cut off."""
    height, width = matrix.shape
    blocks = [[sparse.eye_array(width), matrix.T], [matrix, -DAMPING * sparse.eye_array(height)]]
    lu = splu(sparse.block_array(blocks, format="csc"))
    for _ in range(3):
        point = point - lu.solve(np.append(np.zeros(width), matrix @ point))[:width]
    return np.maximum(point, 0.0)


def _in_units(matrix: sparse.csc_array, units: Floats) -> sparse.csc_array:
    """With the largest entry of each row near one."""
    scaled = matrix @ sparse.diags_array(units)
    largest = abs(scaled).max(axis=1).toarray().ravel()
    return sparse.csc_array(sparse.diags_array(1 / _power_of_two(largest)) @ scaled)


def _in_rounds(
    matrix: sparse.csc_array, whole: Floats, noise: Floats, units: Floats
) -> sparse.csr_array:
    """A driver that no ray holds is dropped as round-off, and others may then follow it. The rays
    found are sound all the same, so what they leave is split again."""
    scaled = _in_units(matrix, units)
    rays = sparse.csr_array((0, len(whole)))
    for _ in range(MOST_ROUNDS):
        left = whole - rays.sum(axis=0)
        left[left <= SETTLED * whole] = 0.0
        if not left.any():
            break
        more = _by_pivots(scaled, left / units, noise / units) @ sparse.diags_array(units)
        more = _sound(matrix, more)
        if not more.shape[0]:
            break
        rays = sparse.vstack([rays, more], format="csr")
    return rays


def _sound(matrix: sparse.csc_array, rays: sparse.csr_array) -> sparse.csr_array:
    """The rays that the matrix does map to zero."""
    if not rays.shape[0]:
        return rays
    misses, terms = abs(rays @ matrix.T), rays @ abs(matrix).T
    miss, term = (each.max(axis=1).toarray().ravel() for each in (misses, terms))
    return rays[np.flatnonzero(miss <= MOST_MISS * term)]


def _power_of_two(sizes: Floats) -> Floats:
    return np.exp2(np.round(np.log2(sizes)))


def _by_pivots(matrix: sparse.csc_array, whole: Floats, noise: Floats) -> sparse.csr_array:
    """Small variables drive first, before the round-off of large ones can swallow them."""
    height, width = matrix.shape
    order = np.argsort(whole, kind="stable")
    matrix = matrix[:, order]
    columns = sparse.hstack([matrix, sparse.eye_array(height)], format="csc")
    left, noise = (np.pad(each[order], (0, height)) for each in (whole, noise))
    record = Record(height + 1)
    rays = Rays(lines_of(columns), lines_of(matrix.tocsr()), left, noise, record)
    members = width + np.arange(height)
    batches, is_done = [], False
    while not is_done:
        try:
            lu = splu(columns[:, members], relax=1)
        except RuntimeError:
            raise ArithmeticError("the rows are too nearly dependent to find the cycles") from None
        members = members[np.argsort(lu.perm_c)]
        is_done = rays.advance(factors_of(lu), members, lu.perm_r.astype(np.int64), PIVOTS)
        batches.append(record.take())
    lengths, variables, values = map(np.concatenate, zip(*batches, strict=True))
    starts = np.append(0, lengths.cumsum())
    return sparse.csr_array((values, order[variables], starts), shape=(len(lengths), width))
