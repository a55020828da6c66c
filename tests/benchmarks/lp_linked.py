"""`auto` and `ct` beside HiGHS on industrial LPs that are a network with linking rows."""

import mwcc

from ..corpus import entries, named
from .lp_speed import compared


def run():
    mwcc.solve(named("ken-13")[0].read())  # loads the method
    yield compared("the linked industrial LPs", entries("industrial", "linked"), 0.5, 1.5)
