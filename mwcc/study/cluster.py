"""A Dask cluster as an executor."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from ..model import InputError
from ..model.extras import require

CONNECT_SECONDS = 10
"""More waits for a slow scheduler, and reports a wrong address later."""


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    distributed = require("distributed", "dask")
    if not address:  # Dask would start a cluster of its own.
        raise InputError("the scheduler's address is empty")
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address!r}: {error}") from None
    with client:
        yield client.get_executor(pure=False)
