"""Cuts one line of a CPLEX LP file into labels, names, numbers and operators."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from ..source import Source, quoted


@dataclass(slots=True)
class Token:
    """One word or operator of the file, with the line to name in an error."""

    kind: str
    """A section such as `rows`, or a class such as `name`, `number` or `relation`."""
    text: str
    line: int


TERMS = ("sign", "number", "name")
"""The kinds of token that an expression is made of."""

_NAME_PART = r"(?:\[[^\s*^<>=:\[\]]*+\]|\([^\s*^<>=:()]*+\)|[^\s+\-*^<>=:])"
"""A sign belongs to a name only inside an index, as in `x[a-b]`."""
_NAME = rf"[^\s\d.+\-*^<>=:\[\],;/]{_NAME_PART}*+"
_LABEL = rf"(?P<label>{_NAME_PART}++)\s*:"
_WORD = (
    r"(?P<number>(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?(?:,\d+)?|(?:inf|infinity|nan)(?![^\s+\-<>=]))"
    rf"|(?P<name>{_NAME})|(?P<indicator><?->)|(?P<sign>[+-])|(?P<relation><=|=<|>=|=>|==|[<>=])"
    r"|(?P<quadratic>[\[^])|(?P<stray>\S)"
)
_TOKEN = re.compile(rf"\s*+(?:{_LABEL}|{_WORD})", re.IGNORECASE)
_UNLABELLED_TOKEN = re.compile(rf"\s*+(?:{_WORD})", re.IGNORECASE)
"""For text without a colon, where trying each word as a label first would be wasted."""
_TYPESET_RELATIONS = str.maketrans({"≤": "<=", "≥": ">="})
_TYPESET_MINUS = re.compile(r"(?<![^\s<>=:+-])[\u2010-\u2014]")
_LONGEST_WORD = 10_000
"""Looking for a label's colon is quadratic in the length of a run without blanks."""


def uncommented(text: str) -> str:
    """A line without its comment, and with plain operators for typeset ones."""
    text = text.partition("\\")[0]
    if text.isascii():
        return text
    return _TYPESET_MINUS.sub("-", text.translate(_TYPESET_RELATIONS))


def words(source: Source, text: str, line: int) -> Iterator[Token]:
    if len(text) > _LONGEST_WORD and re.search(rf"(?<![^\s+-])[^\s+-]{{{_LONGEST_WORD}}}", text):
        raise source.error(f"a word is longer than {_LONGEST_WORD} characters", line)
    text = text.rstrip()
    labelled = text.rfind(":") + 1
    matches = chain(_TOKEN.finditer(text, 0, labelled), _UNLABELLED_TOKEN.finditer(text, labelled))
    for match in matches:
        kind = str(match.lastgroup)
        yield Token(kind, match[kind], line)


def described(token: Token) -> str:
    return quoted(token.text + (":" if token.kind == "label" else ""))
