"""`mwcc solve --paths`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from . import exits
from .streams import tell

if TYPE_CHECKING:
    from ..model import Problem, Result
    from ..ranging.parts.part import Part

Wanted = Annotated[
    bool,
    typer.Option(
        "--paths",
        help="Add a network's flow as paths from supplies to demands, and cycles.",
        rich_help_panel="Output",
    ),
]


def check_flag(problem: "Problem") -> None:
    """Before the solve."""
    from ..model import InputError, Network

    if not isinstance(problem, Network):
        raise InputError(
            "--paths needs a network, but this is an LP; "
            "mwcc.decompose in Python splits the change between two of its solutions"
        )


def split(problem: "Problem", result: "Result") -> tuple["list[Part] | None", int | None]:
    """The paths and then the cycles, each from the largest down. What prevents that is told and not
    raised, so that the solution is still printed. The second value is then the exit code."""
    from ..model import InputError
    from ..ranging.parts.decompose import decompose

    if result.x is None:
        tell("note", f"--paths needs a flow, but there is none: the status is {result.status}")
        return None, None
    try:
        parts = decompose(problem, result)
        return sorted(parts, key=lambda part: (part.kind, part.amount), reverse=True), None
    except KeyboardInterrupt:
        tell("note", "interrupted, so the solution comes without its paths")
        return None, exits.INTERRUPTED
    except (InputError, MemoryError) as error:
        tell("error", str(error) or "out of memory for the paths")
        return None, exits.FAILED


def as_text(parts: "list[Part] | None", most: int | None) -> str:
    """What follows the summary."""
    if parts is None:
        return ""
    lines = [str(part) for part in parts[:most]] or ["no paths and no cycles"]
    if len(parts) > len(lines):
        lines.append(f"... and {len(parts) - len(lines)} more; --all shows them")
    return "\n\n" + "\n".join(lines)


def as_data(parts: "list[Part] | None") -> dict[str, Any]:
    """What is added to the JSON."""
    return {} if parts is None else {"paths": [_fields(part) for part in parts]}


def _fields(part: "Part") -> dict[str, Any]:
    assert part.nodes is not None
    return {
        "kind": part.kind,
        "amount": part.amount,
        "cost": part.cost,
        "nodes": part.nodes.tolist(),
        "columns": part.columns.tolist(),
        "change": part.change.tolist(),
    }
