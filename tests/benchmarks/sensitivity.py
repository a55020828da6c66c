"""The whole sensitivity report on the small Netlib LPs, beside one solve by HiGHS."""

from functools import partial

import numpy as np

import mwcc
from mwcc.model.sensitivity import BY_COLUMN, BY_ROW

from ..corpus import entries
from .measure import at_most, fastest, header, highs, row


def run():
    header("LP", "rows", "columns", "HiGHS s", "report s", "ratio", "rows with two prices")
    ratios, unanswered = [], 0
    for entry in entries("netlib", "small"):
        lp = entry.read()
        theirs, _ = fastest(partial(highs, lp))
        ours, report = fastest(partial(mwcc.sensitivity, lp, mwcc.solve(lp)), 3, 0.5)
        ratios.append(ours / theirs)
        unanswered += sum(np.isnan(getattr(report, key)).sum() for key in (*BY_COLUMN, *BY_ROW))
        two_prices = np.count_nonzero(~np.isclose(report.price_down, report.price_up))
        row(entry.name, *lp.shape, theirs, ours, ratios[-1], two_prices)
    yield at_most("the report over a solve by HiGHS", ratios, 100)
    yield f"{unanswered} numbers were lost to numerical trouble", not unanswered
