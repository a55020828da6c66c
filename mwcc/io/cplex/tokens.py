"""A CPLEX LP file as one stream of tokens: section keywords, and the words between them."""

from collections import deque
from collections.abc import Iterator

from ..conventions import not_linear
from ..source import Source
from .keywords import Keywords
from .words import Token, uncommented, words

_NOT_LINEAR = {"quadratic": "quadratic terms", "indicator": "indicator constraints"}
_REMEMBERED = 6
"""Tokens: enough to see how a row ends, as in `x >= - 1`."""


def tokens(source: Source, keywords: Keywords) -> Iterator[Token]:
    kinds: deque[str] = deque(maxlen=_REMEMBERED)
    for line, text in enumerate(keywords.lines, 1):
        keyword, text = keywords.split(uncommented(text), line, kinds)
        if keyword:
            kinds.append(keyword.kind)
            yield keyword
            if keyword.kind == "end":
                return
        for token in words(source, text, line):
            if token.kind in _NOT_LINEAR and kinds:
                raise not_linear(source, _NOT_LINEAR[token.kind], line)
            kinds.append(token.kind)
            yield token
    line = source.text.rstrip().count("\n") + 1
    if not kinds:
        raise source.error("not a model: only comments", line)
    raise source.error("the file ends without End; it may be truncated", line)
