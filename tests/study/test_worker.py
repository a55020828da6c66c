"""A worker's start, whose order matters on Windows."""

from ..test_imports import python


def test_the_libraries_load_before_a_thread_waits_for_tasks():
    code = """
import os, sys, threading
from mwcc.study.worker import serve
def report(_):
    print(*sys.modules, flush=True)
    os._exit(0)
threading.Thread.start = report
serve()
"""
    assert {"numpy", "scipy.linalg", "highspy"} <= set(python(code).stderr.split())
