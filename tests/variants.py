"""Every method with each of its backends and options: what the shared batteries run over."""

import pytest


def every_other(residual):
    return range(0, len(residual.cost) // 2, 2)


LP = [
    {"method": "mmcc", "backend": "ipm"},
    {"method": "mmcc", "backend": "ipm", "blend": True},
    {"method": "mmcc", "backend": "simplex"},
    {"method": "mmcc", "backend": "simplex", "partial": True},
    {"method": "mmcc", "backend": "simplex", "weights": "room"},
    {"method": "ct"},
    {"method": "ct", "backend": "simplex", "weights": "l2"},
    {"method": "ct", "backend": "ipm"},
    {"method": "ct", "variant": "published"},
    {"method": "ps"},
    {"method": "ps", "rule": "bland"},
    {"method": "ps", "weights": "l2"},
    {"method": "ips"},
    {"method": "ips", "compatible_first": False},
    {"method": "ips", "backend": "ipm", "compatible_first": False},
    {"method": "ips", "zero_priced": every_other},
    {"method": "lfa"},
    {"method": "lfa", "backend": "ipm", "weights": "l1"},
    {"method": "auto"},
]

NETWORK = [
    {"method": "mmcc", "backend": "karp"},
    {"method": "mmcc", "backend": "howard"},
    {"method": "mmcc", "backend": "howard", "weights": "room"},
    {"method": "ct"},
    {"method": "ps"},
    {"method": "ps", "rule": "dantzig"},
    {"method": "ct", "variant": "published"},
    {"method": "ct", "variant": "dynamic_trees", "exact_every": 3, "fixing": True},
    {"method": "dmcf"},
    {"method": "ips"},
    {"method": "ips", "backend": "karp", "compatible_first": False},
    {"method": "ips", "zero_priced": every_other, "weights": "l2"},
    {"method": "ce"},
    {"method": "ce", "backend": "karp", "expansion": "minimal", "phase_end": "cycle"},
    {"method": "ce", "expansion": "loops", "phase_end": "nodes", "weights": "l1"},
    {"method": "mmcc", "backend": "simplex"},
    {"method": "lfa"},
    {"method": "auto"},
]


def label(variant):
    def word(name, value):
        if isinstance(value, str):
            return value
        return name if value else f"no_{name}"

    return "-".join(word(*item) for item in variant.items())


def each(variants):
    return pytest.mark.parametrize("variant", variants, ids=label)
