"""`mwcc compare`."""

import os
import re
from typing import TYPE_CHECKING, Annotated, Any

import typer

from . import exits, flags
from .comparison_table import study_progress, table
from .saving import check_overwrites
from .streams import answer, answer_csv, answer_json, reporting, tell

if TYPE_CHECKING:
    from ..study.rows import Row

EPILOG = (
    "Exit codes: 0 every run ended, be it at a limit; 1 some row is an error or numerical trouble; "
    "2 bad input; 130 interrupted. Ctrl-C prints the rows so far."
)

_BETWEEN_METHODS = re.compile(r",(?![^\[]*\])")
"""A comma, unless it is within the brackets of a list."""
_BETWEEN_OPTIONS = re.compile(r":(?![/\\])")
"""A colon, unless it follows the letter of a drive."""

Files = Annotated[
    list[str] | None,
    typer.Argument(metavar="FILE", help="MPS, CPLEX LP, DIMACS, CSV or .xlsx files."),
]
Families = Annotated[
    list[str] | None,
    flags.flag(
        "Runs",
        "Generated problems, repeated or set apart by commas, with their arguments after colons, "
        "as in cutting_stock:20 or set_partitioning:40:400:column_size=5.",
        "--family",
        metavar="NAMES",
    ),
]
Seeds = Annotated[
    int | None,
    flags.flag("Runs", "Make each family with the seeds 0 to N - 1.", metavar="N"),
]
Repeats = Annotated[
    int,
    flags.flag("Runs", "Time each run N times, for the median and the spread.", metavar="N"),
]
Methods = Annotated[
    list[str] | None,
    flags.flag(
        "Runs",
        "Methods, repeated or set apart by commas (default mmcc,ps,ips,lfa). Each may have its own "
        "options, backend, weights and label after colons, as in mmcc:backend=ipm:blend=true.",
        "--method",
        "--methods",
        metavar="NAMES",
    ),
]
Backends = Annotated[
    list[str] | None,
    flags.flag(
        "Runs",
        "Backends, likewise. By default each method uses its own.",
        "--backend",
        "--backends",
        metavar="NAMES",
    ),
]
Weights = Annotated[
    list[str] | None,
    flags.flag(
        "Runs", "unit (the default), l1, l2, linf, room or files, likewise.", metavar="NORMS"
    ),
]
Directions = Annotated[
    bool,
    flags.flag("Runs", "Count the steps along edges, faces and the interior.", "--directions"),
]
NoReference = Annotated[bool, flags.flag("Runs", "Leave out HiGHS's row.", "--no-reference")]
Save = Annotated[
    str | None,
    flags.flag("Long studies", "Save rows here as they arrive, and resume.", metavar="FILE"),
]
Jobs = Annotated[
    int, flags.flag("Long studies", "Local processes to run at once.", "--jobs", "-j", metavar="N")
]
Scheduler = Annotated[
    str | None, flags.flag("Long studies", "Run on this Dask cluster.", metavar="ADDRESS")
]
Csv = Annotated[
    str | None,
    flags.flag("Output", "Write the rows as CSV; - is standard output.", "--csv", metavar="FILE"),
]
Plot = Annotated[
    str | None,
    flags.flag("Output", "Draw the comparison in a png, svg or pdf file.", metavar="FILE"),
]


