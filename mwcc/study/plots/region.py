"""The feasible region of an LP in two or three variables, as polygons within a window.

The faces of the window are clipped by one constraint after another (Sutherland and Hodgman). This
needs no interior point, so equalities and flat regions are no special case. Geometry is done in
the unit cube, where one tolerance fits variables of any scale.
"""

from statistics import median_low
from typing import NamedTuple

import numpy as np

from ...model import LinearProgram
from ...model.arrays import Floats

_NEAR = 1e-9
"""Points of the unit cube this close are the same."""
_HUGE = 1e20
"""A bound this large stands in for infinity."""
_FAR = 1e3
"""Corners are looked for within this many times the size of what is known to matter."""


class Region(NamedTuple):
    """What to draw of a feasible region, within the window from `low` to `high`."""

    faces: list[Floats]
    """Convex polygons, each its corners in order. A segment has two and a point one."""
    edges: list[Floats]
    """The sides of those polygons, less the ones that only the window makes."""
    low: Floats
    high: Floats
    cut: bool
    """Whether the region goes on beyond the window."""


def region(lp: LinearProgram, points: Floats) -> Region:
    """The region in a window that holds its corners and `points`."""
    normals, limits = _half_spaces(lp)
    with np.errstate(divide="ignore", invalid="ignore"):
        intercepts = np.abs(limits[:, None] / normals)
    sizes = np.vstack([np.where(intercepts < _HUGE, intercepts, 0), np.abs(points)])
    typical = [median_low(each[each > 0]) if each.any() else 1.0 for each in sizes.T]
    reach = _FAR * np.maximum(typical, np.abs(points).max(axis=0, initial=0))
    wide = _clip_window(normals, limits, -reach, reach)
    corners = np.vstack([points[:0], *wide.faces])
    inner = (np.abs(corners) < reach * (1 - _NEAR)).all(axis=1)
    shown = np.vstack([corners[inner], points])
    if not len(shown):
        shown = np.zeros((1, lp.shape[1])) if not len(corners) else corners / _FAR
    low, high = shown.min(axis=0), shown.max(axis=0)
    span = np.where(high - low > _NEAR * reach, high - low, np.maximum(np.abs(high), 1))
    margin = span * (0.06 if inner.all() else 0.3)
    return _clip_window(normals, limits, low - margin, high + margin)


def _half_spaces(lp: LinearProgram) -> tuple[Floats, Floats]:
    rows = np.vstack([lp.A.toarray(), np.eye(lp.shape[1])])
    limits = np.concatenate([lp.row_upper, lp.upper, -lp.row_lower, -lp.lower])
    finite = np.isfinite(limits)
    return np.vstack([rows, -rows])[finite], limits[finite]


def _clip_window(normals: Floats, limits: Floats, low: Floats, high: Floats) -> Region:
    faces = _unit_faces(len(low))
    for normal, limit in zip(normals * (high - low), limits - normals @ low, strict=True):
        length = np.linalg.norm(normal) or 1.0
        faces = _clip(faces, normal / length, limit / length)
    real = [face for face in faces if len(low) == 2 or not _on_window(face)]
    sides = (
        np.array(side) for face in real for side in zip(face, np.roll(face, -1, 0), strict=True)
    )
    return Region(
        faces=[low + face * (high - low) for face in faces],
        edges=[low + side * (high - low) for side in sides if not _on_window(side)],
        low=low,
        high=high,
        cut=any(_on_window(corner[None]) for face in faces for corner in face),
    )


def _unit_faces(dimension: int) -> list[Floats]:
    square = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
    if dimension == 2:
        return [square]
    return [np.insert(square, axis, side, axis=1) for axis in range(3) for side in (0, 1)]


def _on_window(points: Floats) -> bool:
    return any((np.abs(points - side) <= _NEAR).all(axis=0).any() for side in (0, 1))


def _clip(faces: list[Floats], normal: Floats, limit: float) -> list[Floats]:
    if all((face @ normal - limit <= _NEAR).all() for face in faces):
        return faces
    clipped = [_clip_polygon(face, face @ normal - limit) for face in faces]
    clipped = [face for face in clipped if len(face)]
    if len(normal) == 2 or not clipped:
        return clipped
    corners = np.vstack(clipped)
    lid = _in_order(corners[np.abs(corners @ normal - limit) <= _NEAR], normal)
    rest = [face for face in clipped if (face @ normal - limit < -_NEAR).any()]
    return [*rest, lid] if len(lid) else rest


def _clip_polygon(corners: Floats, excess: Floats) -> Floats:
    kept = []
    for here in range(len(corners)):
        there = (here + 1) % len(corners)
        if excess[here] <= _NEAR:
            kept.append(corners[here])
        if min(excess[here], excess[there]) < -_NEAR and max(excess[here], excess[there]) > _NEAR:
            share = excess[here] / (excess[here] - excess[there])
            kept.append(corners[here] + share * (corners[there] - corners[here]))
    return _distinct(np.array(kept))


def _in_order(corners: Floats, normal: Floats) -> Floats:
    """The corners of a convex polygon in the plane of `normal`, by their angle round its centre."""
    if not len(corners):
        return corners
    corners = _distinct(corners)
    across, up = np.delete(corners - corners.mean(axis=0), np.abs(normal).argmax(), axis=1).T
    return corners[np.argsort(np.arctan2(up, across))]


def _distinct(points: Floats) -> Floats:
    if not len(points):
        return points
    same = np.abs(points[:, None] - points).max(axis=2) <= _NEAR
    return points[~np.tril(same, -1).any(axis=1)]
