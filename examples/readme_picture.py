"""Four pricing rules on LP (7) of Gauthier and Desrosiers (2021), and on a degenerate LP.

Usage: python examples/readme_picture.py [FILE]
"""

import sys

import numpy as np
from matplotlib.figure import Figure

import mwcc
from mwcc import plots

METHODS = ("mmcc", "ps", "ips", "lfa")

lp = mwcc.LinearProgram(
    c=[130, 80, 60],
    A=[[2, -1, 2], [-1, 1, -1], [2, -1, -1], [-1, -1, 2]],
    row_lower=-np.inf,
    row_upper=[21, 8, 15, 32],
    maximize=True,
    column_names=["x₁", "x₂", "x₃"],
)
degenerate = mwcc.families.set_partitioning(60, 600)
start = mwcc.solve(degenerate, "mmcc", iteration_limit=0)

figure = Figure(figsize=(11.5, 5.5), layout="constrained")
left = figure.add_subplot(1, 2, 1, projection="3d", title="Four pricing rules on one polytope")
plots.paths(lp, METHODS, left, start=[0, 0, 0])
right = figure.add_subplot(1, 2, 2, title="The same rules on a degenerate 60 × 600 LP")
plots.gap([mwcc.solve(degenerate, method, start=start) for method in METHODS], right)
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "pricing-rules.png", dpi=120)
