"""A study's saved rows: JSON lines, a header and then one line a run, only ever appended to."""

import json
import os
from contextlib import suppress

from .. import __version__
from ..io.atomic_write import FilePath, check_writable, write_file
from ..model import InputError, Status
from .rows import Row

FORMAT = "mwcc-study"
FORMAT_VERSION = 1
LONGEST_HEADER = 4096
"""Bytes read to recognise a journal, so that a huge file of another kind is not read whole."""

FINAL = tuple(status for status in Status if status is not Status.INTERRUPTED)
"""The statuses that a second call keeps. An error may have been the machine's fault."""


class Journal:
    """The file from which an interrupted study resumes."""

    def __init__(self, path: FilePath) -> None:
        """Read what `path` holds. Nothing is written until the first row arrives."""
        check_writable(path)
        self._path = path
        self.finished: dict[str, Row] = {}
        """The rows that need no second run, by key."""
        if os.path.exists(path) and not os.path.isfile(path):
            raise InputError(f"cannot save a study in {path}: it is not a regular file")
        try:
            if not self._is_new():
                self._load()
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None

    def append(self, key: str, row: Row) -> None:
        if self._is_new():
            write_file(self._path, _line({"format": FORMAT, "format_version": FORMAT_VERSION}))
        with open(self._path, "a+b") as file:
            file.seek(-1, os.SEEK_END)
            after_torn_line = b"" if file.read(1) == b"\n" else b"\n"
            file.write(after_torn_line + _line({"key": key, "mwcc": __version__, "row": row}))
            file.flush()
            os.fsync(file.fileno())

    def _is_new(self) -> bool:
        return not os.path.exists(self._path) or not os.path.getsize(self._path)

    def _load(self) -> None:
        with open(self._path, "rb") as file:
            header = _parsed(file.readline(LONGEST_HEADER))
            if header.get("format") != FORMAT:
                raise InputError(f"{self._path} is not a saved study; choose another file")
            if (version := header.get("format_version")) != FORMAT_VERSION:
                raise InputError(
                    f"{self._path} is a study in format {version}, "
                    f"but this mwcc reads format {FORMAT_VERSION}; upgrade mwcc"
                )
            for entry in map(_parsed, file):
                key, row = entry.get("key"), entry.get("row")
                if isinstance(key, str) and isinstance(row, dict) and row.get("status") in FINAL:
                    self.finished[key] = row


def _line(value: dict) -> bytes:
    return json.dumps(value, allow_nan=False).encode() + b"\n"


def _parsed(line: bytes) -> dict:
    """A torn line holds nothing, so its run is made again."""
    with suppress(ValueError, RecursionError):
        if isinstance(value := json.loads(line), dict):
            return value
    return {}
