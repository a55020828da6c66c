"""The group of commands. A new command is a module and a line here."""

from typing import Annotated

import typer

from .. import __version__
from . import compare, solve, verify
from .streams import answer, guard_streams

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
app.command(epilog=solve.EPILOG)(solve.solve)
app.command(epilog=verify.EPILOG)(verify.verify)
app.command(epilog=compare.EPILOG)(compare.compare)


def _show_version(asked: bool) -> None:
    if asked:
        answer(f"mwcc {__version__}")
        raise typer.Exit


@app.callback(context_settings={"help_option_names": ["-h", "--help"]})
def _group(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Solve linear programs and minimum-cost flows by minimum mean cycle-canceling."""


def main() -> None:
    guard_streams()
    app(prog_name="mwcc")
