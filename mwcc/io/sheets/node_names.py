"""Node numbers in several spellings: pandas writes 1 as 1.0 in a column that has had a gap."""

import re
from collections.abc import Iterable
from decimal import Decimal

_NUMBER = re.compile(r"-?(0|[1-9]\d*)([.,]0+|(\.\d+)?e\+\d\d)?", re.ASCII | re.IGNORECASE)
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}[.,]000")


def respellings(names: Iterable[str], known: Iterable[str]) -> dict[str, str]:
    """For each of `names` that is not `known`, the only known name that is the same number."""
    listed = dict.fromkeys(known)
    unknown = [name for name in dict.fromkeys(names) if name not in listed]
    if not unknown:
        return {}
    spellings = _by_number(listed)
    return {
        name: spellings[number][0]
        for number, group in _by_number(unknown).items()
        if len(spellings.get(number, ())) == 1
        for name in group
    }


def shortest_spellings(names: Iterable[str]) -> set[str]:
    """`names` with each number in one spelling only."""
    distinct = dict.fromkeys(names)
    groups = _by_number(distinct).values()
    return set(distinct).difference(*(sorted(group, key=len)[1:] for group in groups))


def _by_number(names: Iterable[str]) -> dict[Decimal, list[str]]:
    """Leaves out codes such as 007 and 1.10, and 1.000, which may be a thousand."""
    groups: dict[Decimal, list[str]] = {}
    for name in names:
        if _NUMBER.fullmatch(name) and not _THOUSANDS.fullmatch(name):
            groups.setdefault(Decimal(name.replace(",", ".")), []).append(name)
    return groups
