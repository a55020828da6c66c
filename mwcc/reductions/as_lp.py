"""A network as an LP, for the methods that know no networks."""

from ..model import InputError, Network
from ..model.arrays import LARGEST_WHOLE_FLOAT, largest
from .reduction import Unchanged


class AsLinearProgram(Unchanged):
    def __init__(self, network: Network) -> None:
        for name, values in (("cost", network.cost), ("supply", network.supply)):
            if values.dtype.kind == "i" and largest(values) > LARGEST_WHOLE_FLOAT:
                raise InputError(
                    f"a {name} beyond 2^53 is out of range for an LP method, which works in "
                    "floats; choose a network method, or give the numbers as floats"
                )
        super().__init__(network, network.to_lp())
