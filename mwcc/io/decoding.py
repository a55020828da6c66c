"""Turns a file as people save it into plain text, for every format. Cost: linear in its size."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import sys
import zlib
from collections.abc import Iterator
from typing import Any

from ..model import InputError, arrays
from .source import FileError, Source

MAX_BYTES = 2**29
"""The default limit on a file's size once expanded: more admits larger problems, and lets a small
archive take more memory."""
CHUNK_BYTES = 2**20
"""Read at a time: more takes fewer calls, and overshoots the size limit by more."""
TRUSTED_BYTES = 2**26
"""An archive that expands beyond this is measured before any of it is kept."""

FALLBACK_ENCODING = "cp1252"

_ARCHIVES: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ\x00": lzma}
_MARKS = {  # UTF-32's little-endian mark starts with UTF-16's, so it comes first.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_PLAIN = {
    "\r\r\n": "\n",
    "\r\n": "\n",
    "\r": "\n",
    "\x85": "\n",
    "\u2028": "\n",
    "\ufeff": "",
    "\u200b": "",
    "\xa0": " ",
    "\u2212": "-",
}
_PADDING = "\x00\x1a"
_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def load(
    path: Any, *, encoding: str | None = None, max_bytes: int = MAX_BYTES, workbook: bool = False
) -> Source:
    """The text of the file at `path`, or of standard input for `-`, with `\\n` line ends.

    If it may be a `workbook`, a zip archive is kept as it is.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be a file's name, not {type(path).__name__}")
    limit = arrays.count("max_bytes", max_bytes, 1)
    source = Source("standard input" if path == "-" else os.fsdecode(path))
    data = _expand(source, _fetch(source, path, limit), limit)
    if workbook and data.startswith(_ZIP):
        source.archive = data
        return source
    if data.startswith(_ZIP):
        raise source.error("this is a zip archive or a workbook; unpack it, or save it as text")
    if data.startswith(_OLD_OFFICE):
        cause = "this is an old .xls workbook, or one with a password"
        raise source.error(f"{cause}; save it as .xlsx without one, or as CSV")
    text = _decode(source, data, encoding)
    del data
    source.text = plain_text(text).rstrip(_PADDING)
    if "\x00" in source.text:
        line = source.text.count("\n", 0, source.text.index("\x00")) + 1
        raise source.error("a NUL character: the file is damaged, or binary and not text", line)
    return source


def plain_text(text: str) -> str:
    """With one kind of line end, blank and minus, and no invisible marks."""
    for written, plain in _PLAIN.items():
        if written[0] in text:
            text = text.replace(written, plain)
    return text


def too_large(source: Source, limit: int) -> FileError:
    cause = f"it holds more than the limit of {limit} bytes"
    return source.error(f"{cause}; raise max_bytes (--max-bytes)")


def _fetch(source: Source, path: Any, limit: int) -> bytes:
    if path == "-" and sys.stdin is None:
        raise source.error("cannot read it: it is closed")
    try:
        if path == "-":
            return b"".join(_chunks(source, sys.stdin.buffer, limit))
        with open(path, "rb") as stream:
            return b"".join(_chunks(source, stream, limit))
    except InputError:
        raise
    except (OSError, ValueError, AttributeError) as error:
        raise source.error(f"cannot read it: {getattr(error, 'strerror', error)}") from None


def _chunks(source: Source, stream: Any, limit: int) -> Iterator[bytes]:
    size = 0
    while chunk := stream.read(CHUNK_BYTES):
        size += len(chunk)
        if size > limit:
            raise too_large(source, limit)
        yield chunk


def _expand(source: Source, data: bytes, limit: int) -> bytes:
    codec = next((codec for magic, codec in _ARCHIVES.items() if data.startswith(magic)), None)
    if codec is None:
        return data
    try:
        with codec.open(io.BytesIO(data)) as stream:
            start = stream.read(min(TRUSTED_BYTES, limit))
            if not stream.read(1):
                return start
            del start
            stream.seek(0)
            size = sum(map(len, _chunks(source, stream, limit)))
            stream.seek(0)
            return stream.read(size)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise source.error(f"the archive is truncated or damaged: {error}") from None


def _decode(source: Source, data: bytes, encoding: str | None) -> str:
    known = encoding or _evident_encoding(data)
    try:
        return data.decode(known or "utf-8")
    except (LookupError, TypeError):
        raise InputError(f"encoding {encoding!r} is not a known text encoding") from None
    except ValueError as error:
        if known:
            raise source.error(f"it is not valid {known} text: {error}") from None
    source.guessed_encoding = FALLBACK_ENCODING
    # The five bytes that this code page leaves undefined must still tell names apart.
    return data.decode(FALLBACK_ENCODING, errors="backslashreplace")


def _evident_encoding(data: bytes) -> str | None:
    """By the byte-order mark, or else by the zero bytes that ASCII has in UTF-16."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2], data[1:200:2]
    for low, high, encoding in ((even, odd, "utf-16-le"), (odd, even, "utf-16-be")):
        if 2 * high.count(0) > len(high) and 2 * low.count(0) < len(low):
            return encoding
    return None
