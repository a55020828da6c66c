"""Tells a keyword that opens a section from a variable with the same name, such as `st` or `bin`.

A keyword starts its line, but so may a variable. The tokens on either side mostly leave only one
reading. Where they leave both, a variable is indented, and a keyword is not.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import islice

from ..source import Source, quoted
from .words import TERMS, Token, uncommented, words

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
_KEYWORD = re.compile(
    r"\s*(?:"
    + "|".join(f"(?P<{kind}>{spellings})" for kind, spellings in reversed(_SECTIONS.items()))
    + r")(?=\s|$)(?!\s*[:<>=]|\s+free\s*$)",
    re.IGNORECASE,
)
_SENSES = ("minimize", "maximize")
_KEYWORD_AND_COLON = re.compile(r"([a-z. \t]+):\s*", re.IGNORECASE)
_PHRASE = re.compile(r"[\s-]")


class Keywords:
    """Follows a file's sections, a line at a time. `variables` grows as the file is parsed."""

    def __init__(self, source: Source, variables: Collection[str]) -> None:
        self.lines = source.text.split("\n")
        self._source, self._variables = source, variables
        self._section, self._indent = "", 0
        self._doubtful: dict[str, int] = {}
        """The keywords that stood where a variable could, and their lines."""

    def split(self, text: str, line: int, before: Sequence[str]) -> tuple[Token | None, str]:
        """The keyword that starts `text`, if any, and the rest. `before` has the latest kinds."""
        if not self._section or (self._section in _SENSES and before[-1] != self._section):
            text = _without_colon(text)  # No label can stand here.
        match = _KEYWORD.match(text)
        if not match:
            return None, text
        word, rest = Token(str(match.lastgroup), match[0].strip(), line), text[match.end() :]
        indent = len(text) - len(text.lstrip())
        if self._is_variable(word, rest, before, is_indented=indent > self._indent):
            return None, text
        self._section, self._indent = word.kind, indent
        return word, rest

    def doubt_variables(self) -> None:
        """Call this once all variables are known."""
        for word, line in self._doubtful.items():
            if word in self._variables:
                cause = f"{quoted(word)} is read as a section's keyword, but is also a variable"
                self._source.doubt(f"{cause}; if that is meant, rename it", line)

    def _is_variable(
        self, word: Token, rest: str, before: Sequence[str], is_indented: bool
    ) -> bool:
        if not before:
            return False
        if word.kind in _SENSES:
            return True
        if word.kind == "end":
            if rest.strip():
                return True
            if not self._has_later_end(word.line):
                return False
        if before[-1] in ("sign", "relation"):
            return True
        if _PHRASE.search(word.text):
            return False
        after = self._tokens_after(word, rest)
        is_known = word.text in self._variables
        if self._section in _SENSES:
            verdict = _in_objective(word, before, after, is_indented)
        elif self._section == "rows":
            verdict = _in_rows(word, before, after, is_known)
        elif self._section == "bounds":
            verdict = _in_bounds(after, is_known)
        else:
            verdict = None  # in a list of variables
        if verdict is not None:
            return verdict
        if is_known and (is_indented or word.kind == "end"):
            return True
        self._doubtful.setdefault(word.text, word.line)
        return False

    def _has_later_end(self, line: int) -> bool:
        later = (self.lines[index] for index in range(line, len(self.lines)))
        return any(uncommented(text).strip().lower() == "end" for text in later)

    def _tokens_after(self, word: Token, rest: str) -> Iterator[Token]:
        """Whatever looks like a keyword counts as one here, and the file closes with one."""
        yield from words(self._source, rest, word.line)
        for line in range(word.line + 1, len(self.lines) + 1):
            text = uncommented(self.lines[line - 1])
            if match := _KEYWORD.match(_without_colon(text)):
                yield Token(str(match.lastgroup), match[0].strip(), line)
                text = text[match.end() :]
            yield from words(self._source, text, line)
        yield Token("end", "", len(self.lines))


def _in_objective(
    word: Token, before: Sequence[str], after: Iterator[Token], is_indented: bool
) -> bool | None:
    """Whether `word` is a variable, or None if it may be either."""
    if before[-1] == "name":
        return False
    first = next(after)
    if first.kind == "sign":  # More terms, unless they turn out to be a row or a bound.
        return next(token for token in after if token.kind not in TERMS).kind != "relation"
    if first.kind == "rows":  # The objective runs up to Subject To, which comes only once.
        if word.kind != "rows" or first.text.lower().startswith(("subject", "such")):
            return True
        if is_indented and not _PHRASE.search(first.text):
            return True
    return None if first.kind in _SECTIONS else False


def _in_rows(
    word: Token, before: Sequence[str], after: Iterator[Token], is_known: bool
) -> bool | None:
    """Whether `word` is a variable, or None if it may be either."""
    first = next(after)
    if before[-1] == "label" or first.kind == "relation":
        return True
    if first.kind == "sign":
        if word.kind != "bounds":
            return True
        kinds = [token.kind for token in islice(after, 3)]
        if kinds[:2] == ["number", "relation"] and kinds[2:] not in (["number"], ["sign"]):
            return False  # a bound such as -1 <= x
        return True if is_known or first.line == word.line else None
    unsigned = [kind for kind in before if kind != "sign"]
    follows_coefficient = unsigned[-1:] == ["number"] and unsigned[-3:-1] != ["name", "relation"]
    return None if follows_coefficient else False


def _in_bounds(after: Iterator[Token], is_known: bool) -> bool:
    """Whether the word is a variable."""
    first = next(after)
    return first.kind == "relation" or (is_known and first.text.lower() == "free")


def _without_colon(text: str) -> str:
    """`Subject To` for the line `Subject To:`."""
    match = _KEYWORD_AND_COLON.fullmatch(text)
    return match[1] if match and _KEYWORD.fullmatch(match[1].rstrip()) else text
