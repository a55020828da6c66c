"""Writes docs/comparison.md: the four pricing rules and the weights, side by side."""

import textwrap
from collections import Counter
from pathlib import Path
from statistics import geometric_mean

import mwcc

from ..corpus import entries

PAGE = Path(__file__).parents[2] / "docs" / "comparison.md"
RULES, WEIGHTS = ["mmcc", "ps", "ips", "lfa"], ["unit", "l1", "l2", "linf"]
MOST_BYTES, SECONDS = 50_000, 60


def run():
    smaller = [entry for entry in entries("degenerate") if entry.path.stat().st_size < MOST_BYTES]
    groups = {"Small Netlib LPs": entries("netlib", "small"), "Degenerate LPs": smaller}
    text, wrong = [introduction()], []
    for title, group in groups.items():
        problems = {entry.name: entry.read() for entry in group}
        rows = mwcc.compare(
            problems, RULES, backends=["simplex"], weights=WEIGHTS, time_limit=SECONDS
        )
        table = {(row["method"], row["weights"] or "unit", row["problem"]): row for row in rows}
        for entry in group:
            for row in (row for row in rows if row["problem"] == entry.name):
                if row["status"] != "limit" and not entry.matches(
                    mwcc.Result(status=row["status"], objective=row["objective"])
                ):
                    wrong.append(f"{entry.name} by {row['method']} with {row['weights']}")
        text += section(title, table, list(problems))
    PAGE.write_text("\n\n".join(text) + "\n", encoding="utf-8")
    yield f"every run that ended found the optimum; wrong: {', '.join(wrong) or 'none'}", not wrong


def introduction():
    return "# Which pricing rule wins where\n\n" + paragraph(
        "`make bench BENCH=comparison` writes this page, with [`mwcc.compare`](studies.md) on "
        "[the benchmarks' hardware](benchmarks.md). Every run on a problem starts from the same "
        "feasible point, prices with the `simplex` backend where it needs one, and has "
        f"{SECONDS} s. Means are geometric. HiGHS's time is for the whole LP, from its own start. "
        "One `lfa` step solves an LP as large as the problem, and `ps` pivots in Python, so "
        "iterations and seconds tell different stories."
    )


def section(title, table, names):
    def mean(method, weights, key):
        least = 1 if key == "iterations" else 0
        return geometric_mean(max(table[method, weights, name][key] or 0, least) for name in names)

    def wins(key):
        return Counter(
            min(RULES, key=lambda rule: table[rule, "unit", name][key]) for name in names
        )

    def stalled(rule):
        rows = [table[rule, "unit", name] for name in names]
        return sum(row["degenerate_steps"] for row in rows) / sum(row["iterations"] for row in rows)

    def solved(rule):
        return sum(table[rule, "unit", name]["status"] == "optimal" for name in names)

    fastest, reference = wins("seconds"), mean("highs", "unit", "seconds")
    best = min(RULES, key=lambda rule: mean(rule, "unit", "seconds"))
    verdict = f"With unit weights on these {len(names)} LPs, **`{best}` is the fastest rule**."
    rules = [
        [
            f"`{rule}`",
            solved(rule),
            f"{mean(rule, 'unit', 'seconds') / reference:.1f}",
            fastest[rule],
            f"{stalled(rule):.0%}",
        ]
        for rule in RULES
    ]
    weights = []
    for rule in RULES:
        iterations = [f"{mean(rule, w, 'iterations'):.0f}" for w in WEIGHTS]
        milliseconds = [f"{1e3 * mean(rule, w, 'seconds'):.0f}" for w in WEIGHTS]
        weights += [[f"`{rule}`", "Iterations", *iterations], ["", "Milliseconds", *milliseconds]]
    return [
        f"## {title}",
        paragraph(verdict),
        markdown(["Rule", "Solved", "Time over HiGHS's", "Fastest on", "Degenerate steps"], rules),
        markdown(["Rule", "Measure", *(f"`{w}`" for w in WEIGHTS)], weights),
        paragraph(f"The problems: {', '.join(names)}."),
    ]


def paragraph(text):
    return textwrap.fill(text, 100, break_on_hyphens=False)


def markdown(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)
