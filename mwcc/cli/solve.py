"""`mwcc solve`."""

from typing import Annotated

import typer

from . import exits, flags
from .progress import live_progress
from .streams import answer, answer_json, reporting, tell

SHOWN_NONZEROS = 25

EPILOG = (
    "Exit codes: 0 optimal, 1 numerical trouble, 2 bad input, 3 infeasible, 4 unbounded, "
    "5 limit, 130 interrupted. Ctrl-C prints the best feasible point so far."
)

ShowAll = Annotated[
    bool,
    typer.Option(
        "--all",
        help=f"List every nonzero value, not just the first {SHOWN_NONZEROS}.",
        rich_help_panel="Output",
    ),
]
Plot = Annotated[
    str | None,
    typer.Option(
        "--plot",
        help="Save a picture of the solve as .png, .svg or .pdf. Needs matplotlib.",
        metavar="FILE",
        rich_help_panel="Output",
    ),
]


def solve(
    file: flags.File,
    method: flags.Method = "auto",
    backend: flags.Backend = None,
    weights: flags.Weights = "unit",
    options: flags.Options = None,
    time_limit: flags.TimeLimit = None,
    iteration_limit: flags.IterationLimit = None,
    format: flags.Format = None,
    relax: flags.Relax = False,
    encoding: flags.Encoding = None,
    max_bytes: flags.MaxBytes = None,
    max_nodes: flags.MaxNodes = None,
    json: flags.Json = False,
    show_all: ShowAll = False,
    plot: Plot = None,
) -> None:
    """Solve the LP or network in FILE, and verify the answer."""
    with reporting():
        from .. import io, solving
        from ..study.plots import check_plot_path, polytope, save_solve
        from .summary import summary

        if plot is not None:
            check_plot_path(plot)
        keywords = flags.parse_options(options)
        keywords["weights"] = flags.read_weights(weights, max_bytes)
        problem = flags.read_problem(
            file,
            format=format,
            relax=relax,
            encoding=encoding,
            max_bytes=max_bytes,
            max_nodes=max_nodes,
        )
        path = polytope.PathRecorder()
        if plot is not None and polytope.fits(problem):
            keywords["callback"] = path
        with live_progress() as progress:
            result = solving.solve(
                problem,
                method,
                backend=backend,
                time_limit=time_limit,
                iteration_limit=iteration_limit,
                progress=progress,
                **keywords,
            )
        if json:
            answer_json(io.result_to_dict(result, problem))
        else:
            answer(summary(problem, result, None if show_all else SHOWN_NONZEROS))
        if plot is not None:
            try:
                save_solve(problem, result, plot, path.points)
            except OSError as error:
                tell("error", f"cannot write to {plot}: {error.strerror}")
                raise typer.Exit(exits.FAILED) from None
    raise typer.Exit(exits.BY_STATUS[result.status])