def compare(
    files: Files = None,
    families: Families = None,
    seeds: Seeds = None,
    methods: Methods = None,
    backends: Backends = None,
    weights: Weights = None,
    repeats: Repeats = 1,
    directions: Directions = False,
    no_reference: NoReference = False,
    time_limit: flags.TimeLimit = None,
    iteration_limit: flags.IterationLimit = None,
    save: Save = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    format: flags.Format = None,
    relax: flags.Relax = False,
    maximize: flags.Maximize = False,
    nodes: flags.Nodes = None,
    columns: flags.Columns = None,
    decimal: flags.Decimal = None,
    encoding: flags.Encoding = None,
    max_bytes: flags.MaxBytes = None,
    max_nodes: flags.MaxNodes = None,
    json: flags.Json = False,
    csv: Csv = None,
    plot: Plot = None,
) -> None:
    """Run several methods on each FILE or family from the same start, beside HiGHS."""
    with reporting():
        from ..study import comparison

        files = files or []
        variants = [
            _variant(text) for each in methods or () for text in _BETWEEN_METHODS.split(each)
        ]
        own_weights = [variant.get("weights") for variant in variants]
        inputs = [*files, *_split(weights), *own_weights, nodes]
        flags.check_one_standard_input(*inputs)
        check_overwrites({"--save": save, "--csv": csv, "--plot": plot}, inputs)
        _check_outputs(save, json, csv, plot)
        norms = {each: flags.read_weights(each, max_bytes) for each in _split(weights)}
        for variant in variants:
            if "weights" in variant:
                variant["weights"] = flags.read_weights(variant["weights"], max_bytes)
        reading = flags.given(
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
        problems = _problems(files, families, seeds)
        try:
            with study_progress() as progress:
                rows = comparison.compare(
                    problems,
                    variants or comparison.DEFAULT_METHODS,
                    backends=_split(backends) or None,
                    weights=norms or "unit",
                    repeats=repeats,
                    time_limit=time_limit,
                    iteration_limit=iteration_limit,
                    directions=directions,
                    reference=not no_reference,
                    save=save,
                    jobs=jobs,
                    executor=scheduler,
                    progress=progress,
                    read_options=reading,
                )
            _deliver(rows, json, csv, plot)
        except OSError as error:
            tell("error", f"cannot write to {error.filename or save}: {error.strerror}")
            raise typer.Exit(exits.FAILED) from None
    raise typer.Exit(_exit_code(rows))


def _problems(files: list[str], families: list[str] | None, seeds: int | None) -> dict[str, Any]:
    """The files and then the generated problems, by name."""
    from ..model import InputError
    from ..study.inputs import named_sources
    from .families import generated

    if seeds is not None and not families:
        raise InputError("--seeds needs --family")
    if not files and not families:
        raise InputError("give a FILE or a --family to compare the methods on")
    problems = named_sources(files) if files else {}
    for text in (text for each in families or () for text in each.split(",")):
        problems |= generated(text.strip(), seeds)
    return problems


def _split(values: list[str] | None) -> list[str]:
    """A file's own name may hold a comma."""
    lists = ([each] if os.path.exists(each) else each.split(",") for each in values or ())
    return [name.strip() for names in lists for name in names]


def _variant(text: str) -> dict[str, Any]:
    """`METHOD:NAME=VALUE:...` as the dict that the library takes."""
    from ..model import InputError

    method, *pairs = _BETWEEN_OPTIONS.split(text.strip())
    variant, options = {"method": method}, []
    for pair in pairs:
        name, equals, value = pair.partition("=")
        if not (name.strip() and equals):
            raise InputError(f"in --method {text}, a colon needs NAME=VALUE after it, not {pair!r}")
        if name in ("backend", "weights", "label"):
            variant[name] = value
        else:
            options.append(pair)
    return variant | flags.parse_options(options)


def _check_outputs(save: str | None, json: bool, csv: str | None, plot: str | None) -> None:
    from ..io.atomic_write import check_writable
    from ..model import InputError

    if json and csv == "-":
        raise InputError("--json and --csv - cannot share standard output")
    if save == "-":
        raise InputError("--save needs a file, not standard output")
    for path in (save, csv):
        if path not in (None, "-"):
            check_writable(path)
    if plot is not None:
        from ..study.plots import check_plot_path

        check_plot_path(plot)


def _deliver(rows: list["Row"], json: bool, csv: str | None, plot: str | None) -> None:
    from ..io.atomic_write import write_file
    from ..io.sheets.writer import csv_text
    from ..study.rows import COLUMNS

    for row in rows:
        if row["method"] is None:
            tell("error", row["message"])
    text = csv_text(COLUMNS, (row.values() for row in rows))
    if json:
        answer_json(rows)
    elif csv == "-":
        answer_csv(text)
    else:
        answer(table(rows))
    if csv not in (None, "-"):
        write_file(csv, text)
    if plot is not None and (runs := [row for row in rows if row["method"] is not None]):
        from ..study.plots import save_comparison

        save_comparison(runs, plot)


def _exit_code(rows: list["Row"]) -> int:
    statuses = {row["status"] for row in rows}
    if "interrupted" in statuses:
        return exits.INTERRUPTED
    if all(row["method"] is None for row in rows):
        return exits.BAD_INPUT
    return exits.FAILED if statuses & {"error", "numerical"} else 0
