"""The role that each heading of a table names: by its usual spellings, or as the user says."""

import re
import shlex
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ...model import InputError, arrays
from ..source import quoted

LISTED_HEADINGS = 30
"""A message lists this many: enough for a real table, and a bound for a file that is none."""
NUMERIC = ("cost", "capacity", "lower", "gain", "supply", "demand")

_UNIT_OR_PUNCTUATION = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|[\W_]")
_SPECIAL_IN_QUOTES = re.compile(r'[$`"\\!]')


class Headings(NamedTuple):
    """What one kind of table may have in its header."""

    spellings: Mapping[str, Sequence[str]]
    """The headings that each role goes by. The first is the role's name to users."""
    required: Sequence[Sequence[str]]
    """The table needs one role of each group."""
    keys: Sequence[str]
    """The roles that an index without headings takes, if no heading names them."""
    chosen: Mapping[str, str] = {}
    """The user's own heading for a role."""

    def choosing(self, columns: Mapping[str, str]) -> "Headings":
        names = {role: spellings[0] for role, spellings in self.spellings.items()}
        return self._replace(
            chosen={role: columns[name] for role, name in names.items() if name in columns}
        )

    def matches(self, cells: Sequence[str]) -> dict[str, list[int]]:
        """The columns that each role's best heading is above. The user's choices come first."""
        exact, plain = list(map(_exact, cells)), list(map(plain_heading, cells))
        found = {
            role: _positions(exact, _exact(heading)) or _positions(plain, plain_heading(heading))
            for role, heading in self.chosen.items()
        }
        for positions in found.values():
            for position in positions:
                plain[position] = ""
        for role, names in self.spellings.items():
            if role not in found:
                found[role] = _positions(plain, next((n for n in names if n in plain), ""))
        return {role: positions for role, positions in found.items() if positions}

    def roles(self, cells: Sequence[str]) -> dict[str, int]:
        """One column for each role that `cells` name."""
        return {role: positions[-1] for role, positions in self.matches(cells).items()}

    def missing(self, roles: Mapping[str, int]) -> list[str]:
        """The roles that the user chose, or that the table needs, and that are not in `roles`."""
        groups = [*([role] for role in self.chosen), *self.required]
        return [group[0] for group in groups if not any(role in roles for role in group)]

    def flag(self, role: str, heading: str) -> str:
        """The flag that gives `heading` this role, as a shell takes it."""
        heading = " ".join(heading.split())
        word = shlex.quote(heading) if _SPECIAL_IN_QUOTES.search(heading) else f'"{heading}"'
        return f"--column {self.spellings[role][0]}={word}"


def _spellings(words: str, *suffixes: str) -> list[str]:
    return [word + suffix for suffix in ("", *suffixes) for word in words.split()]


ARCS = Headings(
    {
        "tail": _spellings("from source tail origin src start", "node", "id"),
        "head": _spellings("to target head destination dest dst end sink", "node", "id"),
        "cost": _spellings("cost weight unitcost costperunit price", "s"),
        "capacity": _spellings("capacity cap capacities upper ub max maximum", "bound", "flow"),
        "lower": _spellings("lower min minimum low lb", "bound", "flow"),
        "gain": _spellings("gain yield efficiency", "s", "factor"),
    },
    required=[["tail"], ["head"], ["cost"]],
    keys=["tail", "head"],
)
NODES = Headings(
    {
        "node": _spellings("node id name vertex label location", "id", "name"),
        "supply": _spellings("supply netsupply supplies balance"),
        "demand": _spellings("demand netdemand demands"),
    },
    required=[["node"], ["supply", "demand"]],
    keys=["node"],
)


def checked_columns(columns: Any) -> dict[str, str]:
    """The argument `columns` of `read`: a heading for some of the roles."""
    if columns is None:
        return {}
    if not isinstance(columns, Mapping):
        raise InputError(f"columns must map roles to headings, not be {columns!r}")
    roles = [names[0] for table in (ARCS, NODES) for names in table.spellings.values()]
    for role, heading in columns.items():
        arrays.choice("the column role", role, roles)
        if not (isinstance(heading, str) and heading.strip()):
            raise InputError(f"the heading for {role!r} must be some text, not {heading!r}")
    return dict(columns)


def listed(cells: Sequence[str]) -> str:
    headings = [quoted(cell) for cell in cells if cell.strip()]
    more = ["..."] if len(headings) > LISTED_HEADINGS else []
    return ", ".join(headings[:LISTED_HEADINGS] + more) or "nothing"


def _exact(heading: str) -> str:
    return " ".join(unicodedata.normalize("NFC", heading).casefold().split())


def plain_heading(heading: str) -> str:
    """In lower case, and without blanks, punctuation or a unit in brackets."""
    return _UNIT_OR_PUNCTUATION.sub("", _exact(heading))


def _positions(headings: list[str], wanted: str) -> list[int]:
    return [position for position, heading in enumerate(headings) if wanted and heading == wanted]
