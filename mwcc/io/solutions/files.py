"""Solutions on disk: written in the format that the extension names, and read back from JSON."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePath

from ...model import InputError, InputWarning, Network, Problem, Result
from ...model.check.certificate import require_problem
from ..atomic_write import FilePath, check_writable, write_file
from ..decoding import MAX_BYTES, load
from ..source import Source
from .matching import matched
from .reader import check_sizes, parse_solution
from .writer import as_csv, as_dimacs, as_json

FORMATS = {".json": as_json, ".csv": as_csv, ".sol": as_dimacs, ".flow": as_dimacs}


def write_solution(problem: Problem, result: Result, path: FilePath) -> None:
    """Save `result` under the problem's names. The file is replaced whole or not at all.

    Args:
        path: Ends in `.json`, `.csv`, or for a network's DIMACS flow lines `.sol` or `.flow`.

    Raises:
        InputError: The path cannot be used, or the result is not of the problem's size.
        OSError: The write failed, and the old file is still whole.
    """
    require_problem(problem)
    if not isinstance(result, Result):
        raise InputError(f"result must be a Result, not {type(result).__name__}")
    check_sizes(result, problem.labels)
    write_file(path, checked_format(path, problem)(problem, result))


def checked_format(
    path: FilePath, problem: Problem | None = None
) -> Callable[[Problem, Result], str]:
    """What makes the text for `path`. Refuses a path that `write_solution` would refuse."""
    check_writable(path)
    text = FORMATS.get(PurePath(path).suffix.lower())
    if text is None:
        raise InputError(
            f"cannot tell a solution's format from the name {path}; "
            "end it in .json, .csv, or for DIMACS flow lines .sol or .flow"
        )
    if text is as_dimacs and problem is not None and not isinstance(problem, Network):
        raise InputError(f"{path} would hold DIMACS flow lines, but an LP needs .json or .csv")
    return text


def read_solution(
    path: FilePath, problem: Problem | None = None, *, max_bytes: int = MAX_BYTES
) -> Result:
    """Read a JSON solution. It is a claim until `verify` has accepted it.

    Args:
        path: The file, which may be compressed; `-` is standard input.
        problem: Put the arrays in this problem's order, matching them by name.
        max_bytes: The most that the file may hold, once decompressed.

    Raises:
        InputError: Names the file and the cause.
    """
    if problem is not None:
        require_problem(problem)
    source = load(path, max_bytes=max_bytes)
    result = parse_solution(source)
    return result if problem is None else _fitted(source, result, problem, any_rows=False)


def read_start(path: FilePath, problem: Problem, *, max_bytes: int = MAX_BYTES) -> Result | None:
    """A saved point to resume from. The problem's rows may have changed since."""
    source = load(path, max_bytes=max_bytes)
    result = parse_solution(source)
    if result.x is not None:
        point = replace(result, ray=None, left=None, miss_duals=None, sensitivity=None)
        return _fitted(source, point, problem, any_rows=True)
    cause = f"it holds no point, as its status is {result.status}; starting from scratch"
    warnings.warn(f"{source.name}: {cause}", InputWarning, stacklevel=2)
    return None


def _fitted(source: Source, result: Result, problem: Problem, *, any_rows: bool) -> Result:
    try:
        return matched(result, problem, any_rows=any_rows)
    except InputError as error:
        advice = "; it is not UTF-8, so its names may be misread" if source.guessed_encoding else ""
        raise source.error(f"the solution does not fit the problem: {error}{advice}") from None
