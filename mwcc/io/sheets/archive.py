"""The zip archive of a workbook: XML parts, and the links between them. Cost: linear.

Elements are known by their local names. So any prefix will do, and so will Strict Open XML, which
has namespaces of its own.
"""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, ParseError

from ...model.extras import require
from ..decoding import too_large
from ..source import FileError, Source

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    OverflowError,
    RuntimeError,  # zipfile's, for a password or a feature that it lacks
    ParseError,
    LookupError,
    ValueError,
)


class Link(NamedTuple):
    """What the format calls a relationship."""

    kind: str
    """Such as `worksheet` or `styles`."""
    part: str


class Archive:
    """Unpacks a part only when it is asked for, and never beyond the size that it declares."""

    def __init__(self, source: Source, max_bytes: int) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(source.archive))
        self._parts = {_key(part.filename): part for part in self._zip.infolist()}
        if sum(part.file_size for part in self._parts.values()) > max_bytes:
            raise too_large(source, max_bytes)

    def __contains__(self, part: str) -> bool:
        return _key(part) in self._parts

    def elements(self, part: str, *names: str) -> Iterator[tuple[str, Element]]:
        """The elements with these names, in order. Each is emptied once the next is asked for."""
        if part not in self:
            raise ValueError(f"{part} is missing")
        entry = self._parts[_key(part)]
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError(f"{entry.filename} is not compressed by deflate")
        xml = require("defusedxml.ElementTree", "xlsx")  # refuses entities, which evade the limit
        with self._zip.open(entry) as stream:
            for _, element in xml.iterparse(stream):
                if (name := local_name(element.tag)) in names:
                    yield name, element
                    element.clear()

    def links(self, part: str) -> dict[str, Link]:
        """The links from `part` by their ids, or from the archive itself if `part` is empty."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        if listing not in self:
            return {}
        links = {}
        for _, link in self.elements(listing, "Relationship"):
            kind = link.get("Type", "").rpartition("/")[2]
            target = link.get("Target", "").replace("\\", "/")
            path = posixpath.normpath(posixpath.join("/", folder, target))
            links[link.get("Id", "")] = Link(kind, path.lstrip("/"))
        return links


@contextmanager
def refusing_damage(source: Source) -> Iterator[None]:
    try:
        yield
    except FileError:
        raise
    except _DAMAGE as error:
        raise source.error(f"the zip archive is damaged: {error}") from None


def local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def is_true(attribute: str | None) -> bool:
    return attribute in ("1", "true")


def _key(part: str) -> str:
    """Programs differ in the case, the slashes and the escapes of a part's name."""
    return unquote(part).replace("\\", "/").lstrip("/").lower()
