"""Tables as CSV that a spreadsheet can open safely."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

FORMULA_STARTS = ("=", "+", "-", "@")


def csv_text(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> str:
    """RFC 4180, with None as an empty cell and numbers in full.

    Text that a spreadsheet would run gets an apostrophe in front. So does text that starts with
    one, so that a reader recovers any cell by removing one leading apostrophe.
    """
    text = io.StringIO()
    csv.writer(text).writerows(map(_inert, row) for row in (header, *rows))
    return text.getvalue()


def _inert(cell: Any) -> Any:
    if isinstance(cell, str) and (
        cell.lstrip().startswith(FORMULA_STARTS) or cell.startswith(("'", "\t", "\r"))
    ):
        return f"'{cell}"
    return cell
