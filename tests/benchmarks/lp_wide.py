"""`auto` and `ct` beside HiGHS on LPs with many columns a row."""

from ..corpus import entries
from .lp_speed import compared

SETTINGS = ({}, {"presolve": "off"}, {"presolve": "off", "solver": "ipx"})


def run():
    yield compared("the wide industrial LPs", entries("industrial", "wide"), 0.3, 0.5)
    label = "the other wide LPs, at its best setting"
    yield compared(label, entries("degenerate", "wide"), 0.5, settings=SETTINGS)
