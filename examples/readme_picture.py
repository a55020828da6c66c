"""MMCC crosses the interior, where the simplex method walks the edges.

On the left is the LP that docs/methods/algorithm.md works through, and on the right LP (7) of
Gauthier and Desrosiers (2021).

Usage: python examples/readme_picture.py [FILE]
"""

import sys

import numpy as np
from matplotlib.figure import Figure

import mwcc
from mwcc import plots

METHODS = ("mmcc", "ps")

polygon = mwcc.LinearProgram(
    c=[-3, -2], A=[[1, -1], [1, 1]], row_lower=-np.inf, row_upper=[2, 6], column_names=["x₁", "x₂"]
)
polytope = mwcc.LinearProgram(
    c=[130, 80, 60],
    A=[[2, -1, 2], [-1, 1, -1], [2, -1, -1], [-1, -1, 2]],
    row_lower=-np.inf,
    row_upper=[21, 8, 15, 32],
    maximize=True,
)

figure = Figure(figsize=(10, 4.8), layout="constrained")
left = figure.add_subplot(1, 2, 1, title="Minimise −3x₁ − 2x₂")
plots.paths(polygon, METHODS, left, start=[0, 0])
right = figure.add_subplot(1, 2, 2, projection="3d", title="The 2021 paper's example, in 3D")
plots.paths(polytope, METHODS, right, start=[0, 0, 0])
right.view_init(elev=38, azim=-18)
right.set_box_aspect(None, zoom=1.15)
right.set_axis_off()

# Words beside the paths take the place of the legends.
blue, orange = (line.get_color() for line in left.get_legend().get_lines()[:2])
left.get_legend().remove()
right.get_legend().remove()
bold = {"fontsize": 12, "fontweight": "bold"}
left.text(0.6, 2.15, "MMCC crosses\nthe interior", color=blue, **bold)
left.text(2.75, 0.05, "Simplex walks\nthe edges", color=orange, **bold)
left.text(0.05, 0.5, "start")
left.text(4, 2.45, "optimum", ha="center")
right.text(9, 16, 9, "MMCC", color=blue, **bold)
right.text(22, 9, 0, "Simplex", color=orange, **bold)
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "paths.png", dpi=110)
