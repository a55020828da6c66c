"""Cover a timetable with vehicle duties of limited length, by column generation.

A column is a duty: trips that one vehicle runs in turn, from the depot and back. Each trip is in
exactly one duty, so a solution has far fewer duties than rows and the LP is highly degenerate. The
oracle finds shortest paths through the timetable.
"""

import numpy as np

import mwcc

VEHICLE = 500
"""The cost of using a vehicle, in minutes of driving empty."""
SHIFT = 480
"""The most minutes from a duty's first departure to its last arrival."""
DUTIES_A_CALL = 10


class VehicleScheduling:
    def __init__(self, trips=40, seed=0):
        random = np.random.default_rng(seed)
        origins, destinations = random.integers(-20, 21, (2, trips, 2))  # the depot is at (0, 0)
        departure = np.sort(random.integers(300, 1200, trips))
        arrival = departure + 30 + abs(origins - destinations).sum(axis=1)
        self.trips = trips
        self.column_sum = trips
        """The most duties: each has a trip of its own."""
        self.pull_out, self.pull_in = abs(origins).sum(axis=1), abs(destinations).sum(axis=1)
        empty = abs(destinations[:, None] - origins).sum(axis=2)
        self.link = np.where(arrival[:, None] + empty <= departure, empty, np.inf)
        """The cost of running one trip after another; infinite if there is no time to."""
        self.in_shift = arrival - departure[:, None] <= SHIFT
        """Whether a duty that begins with one trip may include another."""

    def master(self):
        """One row for each trip, and a vehicle for each to begin with."""
        costs = VEHICLE + self.pull_out + self.pull_in
        names = [str(trip) for trip in range(self.trips)]
        return mwcc.LinearProgram(costs, np.eye(self.trips), 1, 1, column_names=names)

    def column(self, duty):
        links = self.link[duty[:-1], duty[1:]].sum()
        cost = VEHICLE + self.pull_out[duty[0]] + links + self.pull_in[duty[-1]]
        return mwcc.Column(cost, dict.fromkeys(duty, 1), name="-".join(map(str, duty)))

    def oracle(self, duals):
        """The duties of least reduced cost, no two with the same first trip."""
        reduced = np.full((self.trips, self.trips), np.inf)  # by first trip and latest trip
        previous = np.zeros((self.trips, self.trips), dtype=int)
        for trip in range(self.trips):
            ways = reduced + self.link[:, trip]
            previous[:, trip] = ways.argmin(axis=1)
            reduced[:, trip] = np.where(self.in_shift[:, trip], ways.min(axis=1), np.inf)
            reduced[trip, trip] = VEHICLE + self.pull_out[trip]
            reduced[:, trip] -= duals[trip]
        reduced += self.pull_in
        for first in reduced.min(axis=1).argsort(kind="stable")[:DUTIES_A_CALL]:
            duty = [reduced[first].argmin()]
            while duty[0] != first:
                duty.insert(0, previous[first, duty[0]])
            yield self.column(duty)


if __name__ == "__main__":
    timetable = VehicleScheduling()
    for method, smoothing in (("ct", 0), ("ct", 0.8), ("mmcc", 0), ("ips", 0)):
        lp, result = mwcc.generate_columns(
            timetable.master(),
            timetable.oracle,
            method,
            column_sum=timetable.column_sum,
            smoothing=smoothing,
        )
        counts = result.statistics
        print(
            f"{method}, smoothing {smoothing}: {result.status} at {result.objective:.1f} "
            f"with {result.x.sum():.1f} vehicles; "
            f"{counts['oracle_calls']} calls, {counts['stalled_iterations']} stalled"
        )
