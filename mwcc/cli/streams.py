"""Answers go to standard output; notes, warnings and errors to standard error, one line each."""

import errno
import io
import json
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TextIO

import typer

from . import exits


def printable(text: str) -> str:
    """Plain text needs no import, so Ctrl-C can be reported while numpy is half loaded."""
    if text.isprintable():
        return text
    from ..model import wording

    return wording.printable(text)


def tell(kind: str, message: object) -> None:
    if sys.stderr is not None:  # `print` would turn to standard output
        print(f"mwcc: {kind}: {printable(str(message))}", file=sys.stderr, flush=True)


def answer(text: str) -> None:
    print(text, flush=True)


def answer_csv(text: str) -> None:
    """CSV has its own line ends, which Windows would otherwise turn into CR CR LF."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(newline="")
    print(text, end="", flush=True)


def answer_json(value: Any) -> None:
    answer(json.dumps(value, allow_nan=False))


def guard_streams() -> None:
    """From now on, no failure to print ends in a traceback, be it ours or that of typer's help."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # Names may lie outside its encoding.
        sys.stdout = _Guarded(sys.stdout, holds_answers=True)
    if isinstance(sys.stderr, io.TextIOWrapper):
        sys.stderr = _Guarded(sys.stderr, holds_answers=False)


class _Guarded:
    """A stream that falls silent once it has failed. That is an error only if an answer is lost.
    A reader that leaves early, as `head` does, changes nothing: not even the exit code."""

    def __init__(self, stream: TextIO, *, holds_answers: bool) -> None:
        self._stream, self._holds_answers = stream, holds_answers

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._guarding():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._guarding():
            self._stream.flush()

    @contextmanager
    def _guarding(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # Python flushes again at exit, and would complain of the same failure.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
            if self._holds_answers and not _is_closed_pipe(error):
                tell("error", f"cannot write to standard output: {error.strerror}")
                raise SystemExit(exits.FAILED) from None


def _is_closed_pipe(error: OSError) -> bool:
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL
    return isinstance(error, BrokenPipeError) or on_windows


@contextmanager
def reporting() -> Iterator[None]:
    """Around a command: turns the library's warnings and refusals into plain lines."""
    try:
        from ..model import InputError, InputWarning
        from ..model.extras import MissingExtraError

        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = lambda message, *_, **__: tell("warning", message)
            try:
                yield
            except (InputError, MissingExtraError) as error:
                tell("error", error)
                raise typer.Exit(exits.BAD_INPUT) from None
    except KeyboardInterrupt:
        tell("error", "interrupted")
        raise typer.Exit(exits.INTERRUPTED) from None
    except MemoryError:
        tell("error", "out of memory")
        raise typer.Exit(exits.FAILED) from None
