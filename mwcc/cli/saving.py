"""Output files: their refusals before the work, and the solution's write after it."""

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from .streams import tell

if TYPE_CHECKING:
    from ..model import Problem, Result


def check_overwrites(outputs: Mapping[str, str | None], inputs: Iterable[str | None]) -> None:
    """Refuse a flag whose file is one of the `inputs`, or another flag's."""
    from ..model import InputError

    taken = [path for path in inputs if path != "-"]
    for flag, path in outputs.items():
        if path is not None and path != "-":
            if any(_same_file(path, other) for other in taken):
                raise InputError(f"{flag} would overwrite {path}, which this command also uses")
            taken.append(path)


def check_output(output: str) -> None:
    from ..io.solutions.files import checked_format
    from ..model import InputError

    if output == "-":
        raise InputError("--output needs a file; --json prints the solution on standard output")
    checked_format(output)


def save(problem: "Problem", result: "Result", output: str, start: str | None) -> bool:
    """False if the write failed. That is told and not raised, so the answer is still printed."""
    from ..io.solutions.files import write_solution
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
    if other is None:
        return False
    try:
        return os.path.realpath(output) == os.path.realpath(other) or os.path.samefile(
            output, other
        )
    except (OSError, ValueError):
        return False
