"""What SciPy's `disp` and CVXPY's `verbose` print."""

from ..engine import Step
from ..model import Result


def print_step(step: Step) -> None:
    print(f"iteration {step.iteration:>7}  objective {step.objective:< 18.10g} mu {step.mu:.3g}")


def print_result(result: Result) -> None:
    print(
        f"{result.status} after {result.iterations} iterations of {result.method} "
        f"in {result.seconds:.3g} s: {result.message}"
    )
