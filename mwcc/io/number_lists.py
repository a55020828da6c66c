"""Reads a plain list of numbers, such as weights."""

import os
import re

from .decoding import MAX_BYTES, load
from .source import quoted

_SEPARATORS = re.compile(r"[\s,;\[\]]+")
_TIGHT_COMMA = re.compile(r"\d,\d")
_QUOTED_NUMBER = re.compile(r'"([^\s",;]+)"')
_EMPTY_CELL = re.compile(r'(^|[,;])\s*[,;]|""')
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]).*")
"""But not a spreadsheet's error, such as #DIV/0!, which stands where a number should be."""


def read_numbers(path: str | os.PathLike[str], *, max_bytes: int = MAX_BYTES) -> list[float]:
    """Numbers set apart by blanks, line ends or commas, or a JSON list. `#` starts a comment."""
    source = load(path, max_bytes=max_bytes)
    is_json = source.text.lstrip().startswith("[")
    numbers = []
    for line, text in enumerate(source.text.split("\n"), 1):
        text = _COMMENT.sub("", text)
        if _EMPTY_CELL.search(text.rstrip(" \t,;")) and not is_json:
            raise source.error(f"a cell is empty in {quoted(text)}, but needs a number", line)
        for word in re.split(r"[\s;]+", text):
            if word.count(",") == 1 and _TIGHT_COMMA.search(word) and not is_json:
                cause = f"{quoted(word)} may be one number or two"
                raise source.error(f"{cause}; write a decimal point, or a blank between them", line)
        words = _SEPARATORS.split(_QUOTED_NUMBER.sub(r"\1", text))
        numbers += [source.number(word, line) for word in words if word]
    if not numbers:
        raise source.error("it holds no numbers")
    return numbers
