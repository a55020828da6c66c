"""The figures of docs/experiments/comparison.md, printed as Markdown tables."""

import textwrap
from collections import Counter, defaultdict
from statistics import geometric_mean

import mwcc

from ..corpus import entries
from .measure import header, row

SECONDS = 1.0
"""For each run. It keeps the whole benchmark to about four minutes."""
MOST_BYTES = 50_000
LEAD = 1.2
"""A method is the fastest only if every other takes this many times as long. Less is a tie."""
NORMS = ["unit", "l1", "l2", "linf"]
KINDS = ["edge", "face", "interior", "degenerate"]


def method(name, backend=None, **options):
    return {"method": name, "backend": backend, **options}


RULES = [method("mmcc", "simplex"), method("ips", "simplex"), method("ps")]
LFA, CT = method("lfa", "simplex"), method("ct", "master")
BY_IPM = [method(name, "ipm") for name in ("lfa", "ct")]
ON_SMALL_ONLY = [
    method("mmcc", "ipm"),
    method("mmcc", "ipm", blend=True),
    method("mmcc", "simplex", partial=True),
    method("mmcc", "simplex", weights="room", label="mmcc:weights=room"),
    method("ct", "simplex"),
    method("ct", "simplex", variant="published"),
]


def run():
    small, medium = entries("netlib", "small"), entries("netlib", "medium")
    degenerate = [e for e in entries("degenerate") if e.path.stat().st_size < MOST_BYTES]
    wrong = []

    def study(group, methods, **keywords):
        problems = {entry.name: entry.read() for entry in group}
        rows = mwcc.compare(problems, methods, time_limit=SECONDS, **keywords)
        wrong.extend(wrong_answers(group, rows))
        return rows

    followed = study(small, [*RULES, LFA, CT], directions=True, reference=False)
    methods_table("Small Netlib LPs", followed + study(small, BY_IPM + ON_SMALL_ONLY))
    methods_table("Medium Netlib LPs", study(medium, [*RULES, LFA, CT, *BY_IPM]))
    methods_table("Degenerate LPs", study(degenerate, [*RULES, LFA, CT, *BY_IPM]))
    directions_table(followed)
    weights_table(followed + study(small, RULES, weights=NORMS[1:], reference=False))
    yield f"every run that ended found the optimum; wrong: {', '.join(wrong) or 'none'}", not wrong


def wrong_answers(group, rows):
    known = {entry.name: entry for entry in group}
    for each in rows:
        answer = mwcc.Result(status=each["status"], objective=each["objective"])
        if each["status"] != "limit" and not known[each["problem"]].matches(answer):
            yield f"{each['problem']} by {each['method']}, {each['backend']}, {each['weights']}"


def methods_table(title, rows):
    highs = {each["problem"]: cpu(each) for each in rows if each["method"] == "highs"}
    methods = by_method(each for each in rows if each["method"] != "highs")
    ratios = {
        name: geometric_mean(cpu(each) / highs[each["problem"]] for each in runs)
        for name, runs in methods.items()
    }
    finishers = {name for name, runs in methods.items() if all(map(solved, runs))}
    wins = Counter(
        fastest({name: cpu(runs[index]) for name, runs in methods.items() if solved(runs[index])})
        for index in range(len(highs))
    )
    print(f"## {title}\n")
    header(
        *("Method", "Backend", "Stopped", "Fallbacks", "Steps", "Degenerate"),
        *("Time over HiGHS's", "Fastest on"),
    )
    for name, runs in methods.items():
        stopped, helped = count_stopped(runs), sum(bool(each["help"]) for each in runs)
        time = f"{'≥ ' if stopped else ''}{ratios[name]:.1f}"
        stalled = share(total(runs, "degenerate_steps"), total(runs, "iterations"))
        row(*name, stopped, helped, mean_steps(runs), stalled, time, wins[name])
    at_once = sum(
        solved(each) and each["iterations"] == 1 for each in methods["`lfa`", "`simplex`"]
    )
    paragraph(
        f"{verdict(ratios, finishers)} LPs with no winner: {wins[None]} of {len(highs)}. "
        f"`lfa` with `simplex` solves {at_once} in one step. The LPs: {', '.join(highs)}."
    )


def directions_table(rows):
    uncounted = {each["problem"] for each in rows if each["edge_steps"] is None}
    counted = [each for each in rows if each["problem"] not in uncounted]
    print("## Edges, faces and the interior\n")
    header("Method", "Backend", "Stopped", "All steps", *map(str.capitalize, KINDS))
    for name, runs in by_method(counted).items():
        steps = total(runs, "iterations")
        shares = (share(total(runs, f"{kind}_steps"), steps) for kind in KINDS)
        row(*name, count_stopped(runs), steps, *shares)
    left_out = f" Left out: {', '.join(sorted(uncounted))}." if uncounted else ""
    lps = len({each["problem"] for each in counted})
    paragraph(f"The shares of all steps on {lps} small Netlib LPs.{left_out}")


def weights_table(rows):
    print("## Weights\n")
    header("Method", "Backend", *(f"`{norm}`" for norm in NORMS))
    for name, runs in by_method(rows).items():
        groups = [[each for each in runs if each["weights"] == norm] for norm in NORMS]
        if all(groups):
            row(*name, *(mean_steps(group) + stopped_note(group) for group in groups))
    paragraph("The mean number of steps on the small Netlib LPs.")


def by_method(rows):
    """The rows of each method and backend, in the order of the problems."""
    methods = defaultdict(list)
    for each in rows:
        methods[f"`{each['method']}`", f"`{each['backend']}`" if each["backend"] else ""].append(
            each
        )
    return dict(sorted(methods.items(), key=lambda item: [cell.strip("`") for cell in item[0]]))


def leaders(costs):
    """Those that no other beats by `LEAD`."""
    return [name for name, cost in costs.items() if cost < LEAD * min(costs.values())]


def fastest(costs):
    """None in a tie."""
    names = leaders(costs)
    return names[0] if len(names) == 1 else None


def verdict(ratios, finishers):
    """Any other method than the `finishers` has only a lower bound for its time."""
    if not finishers.issuperset(leaders(ratios)):
        return "The stopped runs leave open which method is the fastest in the mean."
    names = [" with ".join(filter(None, name)) for name in leaders(ratios)]
    if len(names) == 1:
        return f"In the mean, {names[0]} is the fastest."
    return f"In the mean, {', '.join(names[:-1])} and {names[-1]} tie."


def solved(each):
    return each["status"] == "optimal"


def cpu(each):
    """A run that had to be killed has no time of its own."""
    return each["cpu_seconds"] or SECONDS


def count_stopped(runs):
    return sum(each["status"] == "limit" for each in runs)


def stopped_note(runs):
    return f" ({count_stopped(runs)} stopped)" if count_stopped(runs) else ""


def total(runs, key):
    return sum(each[key] or 0 for each in runs)


def mean_steps(runs):
    mean = geometric_mean(each["iterations"] or 1 for each in runs)
    return f"{'≥ ' if count_stopped(runs) else ''}{mean:.{1 if mean < 10 else 0}f}"


def share(part, whole):
    """Only none at all is 0%."""
    if not part:
        return "0%"
    return "< 1%" if 100 * part < whole else f"{part / whole:.0%}"


def paragraph(text):
    print(f"\n{textwrap.fill(text, 100, break_on_hyphens=False)}\n", flush=True)
