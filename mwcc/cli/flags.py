"""The flags that commands share, and their way into the library's keywords."""

import inspect
import json
import os
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from ..model import Problem


def flag(panel: str, help: str, *names: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=help, metavar=metavar, rich_help_panel=panel)


File = Annotated[
    str,
    typer.Argument(
        metavar="FILE",
        help="An MPS, CPLEX LP, DIMACS, CSV or .xlsx file, maybe compressed; - is standard input.",
    ),
]
Method = Annotated[
    str,
    flag(
        "Method",
        "mmcc (minimum mean cycle), ips (Improved Primal Simplex), ps (primal simplex), "
        "lfa (linear fractional approximation), ct (Cancel-and-Tighten), "
        "highs (HiGHS on the whole problem, verified); for networks only, "
        "ce (Contraction-Expansion) and dmcf (dual scaling); or auto, the fastest for the problem.",
        metavar="NAME",
    ),
]
Backend = Annotated[
    str | None,
    flag(
        "Method",
        "Who solves the pricing problem: ipm or simplex, and on networks also karp or howard. "
        "ct on an LP also takes master, the restricted problem's own duals, "
        "and network, for a network with linking rows. "
        "Each method has its default.",
        metavar="NAME",
    ),
]
Weights = Annotated[
    str,
    flag(
        "Method",
        "How a cycle is normalised: unit, l1, l2, linf, room, or a file of n or 2n numbers.",
        metavar="NORM|FILE",
    ),
]
Options = Annotated[
    list[str] | None,
    flag(
        "Method",
        "One of the method's own options; repeatable. VALUE is read as JSON, or else as text.",
        "--option",
        "-o",
        metavar="NAME=VALUE",
    ),
]
TimeLimit = Annotated[
    float | None,
    flag("Limits", "Stop after this long, with the best feasible point.", metavar="SECONDS"),
]
IterationLimit = Annotated[
    int | None, flag("Limits", "Stop after this many cycles or pivots.", metavar="N")
]
Format = Annotated[
    str | None,
    flag(
        "Input",
        "mps, lp, dimacs, csv or xlsx. By default the content tells.",
        "--format",
        metavar="NAME",
    ),
]
Nodes = Annotated[
    str | None,
    flag("Input", "The table of nodes and supplies for a table of arcs.", metavar="FILE"),
]
Columns = Annotated[
    list[str] | None,
    flag(
        "Input",
        "A table's own heading for from, to, cost, capacity, lower, gain, node, supply or "
        "demand, or the caption of a matrix of costs; repeatable.",
        "--column",
        metavar="ROLE=HEADING",
    ),
]
Maximize = Annotated[
    bool, flag("Input", "Maximise the objective, whatever the file says.", "--maximize")
]
Decimal = Annotated[
    str | None,
    flag("Input", "point or comma: a CSV file's decimal mark, if it is unclear.", metavar="MARK"),
]
Relax = Annotated[
    bool, flag("Input", "Treat integer variables as continuous instead of refusing.", "--relax")
]
Encoding = Annotated[
    str | None,
    flag("Input", "The file's code page, such as cp1250, if it is not Unicode.", metavar="NAME"),
]
MaxBytes = Annotated[
    int | None,
    flag("Input", "The most a file may hold, decompressed (default 536870912).", metavar="N"),
]
MaxNodes = Annotated[
    int | None,
    flag("Input", "The most nodes a DIMACS file may declare (default 30000000).", metavar="N"),
]
Literal = Annotated[
    bool,
    flag("Input", "Take every number as it stands, even round-off like 1e-16.", "--literal"),
]
Json = Annotated[bool, flag("Output", "Print one JSON value instead of a summary.", "--json")]


def given(**keywords: Any) -> dict[str, Any]:
    """The flags that were set. The library holds the defaults of the others."""
    return {name: value for name, value in keywords.items() if value is not None}


def check_one_standard_input(*paths: str | None) -> None:
    from ..model import InputError

    if paths.count("-") > 1:
        raise InputError("only one of the files can be standard input")


def read_problem(file: str, **keywords: Any) -> "Problem":
    from ..io import read

    return read(file, **given(**keywords))


def read_weights(text: str, max_bytes: int | None) -> str | list[float]:
    from ..model import InputError
    from ..model.arrays import NAMED_WEIGHTS

    if text in NAMED_WEIGHTS:
        return text
    if text != "-" and not os.path.exists(text):
        names = ", ".join(NAMED_WEIGHTS)
        raise InputError(f"weights {text!r} is neither a file nor one of {names}")
    from ..io import read_numbers

    return read_numbers(text, **given(max_bytes=max_bytes))


def parse_columns(pairs: list[str] | None) -> dict[str, str]:
    if not pairs:
        return {}
    from ..io.sheets.headings import checked_columns
    from ..model import InputError

    columns: dict[str, str] = {}
    for pair in pairs:
        role, equals, heading = pair.partition("=")
        role = role.strip().lower()
        if not equals:
            raise InputError(f'--column takes ROLE=HEADING, as in cost="unit price", not {pair!r}')
        if columns.setdefault(role, heading) != heading:
            raise InputError(f"--column gives {role} twice: {columns[role]!r} and {heading!r}")
    return checked_columns(columns)


def parse_options(pairs: list[str] | None) -> dict[str, Any]:
    from ..model import InputError
    from ..solving import solve

    parameters = inspect.signature(solve).parameters.values()
    reserved = [each.name for each in parameters if each.kind is not each.VAR_KEYWORD]
    options = {}
    for pair in pairs or ():
        name, equals, text = pair.partition("=")
        name = name.strip().replace("-", "_")
        if not name or not equals:
            raise InputError(f"--option takes NAME=VALUE, not {pair!r}")
        if name in reserved:
            raise InputError(f"{name!r} is not a method's own option; see --help for the flags")
        try:
            options[name] = json.loads(text)
        except (ValueError, RecursionError):
            options[name] = text
    return options
