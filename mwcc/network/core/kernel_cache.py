"""Compiled kernels on disk, in the folder that numba chooses.

numba's own cache misses an edit to a helper in another file, raises on a damaged or full disk, and
keeps an index that two processes can mix up. Here each signature of a kernel has one file, which is
replaced whole. It opens with a checksum of its content and of the source it was compiled from, so a
damaged file and a stale one are both just a miss. numba calls all this under its compiler lock.
"""

import hashlib
import logging
import pickle
import secrets
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, serialize, sigutils, types

from .sources import note_source, source_digest

CHECKSUM_BYTES = hashlib.sha256().digest_size


class NoCache(caching.NullCache):
    """Keeps nothing, so each process compiles the kernel."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        _announce("compiling the network kernels; set NUMBA_CACHE_DIR to a folder to keep them")


class KernelCache(caching.NullCache):
    """The compiled forms of one kernel."""

    def __init__(self, function: Callable[..., Any]) -> None:
        """Raises OSError without the source, and RuntimeError if no folder can be written."""
        note_source(function)
        self._stamp = source_digest(function) + numba.__version__.encode()
        self._name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"
        self._format: Any = caching.CompileResultCacheImpl(function)

    @property
    def cache_path(self) -> str:
        return self._format.locator.get_cache_path()

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """The compiled kernel, or None to have numba compile it."""
        target_context.refresh()
        try:
            stored = self._path(sig, target_context.codegen()).read_bytes()
        except OSError:
            stored = b""
        checksum, content = stored[:CHECKSUM_BYTES], stored[CHECKSUM_BYTES:]
        if checksum == self._checksum(content):
            return self._format.rebuild(target_context, pickle.loads(content))
        _announce("compiling the network kernels; later runs reuse them")
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if not self._format.check_cachable(cres):
            return
        content = serialize.dumps(self._format.reduce(cres))
        path = self._path(sig, cres.codegen)
        draft = path.with_suffix(f".{secrets.token_hex(8)}.tmp")
        with suppress(OSError):
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(self._checksum(content) + content)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)

    def _checksum(self, content: bytes) -> bytes:
        return hashlib.sha256(self._stamp + content).digest()

    def _path(self, signature: Any, codegen: Any) -> Path:
        arguments, _ = sigutils.normalize_signature(signature)
        variant = [*map(_layout, arguments)], codegen.magic_tuple(), sys.implementation.cache_tag
        suffix = hashlib.sha256(repr(variant).encode()).hexdigest()[:16]
        return Path(self.cache_path, f"{self._name}-{suffix}.nbc")


def _layout(kind: Any) -> Any:
    """A type's name leaves out the fields of a named tuple, which any file may define."""
    members: Any = kind
    if isinstance(kind, types.BaseNamedTuple):
        origin = members.instance_class
        return origin.__module__, origin.__qualname__, members.fields, [*map(_layout, members)]
    if isinstance(kind, types.BaseTuple):
        return [*map(_layout, members)]
    return str(kind)


@cache
def _announce(message: str) -> None:
    """Says once why the first solve is slow."""
    logging.getLogger("mwcc").warning(message)
