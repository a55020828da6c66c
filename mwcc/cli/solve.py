"""`mwcc solve`."""

from dataclasses import replace
from typing import Annotated

import typer

from . import conflict, exits, flags, paths, sensitivity
from .progress import live_progress
from .saving import check_output, check_overwrites, save
from .streams import answer, answer_json, reporting, tell

SHOWN_NONZEROS = 25
"""Values listed without `--all`: about one screen."""

EPILOG = (
    "Exit codes: 0 optimal, 1 numerical trouble or a failed write, 2 bad input, 3 infeasible, "
    "4 unbounded, 5 limit, 130 interrupted. Ctrl-C prints and saves the best feasible point so far."
)

ShowAll = Annotated[
    bool,
    typer.Option(
        "--all",
        help=f"List every nonzero value, not just the first {SHOWN_NONZEROS}.",
        rich_help_panel="Output",
    ),
]
Start = Annotated[
    str | None,
    flags.flag(
        "Method", "Resume from a JSON solution. Variables are matched by name.", metavar="SOLUTION"
    ),
]
BestEffort = Annotated[
    bool,
    typer.Option(
        "--best-effort",
        help="If a network's supplies do not balance or do not fit, ship as much as possible "
        "at least cost, and list what each node is left with. If an LP is infeasible, miss its "
        "rows by the least total, at least cost, and list the misses.",
        rich_help_panel="Method",
    ),
]
Output = Annotated[
    str | None,
    flags.flag(
        "Output",
        "Save the solution as .json, .csv, or DIMACS flow lines (.sol or .flow), "
        "also at a limit or Ctrl-C.",
        metavar="FILE",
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
    start: Start = None,
    best_effort: BestEffort = False,
    time_limit: flags.TimeLimit = None,
    iteration_limit: flags.IterationLimit = None,
    format: flags.Format = None,
    relax: flags.Relax = False,
    maximize: flags.Maximize = False,
    nodes: flags.Nodes = None,
    columns: flags.Columns = None,
    decimal: flags.Decimal = None,
    encoding: flags.Encoding = None,
    max_bytes: flags.MaxBytes = None,
    max_nodes: flags.MaxNodes = None,
    literal: flags.Literal = False,
    with_sensitivity: sensitivity.Wanted = False,
    balancing_node: sensitivity.BalancingNode = None,
    with_iis: conflict.Wanted = False,
    with_paths: paths.Wanted = False,
    json: flags.Json = False,
    show_all: ShowAll = False,
    output: Output = None,
    plot: Plot = None,
) -> None:
    """Solve the LP or network in FILE, and verify the answer."""
    with reporting():
        from .. import io, model, solving
        from ..model.display import as_text

        flags.check_one_standard_input(file, nodes, weights, start)
        check_overwrites({"--output": output, "--plot": plot}, [file, nodes, weights])
        check_overwrites({"--plot": plot}, [start])  # Only a solution may replace its start.
        if output is not None:
            check_output(output)
        if plot is not None:
            from ..study.plots import check_plot_path, polytope, save_solve

            check_plot_path(plot)
        keywords = flags.parse_options(options)
        keywords["weights"] = flags.read_weights(weights, max_bytes)
        problem = flags.read_problem(
            file,
            format=format,
            relax=relax,
            maximize=maximize,
            nodes=nodes,
            columns=flags.parse_columns(columns),
            decimal=decimal,
            encoding=encoding,
            max_bytes=max_bytes,
            max_nodes=max_nodes,
        )
        if output is not None:
            from ..io.solutions.files import checked_format

            checked_format(output, problem)
        sensitivity.check_flags(problem, with_sensitivity, balancing_node, output)
        if with_paths:
            paths.check_flag(problem)
        if start is not None:
            from ..io.solutions.files import read_start

            keywords["start"] = read_start(start, problem, **flags.given(max_bytes=max_bytes))
        if best_effort:
            keywords["best_effort"] = True
        if plot is not None:
            path = polytope.PathRecorder()
            keywords["callback"] = path if polytope.fits(problem) else None
        tolerances = model.Tolerances(literal=literal)
        with live_progress() as progress:
            result = solving.solve(
                problem,
                method,
                backend=backend,
                time_limit=time_limit,
                iteration_limit=iteration_limit,
                progress=progress,
                tolerances=tolerances,
                **keywords,
            )
        saved = output is None or save(problem, result, output, start)
        code = exits.BY_STATUS[result.status]
        if with_sensitivity:  # The solution is safe on disk before this long work begins.
            code = sensitivity.add_report(problem, result, balancing_node, tolerances) or code
        if saved and output is not None and result.sensitivity is not None:
            saved = save(problem, result, output, start)
        found = None
        if with_iis:
            found, failure = conflict.search(problem, result, time_limit, tolerances)
            code = failure or code
        parts = None
        if with_paths:
            parts, failure = paths.split(problem, result)
            code = failure or code
        if json:
            additions = conflict.as_data(found) | paths.as_data(parts)
            answer_json(io.result_to_dict(result, problem) | additions)
        else:
            most = None if show_all else SHOWN_NONZEROS
            shown = result if found is None else replace(result, ray=None)  # It has more rows.
            summary = as_text(shown, most, "; --all shows them", with_hint=not with_iis)
            summary += paths.as_text(parts, most)
            answer(summary + sensitivity.as_text(result, most) + conflict.as_text(found, most))
        if plot is not None:
            try:
                save_solve(problem, result, plot, path.points)
            except OSError as error:
                tell("error", f"cannot write to {plot}: {error.strerror}")
                raise typer.Exit(exits.FAILED) from None
    raise typer.Exit(code if saved else exits.FAILED)
