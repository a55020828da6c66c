"""The column generation examples with every column written out."""

import numpy as np
from scipy import sparse

import mwcc


def all_patterns(orders):
    """The LP over every pattern that leaves no room for another piece."""
    widths = orders.widths.tolist()

    def patterns(order, room):
        if order == len(widths):
            yield from [()] if room < min(widths) else []
            return
        for count in range(room // widths[order] + 1):
            for rest in patterns(order + 1, room - count * widths[order]):
                yield (count, *rest)

    matrix = np.array(list(patterns(0, orders.roll))).T
    return mwcc.LinearProgram(np.ones(matrix.shape[1]), matrix, orders.demands, np.inf)


def all_duties(timetable):
    duties = [[trip] for trip in range(timetable.trips)]
    for duty in duties:  # grows as it is read
        allowed = np.isfinite(timetable.link[duty[-1]]) & timetable.in_shift[duty[0]]
        duties += [[*duty, trip] for trip in np.flatnonzero(allowed).tolist()]
    rows, ends = np.concatenate(duties), np.cumsum([0, *map(len, duties)])
    matrix = sparse.csc_array((np.ones(len(rows)), rows, ends), (timetable.trips, len(duties)))
    return mwcc.LinearProgram([timetable.column(duty).cost for duty in duties], matrix, 1, 1)
