"""Writes a file whole or not at all: a reader sees the old content or the new, never a part."""

import errno
import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from ..model import InputError

FilePath = str | os.PathLike[str]


def check_writable(path: FilePath) -> None:
    """Refuse a path that `write_file` could not write. Call it before the work, not after."""
    if not isinstance(path, str | os.PathLike) or not os.fspath(path) or "\0" in str(path):
        raise InputError(f"cannot write to {path!r}: it is not a file's name")
    try:
        with suppress(FileNotFoundError):
            os.stat(path)  # Fails for a name that is too long, or a loop of links.
        if os.path.isdir(path) or not os.path.basename(path):
            raise OSError(errno.EISDIR, "it is a folder")
        if os.path.exists(path) and not os.access(path, os.W_OK):
            raise OSError(errno.EACCES, "it is read-only")
        if not _is_stream(path):
            draft = _draft(Path(os.path.realpath(path)))
            draft.touch(exist_ok=False)
            draft.unlink()
    except OSError as error:
        raise InputError(f"cannot write to {path}: {error.strerror}") from None


def write_file(path: FilePath, content: str | bytes) -> None:
    """Replace the file, keeping its permissions and any link to it. Text is written as UTF-8.

    Raises:
        OSError: Names `path`, whose old content is still whole.
    """
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        if _is_stream(path):
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def _replace(target: Path, data: bytes) -> None:
    draft = _draft(target)
    try:
        with open(draft, "xb") as file:
            with suppress(OSError):  # There may be no old file, or no modes on this disk.
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def _draft(target: Path) -> Path:
    """Beside the target, because a rename is atomic only within one file system."""
    return target.with_name(f".mwcc-{secrets.token_hex(8)}.tmp")


def _is_stream(path: FilePath) -> bool:
    """A pipe or a device must be written to, never replaced."""
    return os.path.exists(path) and not os.path.isfile(path)
