"""The one place where reading touches HiGHS: its LP-format reader, fed only normalised text."""

import math
from pathlib import Path
from tempfile import TemporaryDirectory

import highspy
import numpy as np
from scipy import sparse

from ...model import InputError
from ...model.arrays import Floats

SMALLEST_ENTRY = 1e-12
"""HiGHS drops entries up to this size, whatever its options."""

_OPTIONS = {
    "output_flag": False,
    "small_matrix_value": SMALLEST_ENTRY,
    "large_matrix_value": math.inf,
    "infinite_cost": math.inf,
}


def assemble(
    costs: dict[int, float], rows: list[dict[int, float]], columns: int
) -> tuple[Floats, sparse.csc_array]:
    """The cost vector and the matrix of these linear forms over variables `0..columns-1`."""
    if not columns:
        return np.zeros(0), sparse.csc_array((len(rows), 0))
    # HiGHS numbers variables as it meets them, so the objective lists them all, in order.
    lines = ["min", _form(dict.fromkeys(range(columns), 0.0) | costs), "st"]
    lines += [f"r{index}: {_form(row or {0: 0.0})} >= 0" for index, row in enumerate(rows)]
    lp = _read("\n".join([*lines, "end\n"]))
    matrix = lp.a_matrix_
    parts = matrix.value_, matrix.index_, matrix.start_
    return np.array(lp.col_cost_), sparse.csc_array(parts, shape=(len(rows), columns))


def _form(terms: dict[int, float]) -> str:
    return " ".join(f"{value:+} x{column}" for column, value in terms.items())


def _read(text: str) -> highspy.HighsLp:
    highs = highspy.Highs()
    for name, value in _OPTIONS.items():
        highs.setOptionValue(name, value)
    try:
        with TemporaryDirectory() as folder:
            path = Path(folder, "model.lp")
            path.write_text(text, encoding="ascii")
            status = highs.readModel(str(path))
    except OSError as error:
        raise InputError(f"cannot write the temporary copy that HiGHS reads: {error}") from None
    if status == highspy.HighsStatus.kError:
        raise InputError("HiGHS's reader refuses the model")
    return highs.getLp()
