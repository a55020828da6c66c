"""`mwcc solve --sensitivity`."""

from typing import TYPE_CHECKING, Annotated

import typer

from . import exits, flags
from .progress import live_line
from .streams import tell

if TYPE_CHECKING:
    from ..model import Problem, Result, Tolerances

NODE_FLAG = "--balancing-node"

Wanted = Annotated[
    bool,
    typer.Option(
        "--sensitivity",
        help="Add the range of each cost, and each row's price down and up.",
        rich_help_panel="Output",
    ),
]
BalancingNode = Annotated[
    str | None,
    flags.flag(
        "Output",
        "For --sensitivity on a network: the node that makes up for a change in another's supply.",
        metavar="NAME",
    ),
]


def check_flags(problem: "Problem", wanted: bool, node: str | None, output: str | None) -> None:
    """Before the solve."""
    from ..io.solutions.files import checked_format
    from ..io.solutions.writer import as_dimacs
    from ..model import InputError

    if not wanted:
        if node is not None:
            raise InputError(f"{NODE_FLAG} needs --sensitivity")
        return
    from ..ranging.report import find_balancing_node

    find_balancing_node(problem, node, NODE_FLAG)
    if output is not None and checked_format(output) is as_dimacs:
        tell("note", f"{output} will hold only the flows; .json and .csv also hold the sensitivity")


def as_text(result: "Result", most: int | None) -> str:
    """What follows the summary."""
    if result.sensitivity is None:
        return ""
    return "\n\n" + result.sensitivity.as_text(most, "; --all shows them", NODE_FLAG)


def add_report(
    problem: "Problem", result: "Result", node: str | None, tolerances: "Tolerances"
) -> int | None:
    """Set `result.sensitivity`. What prevents that is told and not raised, so that the solution
    is still printed and saved. Returns the exit code, if it is not that of the status."""
    from ..model import InputError
    from ..ranging.report import sensitivity

    if result.status != "optimal":
        tell("note", f"--sensitivity needs an optimum, but the status is {result.status}")
        return None
    try:
        with live_line("sensitivity") as show:

            def progress(done: int, total: int) -> None:
                if show is not None:
                    show(lambda: f"sensitivity: {done} of {total}")

            result.sensitivity = sensitivity(
                problem, result, balancing_node=node, tolerances=tolerances, progress=progress
            )
    except KeyboardInterrupt:
        tell("note", "interrupted, so the solution comes without its sensitivity")
        return exits.INTERRUPTED
    except (InputError, MemoryError) as error:
        tell("error", str(error) or "out of memory for the sensitivity")
        return exits.FAILED
    return None
