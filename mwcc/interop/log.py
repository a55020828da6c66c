"""What SciPy's `disp` and CVXPY's `verbose` print."""

import warnings

from ..engine import Step
from ..model import InputWarning, Result


def print_step(step: Step) -> None:
    print(f"iteration {step.iteration:>7}  objective {step.objective:< 18.10g} mu {step.mu:.3g}")


def warn_of_adjustments(result: Result, stacklevel: int) -> None:
    """Other libraries' results have no place where a user would see these."""
    if result.adjustments:
        notes = "; ".join(result.adjustments)
        warnings.warn(f"mwcc {notes}", InputWarning, stacklevel=stacklevel + 1)


def print_result(result: Result) -> None:
    print(
        f"{result.status} after {result.iterations} iterations of {result.method} "
        f"in {result.seconds:.3g} s: {result.message}"
    )
