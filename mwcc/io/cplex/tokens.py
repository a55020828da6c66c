"""Cuts a CPLEX LP file into section keywords, labels, names, numbers and operators."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from ..conventions import not_linear
from ..source import Source, quoted


@dataclass(slots=True)
class Token:
    """One word or operator of the file, with the line to name in an error."""

    kind: str
    """A section such as `rows`, or a class such as `name`, `number` or `relation`."""
    text: str
    line: int


_SECTIONS = {
    "minimize": r"min(imi[sz]e|imum)?",
    "maximize": r"max(imi[sz]e|imum)?",
    "rows": r"subject\s+to|such\s+that|s\.t\.?|st\.?"
    r"|lazy\s+constraints(\s+[123]\s*$)?|user\s+cuts",
    "bounds": r"bounds?",
    "general": r"gen(erals?)?|int(egers?)?",
    "binary": r"bin(ary|aries)?",
    "semi": r"semi-continuous|semis?",
    "sos": r"sos",
    "other": r"general\s+constraints|pwlobj",
    "end": r"end",
}
_SECTION = re.compile(
    r"\s*(?:"
    + "|".join(f"(?P<{kind}>{words})" for kind, words in reversed(_SECTIONS.items()))
    + r")(?=\s|$)(?!\s*[:<>=]|\s+free\s*$)",
    re.IGNORECASE,
)
_SENSES = ("minimize", "maximize")
_OPEN_WITH_TERMS = (*_SENSES, "rows", "bounds")
_HEADER_AND_COLON = re.compile(r"([a-z. \t]+):\s*", re.IGNORECASE)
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
_NOT_LINEAR = {"quadratic": "quadratic terms", "indicator": "indicator constraints"}
_LONGEST_WORD = 10_000
"""Looking for a label's colon is quadratic in the length of a run without blanks."""


def tokens(source: Source) -> Iterator[Token]:
    """A keyword counts only at the start of a line, where no term is expected."""
    last = section = ""
    for line, text in enumerate(source.text.split("\n"), 1):
        text = text.partition("\\")[0]
        if not text.isascii():
            text = _TYPESET_MINUS.sub("-", text.translate(_TYPESET_RELATIONS))
        if not section or (section in _SENSES and last != section):  # No label can stand here.
            text = _without_colon(text)
        header = None if last == "sign" else _SECTION.match(text)
        if header and _opens_section(header, first=not last):
            last = section = str(header.lastgroup)
            text = text[header.end() :]
            yield Token(last, header[0].strip(), line)
            if last == "end":
                return
        if len(text) > _LONGEST_WORD and re.search(
            rf"(?<![^\s+-])[^\s+-]{{{_LONGEST_WORD}}}", text
        ):
            raise source.error(f"a word is longer than {_LONGEST_WORD} characters", line)
        for match in _matches(text.rstrip()):
            started, last = bool(last), str(match.lastgroup)
            if started and last in _NOT_LINEAR:
                raise not_linear(source, _NOT_LINEAR[last], line)
            yield Token(last, match[last], line)
    line = source.text.rstrip().count("\n") + 1
    cause = (
        "the file ends without End; it may be truncated" if last else "not a model: only comments"
    )
    raise source.error(cause, line)


def _matches(text: str) -> Iterator[re.Match[str]]:
    labelled = text.rfind(":") + 1
    return chain(_TOKEN.finditer(text, 0, labelled), _UNLABELLED_TOKEN.finditer(text, labelled))


def _without_colon(text: str) -> str:
    """`Subject To` for the line `Subject To:`."""
    match = _HEADER_AND_COLON.fullmatch(text)
    return match[1] if match and _SECTION.fullmatch(match[1].rstrip()) else text


def _opens_section(header: re.Match[str], first: bool) -> bool:
    if header.lastgroup in _SENSES:
        return first
    rest = header.string[header.end() :].lstrip()
    if header.lastgroup == "end":
        return not rest
    return header.lastgroup in _OPEN_WITH_TERMS or not rest.startswith(("+", "-"))


def described(token: Token) -> str:
    return quoted(token.text + (":" if token.kind == "label" else ""))
