"""How kernels are compiled: on first use, cached on disk, and without the interpreter lock."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
import numpy as np
from numba.core.types import unliteral

from .kernel_cache import KernelCache, NoCache
from .sources import note_source

NODE = np.uint32
"""Arrays of nodes and arcs are unsigned, which spares each look-up a test for negative indices."""

signed: Callable[[Any], int] = np.int64  # type: ignore[assignment]
"""Reads such an entry for arithmetic, where mixing signs would make a float."""

WORK = 30_000_000
"""Arcs that one call of a kernel may scan: about a tenth of a second, so that limits respond."""
SCAN_WORK, BUILD_WORK = 3, 15
"""For `Limits.count`: the work of following an arc in a search, and of building a graph, by arc."""


def kernel(function: Callable[..., Any], **extra: Any) -> Any:
    """Compiles `function` when it is first called."""
    options: Any = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **extra}
    compiled: Any = numba.njit(**options)(function)
    try:
        compiled._cache = KernelCache(function)
    except (OSError, RuntimeError):
        compiled._cache = NoCache()
    return compiled


def lean_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that allocates nothing, and so need not count references to its arrays. Counting
    would cost a small helper more than its own work."""
    return kernel(function, _nrt=False)


def inlined(function: Callable[..., Any]) -> Any:
    """A lean helper that only kernels call. It becomes part of each, so a call costs nothing."""
    options: Any = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    with suppress(OSError):
        note_source(function)
    helper: Any = numba.njit(forceinline=True, error_model="numpy", **options)(function)
    compile_for = helper.get_call_template

    def without_literals(arguments: Any, keywords: Any) -> Any:
        """numba would compile the helper once more for each constant that it is called with."""
        return compile_for(tuple(map(unliteral, arguments)), keywords)

    helper.get_call_template = without_literals
    return helper
