"""Reads a plain list of numbers, such as weights."""

import os
import re

from .decoding import MAX_BYTES, load
from .source import quoted

_SEPARATORS = re.compile(r"[\s,;\[\]]+")
_TIGHT_COMMA = re.compile(r"\d,\d")


def read_numbers(path: str | os.PathLike[str], *, max_bytes: int = MAX_BYTES) -> list[float]:
    """Numbers set apart by blanks, line ends or commas, or a JSON list. `#` starts a comment."""
    source = load(path, max_bytes=max_bytes)
    is_json = source.text.lstrip().startswith("[")
    numbers = []
    for line, text in enumerate(source.text.split("\n"), 1):
        text = text.partition("#")[0]
        for word in re.split(r"[\s;]+", text):
            if word.count(",") == 1 and _TIGHT_COMMA.search(word) and not is_json:
                cause = f"{quoted(word)} may be one number or two"
                raise source.error(f"{cause}; write a decimal point, or a blank between them", line)
        numbers += [source.number(word, line) for word in _SEPARATORS.split(text) if word]
    if not numbers:
        raise source.error("it holds no numbers")
    return numbers
