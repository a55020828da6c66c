"""Every method with each of its backends and options: what the shared batteries run over."""

import pytest

LP = [
    {"method": "mmcc", "backend": "ipm"},
    {"method": "mmcc", "backend": "ipm", "blend": True},
    {"method": "mmcc", "backend": "simplex"},
    {"method": "auto"},
]

NETWORK = [
    {"method": "mmcc", "backend": "karp"},
    {"method": "mmcc", "backend": "howard"},
    {"method": "mmcc", "backend": "simplex"},
    {"method": "auto"},
]


def label(variant):
    return "-".join(name if value is True else str(value) for name, value in variant.items())


def each(variants):
    return pytest.mark.parametrize("variant", variants, ids=label)
