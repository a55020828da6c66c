"""The methods of a study, each with its own options: checked, labelled, and ready to travel."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..model import InputError, arrays
from ..solving.methods import NAMES
from .identity import digest, rule_digests
from .inputs import Weights, backend_choices, distinct, listed, packed, weight_choices

LONGEST_VALUE = 24
"""Characters of an option's value that a label shows."""


@dataclass(frozen=True, eq=False)
class Variant:
    """A method or a pricing rule, with its options."""

    label: str
    method: Any
    options: Mapping[str, Any]
    identity: str
    """Of the method and its options. Without options it is as in every earlier release."""
    former_identity: str
    """A pricing rule's identity in the studies of release 0.1.0."""
    pickled: bytes
    """The method and its options, as they are sent to a worker."""
    backend: str | None
    weights: Weights | None
    """Its own backend and weights, if it has any, take the place of the study's."""


def variants(methods: Any) -> list[Variant]:
    """Those that differ only in backend or weights share a label: rows have columns for these."""
    is_single = isinstance(methods, Mapping) and "method" in methods
    found = [_variant(each) for each in ([methods] if is_single else listed("methods", methods))]

    def kind(variant: Variant) -> tuple[str, int, str]:
        rule = id(variant.method) if callable(variant.method) else 0
        return variant.label, rule, variant.identity

    wanted = {kind(variant): variant.label for variant in found}
    labels = dict(zip(wanted, distinct(list(wanted.values())), strict=True))
    return [replace(variant, label=labels[kind(variant)]) for variant in found]


def _variant(given: Any) -> Variant:
    options = dict(given) if isinstance(given, Mapping) else {"method": given}
    if "method" not in options or not all(isinstance(name, str) for name in options):
        raise InputError(
            "a method with options is a dict of keywords, "
            f"such as {{'method': 'mmcc', 'blend': True}}, not {given!r}"
        )
    method, label = options.pop("method"), options.pop("label", None)
    backend, weights = options.pop("backend", None), options.pop("weights", None)
    options = {name: _plain(options[name]) for name in sorted(options)}
    if callable(method):
        name = getattr(method, "__name__", "custom")
        if options:
            raise InputError(f"rule {name!r} takes no options, but has {', '.join(options)}")
    else:
        name = method = str(arrays.choice("method", method, NAMES))
    if label is None:
        label = ":".join([name, *(f"{key}={_shown(value)}" for key, value in options.items())])
    elif not (isinstance(label, str) and label):
        raise InputError(f"the label of method {name!r} must be some text, not {label!r}")

    pickled = _pickled(label, (method, options))
    identity = former_identity = name
    if callable(method):
        identity, former_identity = rule_digests(method, _pickled(label, method))
    elif options:
        values = {key: _identity(label, value) for key, value in options.items()}
        identity = former_identity = digest(name, values)
    return Variant(
        label,
        method,
        options,
        identity,
        former_identity,
        pickled,
        backend_choices([backend])[0],
        None if weights is None else weight_choices([weights])[0],
    )


def _plain(value: Any) -> Any:
    """Arrays, ranges and the like as lists, so that equal values are recognised as such."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping):
        return [_plain(each) for each in value]
    return value


def _shown(value: Any) -> str:
    """As it would be typed on the command line, if it is short."""
    if callable(value):
        return getattr(value, "__name__", "custom")
    text = value if isinstance(value, str) else _as_json(value)
    return text if len(text) <= LONGEST_VALUE else "custom"


def _identity(label: str, value: Any) -> str:
    return rule_digests(value, _pickled(label, value))[0] if callable(value) else _as_json(value)


def _as_json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), skipkeys=True, default=repr)


def _pickled(label: str, value: Any) -> bytes:
    return packed(f"method {label!r}", value)
