"""The words by which people label the parts of a transport table.

A label of an edge or of totals must consist of known words alone, so that `Acme Supply` and
`Demand 2` stay the names of places. A caption is free text, in which one word may tell.
"""

import re
from collections.abc import Mapping
from enum import Enum

from ..headings import NODES, plain_heading


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_EDGES = {
    "supply": _set("capacity capacities cap available availability availabilities stock output")
    | _set("production inventory")
    | {*NODES.spellings["supply"]} - {"balance"},
    "demand": _set("requirement requirements required need needs needed order orders ordered")
    | {*NODES.spellings["demand"]},
}
_QUALIFIERS = _set(
    "total net max maximum min minimum daily weekly monthly annual yearly per day week month year "
    "in of at the unit units tons tonnes quantity qty amount ai bj si dj plant factory source "
    "supplier origin warehouse depot destination customer market store shop city"
)
_TOTALS = _set(
    "total totals subtotal sum summe gesamt totale shipped sent received delivered supplied used "
    "inflow outflow"
)
_OF_TOTALS = _QUALIFIERS | _set("grand sub row column out from to cost costs flow supply demand")
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_WORD = re.compile(r"[^\W_]+")

RELATION = re.compile(r"'?(<=?|>=?|=[<>=]?|[≤≥≦≧])")
"""What stands between a sum and its limit on a sheet made for a spreadsheet's solver."""
NO_LANE = re.compile(
    r"[-–—−]*|[x×✗]+|(big[ -]?)?m|n/?a|n\.a\.|none|\+?(inf|infinity|infinite|∞)", re.IGNORECASE
)


class Content(Enum):
    """What a matrix holds. A caption that fits several patterns has the first of them."""

    PROFITS = r"profits?|revenues?|margins?|contributions?"
    COSTS = r"costs?|prices?|rates?|freight|tariffs?"
    SHIPMENTS = (
        r"shipments?|shipped|sent|quantit(y|ies)|flows?|decisions?|variables|solution|allocations?"
    )
    LIMITS = r"capacit(y|ies)|limits?|bounds?"
    LENGTHS = r"distances?|miles|mileage|km|times?|hours"
    PLAN = r"plan|schedule"
    """Shipments, or just the title of the whole sheet."""


_OBJECTIVE = re.compile(
    r"\b(total|min|minim\w+|least|lowest|optimal) ((total|shipping|transport\w*) )*costs?\b"
)


def edge_role(cell: str, chosen: Mapping[str, str]) -> str | None:
    """`supply` or `demand`, if the cell labels such amounts. The user's own headings come first."""
    for role in _EDGES:
        if role in chosen and is_same_heading(cell, chosen[role]):
            return role
    usual = usual_role(cell)
    return None if usual in chosen else usual


def usual_role(cell: str) -> str | None:
    telling = _words(cell) - _QUALIFIERS
    return next((role for role, words in _EDGES.items() if telling and telling <= words), None)


def is_total(cell: str) -> bool:
    words = _words(cell)
    return bool(words & _TOTALS) and words <= _TOTALS | _OF_TOTALS


def is_same_heading(cell: str, heading: str) -> bool:
    """A unit in brackets counts only if `heading` has one."""
    if _BRACKETS.search(heading) or not plain_heading(heading):
        return cell.casefold().split() == heading.casefold().split()
    return plain_heading(cell) == plain_heading(heading)


def content_of(caption: str) -> Content | None:
    """The cost in `Minimum cost plan` is the objective, and says nothing of the matrix."""
    text = _OBJECTIVE.sub("", " ".join(_WORD.findall(caption.casefold())))
    return next((each for each in Content if re.search(rf"\b({each.value})\b", text)), None)


def _words(cell: str) -> set[str]:
    return set(_WORD.findall(_BRACKETS.sub(" ", cell.casefold())))
