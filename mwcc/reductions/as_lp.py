"""A network as an LP, for the methods that know no networks. Its variables stay as they are."""

from ..model import InputError, Network, Solution
from ..model.arrays import LARGEST_WHOLE_FLOAT, Array, largest


class AsLinearProgram:
    """A `Reduction`."""

    description = None
    swaps_primal_and_dual = False

    def __init__(self, network: Network) -> None:
        for name, values in (("cost", network.cost), ("supply", network.supply)):
            if values.dtype.kind == "i" and largest(values) > LARGEST_WHOLE_FLOAT:
                raise InputError(
                    f"a {name} beyond 2^53 is out of range for an LP method, which works in "
                    "floats; choose a network method, or give the numbers as floats"
                )
        self.original, self.problem = network, network.to_lp()

    def presolve(self, start: Solution) -> Solution:
        return start

    def postsolve(self, solution: Solution) -> Solution:
        return solution

    def direction(self, change: Array) -> Array:
        return change
