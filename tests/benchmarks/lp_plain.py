"""`auto` and `ct` beside HiGHS on industrial LPs with no structure that cycles can use."""

from ..corpus import entries
from .lp_speed import compared


def run():
    yield compared("the plain industrial LPs", entries("industrial", "plain"), 1.1, 2)
