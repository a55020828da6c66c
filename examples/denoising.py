"""Remove speckles from an image by total variation, in CVXPY. The LP is the dual of a network.

Each pixel is a node, and each absolute difference an arc whose capacity is its weight.
"""

import cvxpy as cp
import numpy as np

from mwcc.interop.cvxpy import MWCC


def denoised(noisy, smoothing=0.7):
    """The image, and the `mwcc.Result` behind it."""
    image = cp.Variable(noisy.shape)
    variation = sum(cp.sum(cp.abs(cp.diff(image, axis=axis))) for axis in (0, 1))
    problem = cp.Problem(cp.Minimize(cp.sum(cp.abs(image - noisy)) + smoothing * variation))
    problem.solve(solver=MWCC())
    return image.value, problem.solver_stats.extra_stats


if __name__ == "__main__":
    random = np.random.default_rng(0)
    clean = np.kron(random.integers(0, 256, (4, 4)), np.ones((16, 16)))
    speckled = random.random(clean.shape) < 0.1
    noisy = np.where(speckled, random.integers(0, 256, clean.shape), clean)
    image, result = denoised(noisy)
    print(result.structure)
    print(f"wrong pixels: {np.sum(noisy != clean)} before, {np.sum(image != clean)} after")
