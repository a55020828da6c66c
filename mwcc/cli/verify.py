"""`mwcc verify`."""

from copy import copy
from typing import TYPE_CHECKING, Annotated

import typer

from . import exits, flags
from .streams import answer, answer_json, printable, reporting

if TYPE_CHECKING:
    from ..model import Problem, Report, Result, Tolerances

EPILOG = (
    "Exit codes: 0 the proof holds; 1 it fails, or the solve was stopped and has none; 2 bad input."
)

Solution = Annotated[
    str,
    typer.Argument(
        metavar="SOLUTION", help="A JSON solution, from --output or --json; - is standard input."
    ),
]


def verify(
    file: flags.File,
    solution: Solution,
    format: flags.Format = None,
    maximize: flags.Maximize = False,
    nodes: flags.Nodes = None,
    columns: flags.Columns = None,
    decimal: flags.Decimal = None,
    relax: flags.Relax = False,
    encoding: flags.Encoding = None,
    max_bytes: flags.MaxBytes = None,
    max_nodes: flags.MaxNodes = None,
    literal: flags.Literal = False,
    json: flags.Json = False,
) -> None:
    """Check a saved SOLUTION against the problem in FILE, without solving."""
    with reporting():
        from .. import model
        from ..io.solutions.files import read_solution

        flags.check_one_standard_input(file, nodes, solution)
        problem = flags.read_problem(
            file,
            format=format,
            maximize=maximize,
            nodes=nodes,
            columns=flags.parse_columns(columns),
            decimal=decimal,
            relax=relax,
            encoding=encoding,
            max_bytes=max_bytes,
            max_nodes=max_nodes,
        )
        result = read_solution(solution, problem, **flags.given(max_bytes=max_bytes))
        tolerances = model.Tolerances(literal=literal)
        report = model.verify(problem, result, tolerances=tolerances)
        finding = "; ".join([_finding(problem, result, report), *report.adjustments])
        if not report and _holds_in_other_sense(problem, result, tolerances):
            sense = "minimised" if problem.maximize else "maximised (--maximize)"
            finding += f"; it holds if the objective is {sense}"
        if json:
            answer_json(
                {
                    "holds": bool(report),
                    "feasible": report.feasible,
                    "status": result.status,
                    "message": finding,
                    "failures": report.failures,
                }
            )
        else:
            answer(printable(finding))
    raise typer.Exit(0 if report else exits.FAILED)


def _holds_in_other_sense(problem: "Problem", result: "Result", tolerances: "Tolerances") -> bool:
    """As when only one of `solve` and `verify` is given --maximize."""
    from .. import model

    opposite = copy(problem)
    opposite.maximize = not problem.maximize
    return bool(model.verify(opposite, result, tolerances=tolerances))


def _finding(problem: "Problem", result: "Result", report: "Report") -> str:
    """In our own words: the file's message is not checked, so it is not repeated."""
    from ..model import Network, best_effort, least_miss
    from ..model.wording import number

    status = result.status
    if result.left is not None and result.left.any():
        if not report:
            verdict = "fails" if status in ("optimal", "infeasible", "unbounded") else "unproved"
            return f"{verdict}: the solution is a best effort with status {status}: {report}"
        value = "" if result.objective is None else f", with objective {number(result.objective)}"
        if isinstance(problem, Network):
            summary = best_effort.summary(problem, result.left)
        else:
            summary = least_miss.summary(problem, result.left)
        return f"holds: as a best effort it is {status}{value}: {summary}"
    if report and status == "optimal" and result.objective is not None:
        return f"holds: the solution is optimal, with objective {number(result.objective)}"
    if report:
        return f"holds: the problem is {status}"
    if status in ("optimal", "infeasible", "unbounded"):
        return f"fails: the solution claims {status}, but {report}"
    stopped = f"the solve stopped with status {status}"
    if report.feasible:
        return f"unproved: {stopped}; its point is feasible, but not proved optimal"
    if result.x is None:
        return f"unproved: {stopped}, and has no point to check"
    return f"fails: {stopped}, and its point is not feasible: {report}"
