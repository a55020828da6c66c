"""`--output`: its refusals before the solve, and the write after it."""

import os
from typing import TYPE_CHECKING

from .streams import tell

if TYPE_CHECKING:
    from ..model import Problem, Result


def check_output(output: str, *inputs: str | None) -> None:
    from ..io.solutions import checked_format
    from ..model import InputError

    if output == "-":
        raise InputError("--output needs a file; --json prints the solution on standard output")
    if any(_same_file(output, path) for path in inputs):
        raise InputError(f"--output would overwrite {output}, which this command reads")
    checked_format(output)


def save(problem: "Problem", result: "Result", output: str, start: str | None) -> bool:
    """False if the write failed. That is told and not raised, so the answer is still printed."""
    from ..io.solutions import write_solution
    from ..model import InputError

    if result.x is None and result.ray is None and _same_file(output, start):
        tell("note", f"the solve stopped without a point, so {output} is left as it was")
        return True
    try:
        write_solution(problem, result, output)
    except InputError as error:
        tell("error", error)
    except OSError as error:
        tell("error", f"cannot write to {output}: {error.strerror}")
    else:
        return True
    return False


def _same_file(output: str, other: str | None) -> bool:
    try:
        return other is not None and os.path.samefile(output, other)
    except (OSError, ValueError):
        return False
