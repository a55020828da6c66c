"""Dates in a workbook: each is a count of days, and only its cell's style shows it to be one."""

import re
from datetime import datetime, time, timedelta

from .archive import Archive

_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
"""The numbers of the formats that show a date or a time, and that a file need not spell out."""
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?!h+\]|m+\]|s+\])[^\[\]]*\]', re.IGNORECASE)
"""A format's text, padding, colour, condition or currency."""
_DATE_FIELD = re.compile(r"[dmyhs]", re.IGNORECASE)
_FALSE_LEAP_DAY = 60
"""Excel counts a 29 February 1900."""
_MILLISECONDS_A_DAY = 86_400_000


def date_styles(archive: Archive, part: str) -> set[int]:
    """The positions of the cell styles that show a number as a date or a time."""
    is_date = {str(number): True for number in _BUILT_IN_DATES}
    formats: list[str] = []
    for name, group in archive.elements(part, "numFmts", "cellXfs"):
        if name == "cellXfs":
            formats = [style.get("numFmtId", "") for style in group.iterfind("{*}xf")]
        else:
            for each in group:
                is_date[each.get("numFmtId", "0")] = _shows_date(each.get("formatCode", ""))
    return {position for position, number in enumerate(formats) if is_date.get(number)}


def date_from_days(days: float, since_1904: bool) -> str:
    """Less than one day is a time of day."""
    whole, fraction = divmod(days, 1)
    clock = timedelta(milliseconds=round(fraction * _MILLISECONDS_A_DAY))
    if whole == 0 and clock.days == 0:
        return str((datetime.min + clock).time())
    if since_1904:
        epoch = datetime(1904, 1, 1)
    elif 0 < days < _FALSE_LEAP_DAY:
        epoch = datetime(1899, 12, 31)
    else:
        epoch = datetime(1899, 12, 30)
    return str(epoch + timedelta(days=whole) + clock)


def date_from_iso(text: str) -> str:
    """Strict Open XML writes dates out. They are spelled as if they had been counted."""
    text = text.removesuffix("Z")
    try:
        return str(datetime.fromisoformat(text) if "-" in text else time.fromisoformat(text))
    except ValueError:
        return text


def _shows_date(code: str) -> bool:
    for_positive_numbers = _LITERAL.sub("", code).partition(";")[0]
    return bool(_DATE_FIELD.search(for_positive_numbers))
