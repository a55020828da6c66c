"""Which of methods × backends × weights make sense on a problem, by the table of methods."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..engine import Settings, Solution
from ..model import InputError, Problem
from ..solving.planner import is_left_to_auto, plans
from .inputs import Subject, Weights
from .variants import Variant
from .warming import Rehearsal, rehearsal

UNIT = Weights("unit", "unit", "unit")

GENERATION_OPTIONS = ("column_sum", "least_cost", "gap", "smoothing")
"""Keywords of `generate_columns` itself, which a method's dict may hold beside its options."""


@dataclass(frozen=True)
class Pairing:
    """A method with the backend and the weights that it is run with."""

    variant: Variant
    backend: str | None
    """The one that runs, be it the default. None if the method has none, or `auto` chooses."""
    weights: Weights | None
    """None for a method that takes none."""


class Pairer:
    """Pairs the choices of one study on each of its problems, and remembers what went unused."""

    def __init__(
        self,
        variants: Sequence[Variant],
        backends: Sequence[str | None],
        weights: Sequence[Weights],
    ) -> None:
        self._variants, self._backends, self._weights = variants, backends, weights
        self._used: list[Pairing] = []
        self._refusals: dict[Variant, InputError] = {}
        """The latest reason why each did not pair."""

    def pairings(self, subject: Subject) -> list[Pairing]:
        """A method that takes none of the backends, or none of the weights, runs with its default.
        One that does not solve this kind of problem, or not with its options, is left out."""
        problem, generates = subject.problem, subject.oracle is not None
        if problem is None:
            return []
        found: dict[tuple, Pairing] = {}
        for variant in self._variants:
            try:
                stand_in = rehearsal(problem, variant.method, variant.options, generates)
            except InputError as error:
                raise InputError(f"method {variant.label!r} on {subject.name}: {error}") from None
            for pairing in self._of_variant(problem, variant, stand_in):
                self._used.append(pairing)
                weights = pairing.weights or UNIT
                found.setdefault((variant.label, pairing.backend, weights.identity), pairing)
        return list(found.values())

    def refuse_unused(self) -> None:
        """A name that no run of the whole study uses is a mistake, not a pairing to skip."""
        used = self._used
        for variant in self._variants:
            if all(each.variant is not variant for each in used):
                reason = self._refusals[variant]
                raise InputError(
                    f"method {variant.label!r} solves none of these problems: {reason}"
                )
        labels = dict.fromkeys(variant.label for variant in self._variants)
        among = f"none of {', '.join(labels)} on these problems"
        for backend in self._backends:
            if backend is not None and all(each.backend != backend for each in used):
                raise InputError(f"backend {backend!r} goes with {among}")
        identities = {UNIT.identity, *(each.weights.identity for each in used if each.weights)}
        for weight in self._weights:
            if weight.identity not in identities:
                raise InputError(f"weights {weight.label!r} go with {among}")

    def _of_variant(self, problem: Problem, variant: Variant, stand_in: Rehearsal) -> list[Pairing]:
        def paired(backend: str | None, weights: Sequence[Weights]) -> list[Pairing]:
            tried = (self._pair(problem, variant, stand_in, backend, each) for each in weights)
            return [pairing for pairing in tried if pairing is not None]

        def with_backend(backend: str | None) -> list[Pairing]:
            if variant.weights is not None:
                return paired(backend, [variant.weights])
            return paired(backend, self._weights) or paired(backend, [UNIT])

        if variant.backend is not None:
            return with_backend(variant.backend)
        listed = [pairing for backend in self._backends for pairing in with_backend(backend)]
        return listed or with_backend(None)

    def _pair(
        self,
        problem: Problem,
        variant: Variant,
        stand_in: Rehearsal,
        backend: str | None,
        weights: Weights,
    ) -> Pairing | None:
        options = dict(variant.options)
        if stand_in.generates:
            options = {name: options[name] for name in options if name not in GENERATION_OPTIONS}
        settings = Settings(backend=backend, weights=weights.value, options=options)
        if not stand_in.generates and is_left_to_auto(problem, variant.method, settings):
            return Pairing(variant, None, weights)
        try:
            plan = next(plans(problem, variant.method, settings, Solution()))
            if variant.options or stand_in.generates:  # Only a solve knows what is valid.
                stand_in.run(plan.settings.backend, weights.value)
        except InputError as error:
            self._refusals[variant] = error
            return None
        return Pairing(variant, plan.settings.backend, weights if plan.method.weighted else None)
