"""A solve is a guest in someone's program, with its threads, watchdogs and own use of HiGHS."""

import ctypes
import signal
import subprocess
import sys
import threading
from pathlib import Path

import highspy
import pytest

import mwcc
from mwcc.decomposition import pricing
from mwcc.engine import Limits
from mwcc.engine.helper import Helper
from mwcc.lp.methods.highs import choice
from mwcc.study.families import grid_network

from .test_interrupts import Alarm, slow_lp
from .test_limits import long_lp

LONG_SOLVES = [
    {"method": "highs"},
    {"method": "highs", "backend": "ipm"},
    {"method": "ct"},
    {"method": "mmcc", "backend": "simplex"},
]


def python(code):
    """What a program prints. It must end well, and without a word on standard error."""
    command, root = [sys.executable, "-c", code], Path(__file__).parents[2]
    done = subprocess.run(command, capture_output=True, text=True, cwd=root)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


def within_a_callback(monkeypatch, act):
    """Calls `act` once, when HiGHS calls back on behalf of the solve itself."""
    seconds_left, waiting = Limits.seconds_left, [act]

    def spy(limits):
        if sys._getframe(1).f_code.co_name == "interrupt" and waiting:
            waiting.pop()()
        return seconds_left(limits)

    monkeypatch.setattr(Limits, "seconds_left", spy)


@pytest.fixture
def no_threads(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(Helper, "start", refuse)


@pytest.mark.parametrize("options", LONG_SOLVES, ids=str)
def test_a_watchdogs_exception_leaves_the_solve(monkeypatch, options):
    target = ctypes.c_ulong(threading.get_ident()), ctypes.py_object(Alarm)
    within_a_callback(monkeypatch, lambda: ctypes.pythonapi.PyThreadState_SetAsyncExc(*target))
    with pytest.raises(Alarm):
        mwcc.solve(slow_lp(), **options, time_limit=20)
    assert not [each for each in threading.enumerate() if isinstance(each, Helper)]


def test_a_program_ends_while_daemon_threads_solve():
    code = f"""
import threading, time, mwcc
from mwcc.engine import foreign
from tests.engine.test_interrupts import slow_lp
for options in {LONG_SOLVES}:
    threading.Thread(target=mwcc.solve, args=[slow_lp()], kwargs=options, daemon=True).start()
while len(foreign._callers) < {len(LONG_SOLVES)}:
    time.sleep(0.01)
print("leaving")
"""
    assert python(code) == ["leaving"]


def test_an_exit_handler_may_wait_for_a_daemon_threads_solve():
    code = """
import atexit, threading
due = threading.Event()
atexit.register(lambda: (due.set(), thread.join()))
import mwcc
def work():
    print(mwcc.linprog([-1], A_ub=[[1]], b_ub=[2]).fun)
work()
thread = threading.Thread(target=lambda: (due.wait(), work()), daemon=True)
thread.start()
"""
    assert python(code) == ["-2.0", "-2.0"]


def test_threads_still_serve_once_the_main_thread_has_ended():
    code = """
import threading
def work():
    threading.main_thread().join()
    import mwcc
    from mwcc.decomposition import pricing
    from tests.engine.test_hosts import linked_lp
    pricing.THREADED_ARCS, pricing.GROUP_ARCS = 0, 1
    print(mwcc.solve(linked_lp(), "ct", backend="network").status)
    print(mwcc.compare([mwcc.LinearProgram([1], [[1]], 1, 2)], "ct")[0]["status"])
threading.Thread(target=work).start()
"""
    assert python(code) == ["optimal", "optimal"]


def linked_lp():
    """Two commodities, each from one node to another by two arcs, of which one is shared."""
    rows = [[1, 1, 0, 0], [-1, -1, 0, 0], [0, 0, 1, 1], [0, 0, -1, -1], [2, 0, 3, 0]]
    return mwcc.LinearProgram([1, 4, 1, 9], rows, [1, -1, 1, -1, 0], [1, -1, 1, -1, 4])


def test_a_solve_needs_no_second_thread(no_threads, monkeypatch):
    monkeypatch.setattr(pricing, "THREADED_ARCS", 0)
    monkeypatch.setattr(pricing, "GROUP_ARCS", 1)
    monkeypatch.setattr(choice, "FIRST_LOOK", 1)
    monkeypatch.setattr(choice, "HEAVY", 0)
    assert mwcc.solve(grid_network(50, 50)).status == "optimal"
    assert mwcc.solve(linked_lp(), "ct", backend="network").objective == pytest.approx(3.5)
    assert mwcc.solve(grid_network(40, 40).to_lp(), "highs").status == "optimal"


def test_ctrl_c_needs_no_second_thread(no_threads, monkeypatch):
    within_a_callback(monkeypatch, lambda: signal.raise_signal(signal.SIGINT))
    problem = slow_lp()
    result = mwcc.solve(problem, "highs", time_limit=20)
    assert result.status == "interrupted" and mwcc.verify(problem, result).feasible


def test_a_solve_needs_no_signal_handler(no_threads, monkeypatch):
    def refuse(*_):
        raise ValueError("signal only works in main thread of the main interpreter")

    with monkeypatch.context() as patch:
        patch.setattr("_signal.signal", refuse)
        assert mwcc.solve(long_lp(), "highs").status == "optimal"


def own_highs_runs(threads):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", threads)
    highs.addVar(0, 1)
    return highs.run() == highspy.HighsStatus.kOk


@pytest.mark.parametrize("method", ["highs", "ct", "mmcc", "ips"])
def test_the_programs_own_highs_keeps_its_number_of_threads(method):
    highspy.Highs.resetThreadScheduler(True)
    assert mwcc.solve(long_lp(), method).status == "optimal"
    assert highspy.Highs.getThreadSchedulerNumThreads() == 0
    runs = []
    result = mwcc.solve(long_lp(), method, progress=lambda _: runs.append(own_highs_runs(3)))
    assert result.status == "optimal" and runs and all(runs)
    assert highspy.Highs.getThreadSchedulerNumThreads() == 3
    highspy.Highs.resetThreadScheduler(True)
