"""The studies that each release saved in `study_of_COMMIT.jsonl`, by running this very file."""

import sys

import numpy as np

import mwcc


def studies(commit):
    """The problems, the methods and the keywords of each call of `compare`."""
    lp = mwcc.LinearProgram([3, 2.5], [[1, 1], [1, 3]], -np.inf, [4, 6], upper=3, maximize=True)
    arcs = ([0, 1, 0, 2], [1, 2, 2, 0])
    network = mwcc.Network(*arcs, [1, 1, 5, 1], 4, supply=[3, 0, -3])
    real = mwcc.Network(*arcs, [0.1, 0.7, 0.5, 1], 2.5, supply=[3, 0, -3])
    infeasible = mwcc.LinearProgram([1], [[1]], 2, 3, upper=1)
    problems = {"lp": lp, "network": network, "real": real, "infeasible": infeasible}
    yield problems, ["mmcc", "ps", "ips", "lfa", "ct", "auto"], {}
    yield {"network": network, "real": real}, ["dmcf", "ce"], {}
    yield {"lp": lp}, ["mmcc"], {"backends": ["simplex"], "weights": ["l2", [1, 2]]}
    yield {"lp": lp}, ["ps"], {"time_limit": 60, "iteration_limit": 1, "directions": True}
    if commit != "01aa576":  # which took no options
        yield {"lp": lp}, [{"method": "mmcc", "blend": True}], {}


if __name__ == "__main__":
    for problems, methods, keywords in studies(sys.argv[1]):
        mwcc.compare(problems, methods, save=f"study_of_{sys.argv[1]}.jsonl", **keywords)
