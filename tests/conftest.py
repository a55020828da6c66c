"""What makes a run of the tests the same wherever and however it is started."""

import gc
import os
import signal
import sys
import threading
from contextlib import suppress

import psutil
import pytest

# Each core has a worker of its own, so more threads would only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("MPLBACKEND", "Agg")

# Without bytecode on disk, each subprocess would compile the package again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

# Imports make millions of objects, few of which are garbage.
gc.set_threshold(50_000)

REAPER = pytest.StashKey[threading.Timer]()


def pytest_configure():
    """A background job starts with Ctrl-C ignored, and would pass that on to its subprocesses."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_finish():
    """Spare the collector from walking the imported libraries and the tests again and again."""
    gc.freeze()


def pytest_make_parametrize_id(val, argname):
    """Compressed bytes hold the time, and parallel workers must agree on every test's name."""
    return argname if isinstance(val, bytes) else None


def end_subprocesses():
    for process in psutil.Process().children(recursive=True):
        print(f"out of time: ending process {process.pid}", file=sys.stderr)
        with suppress(psutil.NoSuchProcess):
            process.kill()


@pytest.hookimpl(wrapper=True)
def pytest_timeout_set_timer(item, settings):
    """End a test's subprocesses just before its limit, while their parents still lead to them."""
    reaper = item.stash[REAPER] = threading.Timer(0.99 * settings.timeout, end_subprocesses)
    reaper.daemon = True
    reaper.start()
    return (yield)


@pytest.hookimpl(wrapper=True)
def pytest_timeout_cancel_timer(item):
    if REAPER in item.stash:
        item.stash[REAPER].cancel()
    return (yield)
