"""A digest of the source that a kernel is made from: its file, and all that the file imports from
its own package, directly or not. A compiled kernel holds copies of those helpers and constants."""

import hashlib
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

_IMPORT = re.compile(r"^[ \t]*from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
"""The package imports itself only in this relative form. Parsing would slow every start."""


class _Source(NamedTuple):
    digest: bytes
    imports: list[Path]


_sources: dict[Path, _Source] = {}
"""Each file as it was when imported. A later edit does not change the code in this process."""


def note_source(function: Callable[..., Any]) -> None:
    """Read the file that is now defining `function`, and any of its imports not yet read."""
    path = Path(function.__code__.co_filename)
    content = path.read_bytes()
    if path not in _sources or _sources[path].digest != hashlib.sha256(content).digest():
        _note(path, content)


def source_digest(function: Callable[..., Any]) -> bytes:
    """Of the files that `note_source` read for `function`."""
    reached = [Path(function.__code__.co_filename)]
    seen = set(reached)
    for path in reached:
        new = [each for each in _sources[path].imports if each not in seen]
        reached += new
        seen.update(new)
    return hashlib.sha256(b"".join(_sources[path].digest for path in reached)).digest()


def _note(path: Path, content: bytes) -> None:
    imports = sorted(set(_imported_files(path, content.decode())))
    _sources[path] = _Source(hashlib.sha256(content).digest(), imports)
    for each in imports:
        if each not in _sources:
            _note(each, each.read_bytes())


def _imported_files(path: Path, text: str) -> Iterator[Path]:
    for dots, module, names in _IMPORT.findall(text):
        origin = path.parents[len(dots) - 1].joinpath(*module.split("."))
        modules = [origin]
        if origin.is_dir():  # what is imported from a package may be a module too
            modules += [origin / name for name in re.findall(r"\w+", names)]
        for each in modules:
            yield from filter(Path.is_file, (each / "__init__.py", each.with_suffix(".py")))
