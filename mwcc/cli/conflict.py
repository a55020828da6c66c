"""`mwcc solve --iis`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from . import exits
from .streams import tell

if TYPE_CHECKING:
    from ..model import Problem, Result, Tolerances
    from ..model.conflict import Conflict

Wanted = Annotated[
    bool,
    typer.Option(
        "--iis",
        help="Add an irreducible infeasible set: rows and bounds that cannot hold together, "
        "but can without any one of them. A feasible problem is an error.",
        rich_help_panel="Output",
    ),
]


def search(
    problem: "Problem", result: "Result", time_limit: float | None, tolerances: "Tolerances"
) -> tuple["Conflict | None", int | None]:
    """The conflict, in the time that the solve has left. If the search fails, the verdict is still
    printed, and the second value is the exit code. A feasible problem raises `InputError`."""
    from ..ranging.conflicts.search import conflict_behind

    seconds = None if time_limit is None else max(time_limit - result.seconds, 0.0)
    try:
        return conflict_behind(problem, result, seconds, tolerances), None
    except KeyboardInterrupt:
        tell("note", "interrupted before a conflict was found")
        return None, exits.INTERRUPTED
    except TimeoutError as error:
        tell("note", error)
        return None, exits.BY_STATUS["limit"]
    except ArithmeticError as error:
        tell("error", error)
        return None, exits.FAILED


def as_text(conflict: "Conflict | None", most: int | None) -> str:
    """What follows the summary."""
    return "" if conflict is None else "\n\n" + conflict.as_text(most, "; --all shows them")


def as_data(conflict: "Conflict | None") -> dict[str, Any]:
    """What is added to the JSON."""
    from ..io.solutions.plain_data import conflict_to_dict

    return {} if conflict is None else {"iis": conflict_to_dict(conflict)}
