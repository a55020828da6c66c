"""How kernels are compiled: on first use, cached on disk, and without the interpreter lock."""

import logging
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.core import event

NODE = np.uint32
"""Arrays of nodes and arcs are unsigned, which spares each look-up a test for negative indices."""

signed: Callable[[Any], int] = np.int64  # type: ignore[assignment]
"""Reads such an entry for arithmetic, where mixing signs would make a float."""

WORK = 30_000_000
"""Arcs that one call of a kernel may scan: about a tenth of a second, so that limits respond."""


def kernel(function: Callable[..., Any], **extra: Any) -> Any:
    """Compiles `function` when it is first called."""
    options: Any = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **extra}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no folder for the cache can be written
        return numba.njit(**options)(function)


def lean_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that allocates nothing, and so need not count references to its arrays. Counting
    would cost a small helper more than its own work."""
    return kernel(function, _nrt=False)


def inlined(function: Callable[..., Any]) -> Any:
    """A lean helper that only kernels call. It becomes part of each, so a call costs nothing."""
    options: Any = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(forceinline=True, error_model="numpy", **options)(function)


class _Notice(event.Listener):
    """Says once why the first solve is slow."""

    said = False

    def on_start(self, event: Any) -> None:
        if not self.said and event.data["dispatcher"].py_func.__module__.startswith(__package__):
            self.said = True
            logging.getLogger("mwcc").warning(
                "compiling the network kernels; later runs reuse them"
            )

    def on_end(self, event: Any) -> None:
        pass


event.register("numba:compile", _Notice())
