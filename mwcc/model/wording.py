"""Names and numbers as text for people to read."""

import numpy as np


def printable(text: str) -> str:
    """`text` with every control character spelled out, so that a terminal cannot act on it."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def number(value: float, digits: int = 12) -> str:
    """An integer in full, and a float to so many digits."""
    return str(value) if isinstance(value, int | np.integer) else f"{value + 0.0:.{digits}g}"


def counted(count: int, noun: str, *, commas: bool = False) -> str:
    """Such as "1 arc" and "2000 arcs", or with `commas` "2,000 arcs"."""
    digits = f"{count:,}" if commas else str(count)
    return f"{digits} {noun}" if count == 1 else f"{digits} {noun}s"


def first_of(first: str, count: int) -> str:
    """Such as "arc 7 and 2 more", for a `count` of three."""
    return f"{first} and {count - 1} more" if count > 1 else first
