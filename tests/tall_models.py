"""Seeded tall LPs: regression, risk and classification, with many observations and few features.

Each is written as scikit-learn or CVXPY writes it. `data` is one of `DATA`, and `level` is a
quantile or the level of a conditional value at risk (CVaR).
"""

import numpy as np
from scipy import sparse

import mwcc

DATA = ("normal", "heavy tails", "ties", "sorted", "rare category", "collinear")
RARE = 5
"""How many observations a rare category has."""


def observed(observations, features, seed, data="normal"):
    """The features `X`, an observation a row, and a response `y` that is linear in them plus noise.

    Collinear data need five features.
    """
    if data not in DATA:
        raise ValueError(f"data must be one of {DATA}, not {data!r}")
    rng = np.random.default_rng(seed)
    shape = (observations, features)
    X, noise = rng.normal(size=shape), rng.normal(size=observations)
    slopes = rng.normal(size=features)
    if data == "heavy tails":
        X, noise = rng.standard_t(2, shape), rng.standard_cauchy(observations)
    elif data == "ties":
        X, noise, slopes = np.rint(X), np.rint(noise), np.rint(slopes)
    elif data == "rare category":
        X[:, -1] = 0
        X[rng.choice(observations, RARE, replace=False), -1] = 1
        slopes[-1] = 10
    elif data == "collinear":
        X[:, -1] = X[:, 0] + X[:, 1]
        X[:, -2] = X[:, 2] + 1e-4 * X[:, -2]
    y = 1 + X @ slopes + noise
    order = np.argsort(y) if data == "sorted" else slice(None)
    return X[order], y[order]


def labelled(observations, features, seed, data="normal"):
    """The features `X`, and labels of -1 and 1 that no plane separates."""
    X, y = observed(observations, features, seed, data)
    return X, np.where(y > np.median(y), 1.0, -1.0)


def scenarios(observations, features, seed, data="normal"):
    """Returns in percent, a scenario a row and an asset a column, which follow one market."""
    X, y = observed(observations, features, seed, data)
    market = (y - np.median(y)) / np.sqrt(features)
    returns = np.linspace(0, 0.5, features) + np.linspace(1, 2, features) * X + market[:, None]
    return np.rint(returns) if data == "ties" else returns


def return_target(returns):
    """More than equal weights earn on average, and within reach of `weight_limit`."""
    means = np.sort(returns.mean(axis=0))
    return (means.mean() + means[len(means) // 2 :].mean()) / 2


def weight_limit(features):
    return min(1.0, 3 / features)


def quantile_regression(observations, features, seed, data="normal", level=0.5, alpha=0.001):
    X, y = observed(observations, features, seed, data)
    return as_scikit_learn(X, y, level, alpha)


def as_scikit_learn(X, y, level, alpha, weights=1.0):
    """The LP of `QuantileRegressor`, whose objective is the sum of the weighted pinball losses plus
    `alpha * sum(weights) * norm1(slopes)`.

    The variables are the positive parts of the intercept and the slopes, their negative parts, and
    then the positive and the negative parts of the residuals.
    """
    weights = np.broadcast_to(weights, len(y))
    design, each = _with_intercept(X), _identity(len(y))
    penalty = np.r_[0, np.full(X.shape[1], alpha * weights.sum())]
    c = np.r_[penalty, penalty, level * weights, (1 - level) * weights]
    return mwcc.LinearProgram(c, _blocks([[design, -design, each, -each]]), y, y)


def least_absolute_deviations(observations, features, seed, data="normal"):
    """`norm1(intercept + X @ slopes - y)`. The variables are a bound on each residual's size, the
    intercept and the slopes."""
    X, y = observed(observations, features, seed, data)
    return _bounded_residuals(X, y, _identity(observations))


def minimax_fit(observations, features, seed, data="normal"):
    """`norm_inf(intercept + X @ slopes - y)`. The variables are one bound on all residuals' sizes,
    the intercept and the slopes."""
    X, y = observed(observations, features, seed, data)
    return _bounded_residuals(X, y, sparse.csc_array(np.ones((observations, 1))))


def cvar_portfolio(observations, features, seed, data="normal", level=0.95):
    """`threshold + mean(pos(-returns @ weights - threshold)) / (1 - level)`, with a budget, a
    return target and bounds on the weights. The variables are the threshold, each scenario's excess
    loss and the weights."""
    returns = scenarios(observations, features, seed, data)
    each = _identity(observations)
    A = _blocks(
        [
            [None, None, np.ones((1, features))],
            [-np.ones((observations, 1)), -each, -returns],
            [None, -each, None],
            [None, None, -returns.mean(axis=0, keepdims=True)],
        ]
    )
    row_upper = np.r_[1, np.zeros(2 * observations), -return_target(returns)]
    row_lower = np.r_[1, np.full(2 * observations + 1, -np.inf)]
    c = np.r_[1, np.full(observations, 1 / ((1 - level) * observations)), np.zeros(features)]
    free = np.full(1 + observations, np.inf)
    lower = np.r_[-free, np.zeros(features)]
    upper = np.r_[free, np.full(features, weight_limit(features))]
    return mwcc.LinearProgram(c, A, row_lower, row_upper, lower, upper)


def l1_svm(observations, features, seed, data="normal", alpha=0.001):
    """`mean(pos(1 - labels * (intercept + X @ slopes))) + alpha * norm1(slopes)`. The variables are
    each observation's hinge loss, a bound on each slope's size, the intercept and the slopes."""
    X, labels = labelled(observations, features, seed, data)
    each, slope = _identity(observations), _identity(features)
    A = _blocks(
        [
            [-each, None, -labels[:, None], -labels[:, None] * X],
            [-each, None, None, None],
            [None, -slope, None, slope],
            [None, -slope, None, -slope],
        ]
    )
    row_upper = np.r_[np.full(observations, -1.0), np.zeros(observations + 2 * features)]
    losses = np.full(observations, 1 / observations)
    c = np.r_[losses, np.full(features, alpha), np.zeros(1 + features)]
    return mwcc.LinearProgram(c, A, -np.inf, row_upper, -np.inf)


FAMILIES = (quantile_regression, least_absolute_deviations, cvar_portfolio, l1_svm, minimax_fit)


def _bounded_residuals(X, y, bounds):
    """Minimise the sum of `t` subject to `-bounds @ t <= residuals <= bounds @ t`."""
    design = _with_intercept(X)
    A = _blocks([[-bounds, design], [-bounds, -design]])
    c = np.r_[np.ones(bounds.shape[1]), np.zeros(design.shape[1])]
    return mwcc.LinearProgram(c, A, -np.inf, np.r_[y, -y], -np.inf)


def _with_intercept(X):
    return sparse.csc_array(np.c_[np.ones(len(X)), X])


def _identity(size):
    return sparse.eye_array(size, format="csc")


def _blocks(rows):
    """A matrix by columns from its blocks, with None for zeros. SciPy is quickest when every block
    is given by columns."""
    heights = [next(block.shape[0] for block in row if block is not None) for row in rows]
    widths = [
        next(block.shape[1] for block in column if block is not None)
        for column in zip(*rows, strict=True)
    ]
    filled = [
        [
            sparse.csc_array((height, width) if block is None else block)
            for block, width in zip(row, widths, strict=True)
        ]
        for row, height in zip(rows, heights, strict=True)
    ]
    return sparse.block_array(filled, format="csc")
