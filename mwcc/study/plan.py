"""The runs of a study on one problem, each with its task and the key it is saved under."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..model import Problem
from .dispatch import Run
from .identity import digest, problem_digest
from .inputs import Subject
from .pairings import UNIT, Pairing
from .rows import failure, make_row
from .tasks import RunMethod, RunReference


@dataclass(frozen=True)
class Settings:
    """What all runs of a study share."""

    time_limit: float | None
    iteration_limit: int | None
    directions: bool
    reference: bool


def plan(subject: Subject, pairings: Sequence[Pairing], settings: Settings) -> list[Run]:
    named = {"problem": subject.name}
    if subject.problem is None:
        return [Run(named, row=make_row(named | failure(subject.refusal)))]
    content = problem_digest(subject.problem)
    runs = [_run(subject.name, subject.problem, content, each, settings) for each in pairings]
    if settings.reference:
        is_taken = any(each.variant.label == "highs" for each in pairings)
        label = "highs_reference" if is_taken else "highs"
        labels = named | {"method": label, "backend": "simplex"}
        key = digest(content, "highs", settings.time_limit)
        runs.append(Run(labels, key, RunReference(subject.problem, settings.time_limit)))
    return runs


def _run(name: str, problem: Problem, content: str, pairing: Pairing, settings: Settings) -> Run:
    variant, backend, weights = pairing.variant, pairing.backend, pairing.weights or UNIT
    shared = (settings.time_limit, settings.iteration_limit, settings.directions)
    labels = {"problem": name, "method": variant.label}
    if backend is not None:  # otherwise the result names it
        labels["backend"] = backend

    def key(identity: str, backend: str | None) -> str:
        return digest(content, identity, backend, weights.identity, *shared)

    former_keys = [key(variant.former_identity, backend)]
    if variant.identity == "auto" and backend is None:  # on an LP it once meant this backend
        former_keys.append(key("auto", "master"))
    return Run(
        labels | {"weights": weights.label if pairing.weights else None},
        key(variant.identity, backend),
        RunMethod(problem, variant.pickled, backend, weights.value, *shared),
        former_keys=tuple(former_keys),
    )
