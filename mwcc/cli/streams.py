"""Answers go to standard output; notes, warnings and errors to standard error, one line each."""

import json
import logging
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import typer

from . import exits


def printable(text: str) -> str:
    """Plain text needs no import, so Ctrl-C can be reported while numpy is half loaded."""
    if text.isprintable():
        return text
    from ..model import wording

    return wording.printable(text)


def tell(kind: str, message: object) -> None:
    with suppress(OSError):
        print(f"mwcc: {kind}: {printable(str(message))}", file=sys.stderr, flush=True)


def answer(text: str) -> None:
    """A reader that leaves early, as `head` does, changes nothing: not even the exit code."""
    try:
        print(text, flush=True)
    except OSError as error:
        # Python flushes again at exit, and would complain of the same failure.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            tell("error", f"cannot write to standard output: {error.strerror}")
            raise typer.Exit(exits.FAILED) from None


def answer_json(value: Any) -> None:
    answer(json.dumps(value, allow_nan=False))


class _Notes(logging.Handler):
    """Shows what the library logs as notes on standard error."""

    def emit(self, record: logging.LogRecord) -> None:
        tell("note", record.getMessage())


@contextmanager
def reporting() -> Iterator[None]:
    """Around a command: turns the library's notes, warnings and refusals into plain lines."""
    logger, notes = logging.getLogger("mwcc"), _Notes(logging.WARNING)
    logger.addHandler(notes)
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
    finally:
        logger.removeHandler(notes)
