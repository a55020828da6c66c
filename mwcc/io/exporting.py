"""`write`: tell the format from a file's name, and save a problem in it."""

import bz2
import gzip
import lzma
import os
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import PurePath

from ..model import InputError, InputWarning, LinearProgram, Network, Problem, arrays
from .atomic_write import check_writable, write_file
from .dimacs.writer import dimacs_kind, dimacs_text
from .mps.writer import mps_text

FORMATS = ("mps", "dimacs", "min", "max", "dmx")

_COMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    ".gz": partial(gzip.compress, compresslevel=6, mtime=0),  # no date: same problem, same file
    ".bz2": bz2.compress,
    ".xz": lzma.compress,
}


def write(problem: Problem, path: str | os.PathLike[str], *, format: str | None = None) -> None:
    """Save an LP as MPS, or a network as DIMACS or MPS, whole or not at all.

    `read` gives back the same numbers. What the format cannot hold is refused, or else named in an
    `InputWarning`.

    Args:
        problem: A `LinearProgram` or a `Network`.
        path: The file. A last extension `.gz`, `.bz2` or `.xz` compresses it.
        format: `mps` or `dimacs`. By default the extension tells.

    Raises:
        InputError: The format cannot hold the problem, or the path cannot be written.
        OSError: The write failed, and any old file is still whole.
    """
    if not isinstance(problem, Problem):
        kind = type(problem).__name__
        raise InputError(f"problem must be a LinearProgram or a Network, not {kind}")
    if path == "-":
        raise InputError("write needs a file, not standard output")
    check_writable(path)
    name = PurePath(os.fsdecode(path).lower())
    compress = _COMPRESSORS.get(name.suffix)
    doubts: list[str] = []
    try:
        format = _format(format, PurePath(name.stem) if compress else name)
        data = _text(problem, format, doubts).encode()
    except InputError as error:
        raise InputError(f"cannot write to {path}: {error}") from None
    for doubt in doubts:
        warnings.warn(f"{path}: {doubt}", InputWarning, stacklevel=2)
    write_file(path, compress(data) if compress else data)


def _format(given: str | None, name: PurePath) -> str:
    if given is not None:
        return arrays.choice("format", given.lower() if isinstance(given, str) else given, FORMATS)
    if name.suffix[1:] not in FORMATS:
        raise InputError(f"its extension is none of .{', .'.join(FORMATS)}; give the format")
    return name.suffix[1:]


def _text(problem: Problem, format: str, doubts: list[str]) -> str:
    if isinstance(problem, LinearProgram):
        if format != "mps":
            raise InputError("DIMACS holds only networks; write an LP as MPS")
        return mps_text(problem, doubts)
    if format == "mps":
        _doubt_rounding(problem, doubts)
        return mps_text(problem.to_lp(), doubts)
    if format in ("min", "max") and format != (kind := dimacs_kind(problem)):
        raise InputError(f"this network makes a DIMACS {kind} file, not a {format} file")
    return dimacs_text(problem, doubts)


def _doubt_rounding(network: Network, doubts: list[str]) -> None:
    """An LP's numbers are floats."""
    for field in ("cost", "lower", "capacity", "supply"):
        given = getattr(network, field)
        exact = getattr(network.integer_data or network, field)
        for index, (value, whole) in enumerate(zip(given.tolist(), exact.tolist(), strict=True)):
            value = value if abs(whole) == arrays.LARGEST_INTEGER else whole
            if float(value) != value:
                doubts.append(f"{field}[{index}] is {value}, which MPS rounds; DIMACS is exact")
                break
    if float(network.offset) != network.offset:
        doubts.append(f"offset is {network.offset}, which MPS rounds")
