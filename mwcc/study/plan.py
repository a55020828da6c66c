"""The runs of a study on one problem, each with its task and the key it is saved under."""

from collections.abc import Sequence
from dataclasses import dataclass

from .dispatch import Run
from .identity import digest, point_digest, problem_digest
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
    repeats: int


def plan(subject: Subject, pairings: Sequence[Pairing], settings: Settings) -> list[Run]:
    named = {"problem": subject.name}
    if subject.problem is None:
        return [Run(named, row=make_row(named | failure(subject.refusal)))]
    content = problem_digest(subject.problem)
    repeats = None if settings.repeats == 1 else settings.repeats
    posed = _qualified(
        content,
        oracle=None if subject.oracle is None else subject.oracle.identity,
        start=None if subject.start is None else point_digest(subject.start),
        repeats=repeats,
    )
    runs = [_run(subject, posed, each, settings) for each in pairings]
    if settings.reference and subject.oracle is None:
        is_taken = any(each.variant.label == "highs" for each in pairings)
        label = "highs_reference" if is_taken else "highs"
        labels = named | {"method": label, "backend": "simplex"}
        key = digest(_qualified(content, repeats=repeats), "highs", settings.time_limit)
        task = RunReference(subject.problem, settings.time_limit, settings.repeats)
        runs.append(Run(labels, key, task))
    return runs


def _qualified(content: str, **choices: str | int | None) -> str:
    """A choice that is not made leaves the digest as it is in the studies of every release."""
    made = {name: value for name, value in choices.items() if value is not None}
    return digest(content, made) if made else content


def _run(subject: Subject, posed: str, pairing: Pairing, settings: Settings) -> Run:
    assert subject.problem is not None
    variant, backend, weights = pairing.variant, pairing.backend, pairing.weights or UNIT
    directions = settings.directions and subject.oracle is None  # they need the whole polytope
    shared = (settings.time_limit, settings.iteration_limit, directions)
    labels = {"problem": subject.name, "method": variant.label}
    if backend is not None:  # otherwise the result names it
        labels["backend"] = backend

    def key(identity: str, backend: str | None) -> str:
        return digest(posed, identity, backend, weights.identity, *shared)

    former_keys = [key(variant.former_identity, backend)]
    if variant.identity == "auto" and backend is None:  # on an LP it once meant this backend
        former_keys.append(key("auto", "master"))
    task = RunMethod(
        subject.problem,
        variant.pickled,
        backend,
        weights.value,
        *shared,
        start=subject.start,
        repeats=settings.repeats,
        oracle=None if subject.oracle is None else subject.oracle.pickled,
    )
    return Run(
        labels | {"weights": weights.label if pairing.weights else None},
        key(variant.identity, backend),
        task,
        former_keys=tuple(former_keys),
    )
