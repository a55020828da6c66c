"""Linear programs and minimum-cost flows by minimum mean cycle-canceling.

Names load on first use, so that `mwcc --help` starts at once and a network never imports SciPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .interop.scipy import linprog
    from .io import read, write
    from .io.solutions.files import read_solution, write_solution
    from .lp.column_generation.columns import Column
    from .lp.pricing.building_blocks import ResidualProblem
    from .model import (
        InputError,
        InputWarning,
        LinearProgram,
        Network,
        Result,
        Status,
        Tolerances,
        verify,
    )
    from .network.mean_cycle.digraph import min_mean_cycle
    from .ranging.conflicts.search import iis
    from .ranging.parts.decompose import decompose
    from .ranging.report import sensitivity
    from .solving import solve
    from .solving.generation import generate_columns
    from .study import families, plots
    from .study.comparison import compare

__version__ = "0.1.0"

__all__ = [
    "Column",
    "InputError",
    "InputWarning",
    "LinearProgram",
    "Network",
    "ResidualProblem",
    "Result",
    "Status",
    "Tolerances",
    "compare",
    "decompose",
    "families",
    "generate_columns",
    "iis",
    "linprog",
    "min_mean_cycle",
    "plots",
    "read",
    "read_solution",
    "sensitivity",
    "solve",
    "verify",
    "write",
    "write_solution",
]

_HOMES = {
    "Column": "lp.column_generation.columns",
    "ResidualProblem": "lp.pricing.building_blocks",
    "compare": "study.comparison",
    "decompose": "ranging.parts.decompose",
    "generate_columns": "solving.generation",
    "iis": "ranging.conflicts.search",
    "linprog": "interop.scipy",
    "min_mean_cycle": "network.mean_cycle.digraph",
    "read": "io",
    "read_solution": "io.solutions.files",
    "sensitivity": "ranging.report",
    "solve": "solving",
    "write_solution": "io.solutions.files",
    "write": "io",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'mwcc' has no attribute {name!r}")
    if name in ("families", "plots"):
        return import_module(f".study.{name}", __name__)
    value = globals()[name] = getattr(
        import_module(f".{_HOMES.get(name, 'model')}", __name__), name
    )
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
