"""Splits the lines of an MPS file into section headers and fields, in free or fixed layout."""

import re
from collections.abc import Container

SECTIONS = ("ROWS", "LAZYCONS", "USERCUTS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA")
PREAMBLE = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME")
NOT_LINEAR = {
    "QUADOBJ": "a quadratic objective",
    "QMATRIX": "a quadratic objective",
    "QSECTION": "a quadratic objective",
    "QCMATRIX": "quadratic constraints",
    "CSECTION": "cones",
    "SOS": "special ordered sets (SOS)",
    "SETS": "special ordered sets (SOS)",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "a piecewise-linear objective",
}
KEYWORDS = frozenset((*SECTIONS, *PREAMBLE, *NOT_LINEAR))

_SECOND_NAME_COLUMN = 14
"""Where the second name of a fixed-format line starts, counted from 0."""
_FIXED_WIDTH = 61
"""Where the last field of a fixed-format line ends."""
_FIXED_LINE = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12})\s*")
_FIXED_COMMENT = re.compile(r"(.{14}|.{39})\$")


def is_header(text: str, words: list[str], in_preamble: bool) -> bool:
    """Keywords may also be names, and some files indent headers or do not indent data."""
    keyword = words[0].upper()
    if keyword not in KEYWORDS:
        return False
    if len(words) == 1 or in_preamble:
        return True
    if text[0].isspace() or keyword in SECTIONS:
        return False
    return len(words) == 2 or keyword == "CSECTION"


def omits_name(text: str) -> bool:
    """Whether the first name field is blank, which continues the line above."""
    return text.expandtabs()[: _SECOND_NAME_COLUMN - 2].isspace()


def without_comment(text: str, words: list[str], first: int, names: Container[str]) -> list[str]:
    """From word `first` on, a `$` opens a comment unless it starts one of `names`."""
    for index in range(0 if omits_name(text) else first, len(words)):
        if words[index].startswith("$") and words[index] not in names:
            return words[:index]
    return words


def fixed_fields(text: str) -> list[str] | None:
    """The fields that are not blank, or None if some text lies outside the fixed columns."""
    if comment := _FIXED_COMMENT.match(text):
        text = comment[1]
    match = _FIXED_LINE.fullmatch(text.ljust(_FIXED_WIDTH))
    return None if match is None else [field for field in map(str.strip, match.groups()) if field]
