"""`auto` and `ct` beside HiGHS on industrial LPs that are a network with linking rows."""

from ..corpus import entries
from .lp_speed import compared


def run():
    yield compared("the linked industrial LPs", entries("industrial", "linked"), 0.5, 1.5)
