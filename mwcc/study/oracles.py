"""The oracles of the families for column generation.

Each is called with the duals, searches all its columns exactly, and keeps no state between calls.
"""

import numpy as np
from scipy import sparse

from ..lp.column_generation.columns import Column
from ..model import LinearProgram
from ..model.arrays import Floats, Integers

VEHICLE = 500
"""The cost of using a vehicle, in minutes of driving empty."""
SHIFT = 480
"""The most minutes from a duty's first departure to its last arrival."""
STOPS = 30
"""The minutes that a trip takes beyond its distance."""
DUTIES_A_CALL = 10
"""More means fewer calls, and a wider master."""


class CuttingStock:
    """A column is a pattern: how many pieces of each width one roll gives."""

    def __init__(self, roll: int, widths: Integers, demands: Integers) -> None:
        self.roll, self.widths, self.demands = roll, widths, demands

    def master(self) -> LinearProgram:
        """A row for each order, and a pattern that cuts that width alone."""
        patterns = sparse.diags_array(self.roll // self.widths, dtype=float)
        return LinearProgram(np.ones(len(self.widths)), patterns, self.demands, np.inf)

    def __call__(self, duals: Floats) -> Column:
        """The pattern whose pieces are worth most: a knapsack, by dynamic programming."""
        worth = np.zeros(self.roll + 1)
        last_piece = np.full(self.roll + 1, -1)
        for room in range(self.widths.min(), self.roll + 1):
            fitting = np.flatnonzero(self.widths <= room)
            totals = duals[fitting] + worth[room - self.widths[fitting]]
            if totals.max() > 0:
                worth[room], last_piece[room] = totals.max(), fitting[totals.argmax()]
        pattern, room = np.zeros(len(self.widths), dtype=int), self.roll
        while (piece := last_piece[room]) >= 0:
            pattern[piece] += 1
            room -= self.widths[piece]
        return Column(1, pattern)


class VehicleScheduling:
    """A column is a duty: trips that one vehicle runs in turn, from the depot and back.

    Places are points of a street grid, with the depot at (0, 0). Trips are in order of departure.
    """

    def __init__(self, origins: Integers, destinations: Integers, departures: Integers) -> None:
        arrivals = departures + STOPS + abs(origins - destinations).sum(axis=1)
        empty = abs(destinations[:, None] - origins).sum(axis=2)
        self.trips = len(departures)
        self.pull_out, self.pull_in = abs(origins).sum(axis=1), abs(destinations).sum(axis=1)
        self.link = np.where(arrivals[:, None] + empty <= departures, empty, np.inf)
        """The cost of running one trip after another; infinite if there is no time to."""
        self.in_shift = arrivals - departures[:, None] <= SHIFT
        """Whether a duty that begins with one trip may include another."""

    def master(self) -> LinearProgram:
        """A row for each trip, and a vehicle for that trip alone."""
        costs = VEHICLE + self.pull_out + self.pull_in
        return LinearProgram(costs, sparse.eye_array(self.trips), 1, 1)

    def column(self, duty: list[int]) -> Column:
        links = self.link[duty[:-1], duty[1:]].sum()
        cost = VEHICLE + self.pull_out[duty[0]] + links + self.pull_in[duty[-1]]
        return Column(cost, dict.fromkeys(duty, 1))

    def __call__(self, duals: Floats) -> list[Column]:
        """The duties of least reduced cost, no two with the same first trip: shortest paths."""
        reduced = np.full((self.trips, self.trips), np.inf)  # by first trip and latest trip
        previous = np.zeros((self.trips, self.trips), dtype=int)
        for trip in range(self.trips):
            ways = reduced + self.link[:, trip]
            previous[:, trip] = ways.argmin(axis=1)
            reduced[:, trip] = np.where(self.in_shift[:, trip], ways.min(axis=1), np.inf)
            reduced[trip, trip] = VEHICLE + self.pull_out[trip]
            reduced[:, trip] -= duals[trip]
        reduced += self.pull_in
        columns = []
        for first in reduced.min(axis=1).argsort(kind="stable")[:DUTIES_A_CALL]:
            duty = [int(reduced[first].argmin())]
            while duty[0] != first:
                duty.insert(0, int(previous[first, duty[0]]))
            columns.append(self.column(duty))
        return columns
