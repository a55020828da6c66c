import platform
import sys
import warnings
from importlib import import_module
from importlib.metadata import version

import mwcc

from .. import corpus

BENCHMARKS = [
    "mmcc_corpus",
    "mmcc_speed",
    "ipm_speed",
    "room",
    "whole_process",
    "flows",
    "network_speed",
    "network_scale",
    "transport",
    "max_flow",
    "reading",
    "networkx_speed",
    "contraction",
    "dmcf_speed",
    "lp_speed",
    "lp_linked",
    "lp_wide",
    "lp_plain",
    "lp_corpus",
    "lp_scale",
    "structure",
    "planning",
    "tall",
    "solving_again",
    "infeasible",
    "conflicts",
    "decomposition",
    "power_dispatch",
    "comparison",
    "column_generation",
    "sensitivity",
    "install",
    "floors",
]


def main(names):
    if corpus.DATA is None:
        sys.exit(corpus.REASON)
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"no benchmark {', '.join(unknown)}; choose from {', '.join(BENCHMARKS)}")
    warnings.simplefilter("ignore", mwcc.InputWarning)
    libraries = ", ".join(f"{name} {version(name)}" for name in ("highspy", "numpy"))
    print(f"Python {platform.python_version()}, {libraries}")
    missed = []
    for name in names or BENCHMARKS:
        print(f"\n## {name}\n", flush=True)
        for claim, holds in import_module(f".{name}", __package__).run():
            print(f"\n{'met' if holds else 'MISSED'}: {claim}\n", flush=True)
            missed += [] if holds else [claim]
    return f"{len(missed)} missed" if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
