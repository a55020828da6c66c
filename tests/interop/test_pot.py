"""`emd` and `emd2` beside POT's own."""

import subprocess
import sys
import warnings

import numpy as np
import ot
import pytest
from scipy import sparse

import mwcc
from mwcc.interop import pot

RANDOM = np.random.default_rng(0)
M = RANDOM.random((7, 9))
A, B = (each / each.sum() for each in (RANDOM.random(7), RANDOM.random(9)))
SINGLE = [each.astype(np.float32) for each in (A, B, M)]
CASES = {
    "plain": (A, B, M),
    "lists": (list(A), list(B), M.tolist()),
    "uniform": ([], B, M),
    "float32": SINGLE,
    "uniform float32": (SINGLE[0], [], SINGLE[2]),
    "float32 costs": ([], B.tolist(), SINGLE[2]),
    "nearly equal masses": (A, B * (1 + 1e-6), M),
    "transposed": (B, A, M.T),
    "sparse": (A, B, sparse.coo_array(M)),
    "negative weight": (np.append(A[:-2], [-1, 1 + A[-2:].sum()]), B, M),
}


def same(ours, theirs):
    assert type(ours) is type(theirs)
    if isinstance(ours, dict):
        assert ours.keys() == theirs.keys()
        same(list(ours.values()), [theirs[key] for key in ours])
    elif isinstance(ours, list | tuple):
        for pair in zip(ours, theirs, strict=True):
            same(*pair)
    elif sparse.issparse(ours):
        same(ours.toarray(), theirs.toarray())
    elif isinstance(ours, np.ndarray | float):
        assert np.asarray(ours).dtype == np.asarray(theirs).dtype
        np.testing.assert_allclose(ours, theirs, atol=1e-7)
    else:
        assert ours == theirs


def outcome(function, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        answer = function(*arguments, **options)
    return answer, {(each.category, str(each.message)[:30]) for each in caught}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(
    ("name", "options"),
    [("emd", {}), ("emd", {"log": True}), ("emd2", {}), ("emd2", {"return_matrix": True})],
)
def test_results_and_warnings_are_those_of_pot(case, name, options):
    same(*(outcome(getattr(module, name), *CASES[case], **options) for module in (pot, ot)))


def test_several_histograms():
    several = np.column_stack([B, B[::-1]])
    same(pot.emd2(A, several, M, log=True), ot.emd2(A, several, M, log=True))


def test_integer_weights_give_an_integer_plan_and_a_warning():
    weights = np.full(7, 9), np.full(9, 7)
    same(outcome(pot.emd, *weights, M, numThreads=2), outcome(ot.emd, *weights, M, numThreads=2))


def test_points_without_weight_get_feasible_potentials():
    a = np.append(0, A[1:] / A[1:].sum())
    log = pot.emd(a, B, M, log=True)[1]
    assert (log["u"][:, None] + log["v"] <= M + 1e-12).all()
    assert a @ log["u"] == pytest.approx(B @ log["v"]) == ot.emd2(a, B, M) / 2


@pytest.mark.parametrize("kind", [np.float64, np.float32, np.int64])
def test_mostly_empty_bins_are_left_out_and_put_back(kind):
    rng = np.random.default_rng(0)
    a, b = (rng.random(size) * (rng.random(size) < 0.05) for size in (300, 200))
    a, b, cost = a / a.sum(), b / b.sum(), (1000 * rng.random((300, 200))).astype(kind)
    plan, log = pot.emd(a, b, cost, log=True)
    assert plan == pytest.approx(ot.emd(a, b, cost.astype(float)), abs=1e-12)
    assert pot.emd2(a, b, cost) == pytest.approx(a @ log["u"] + b @ log["v"])
    assert (log["u"][:, None] + log["v"] - cost <= 1e-9).all()


def test_nan_beside_an_empty_bin_is_named_by_its_place_in_the_whole_matrix():
    cost = np.array([[np.nan, np.nan], [np.nan, 1], [2, np.nan]])
    with pytest.raises(mwcc.InputError, match=r"cost\[2, 1\] is nan"):
        pot.emd2([0, 0.5, 0.5], [0, 1.0], cost)


def test_too_few_iterations_warn():
    with pytest.warns(UserWarning, match="numItermax"):
        assert pot.emd(A, B, M, numItermax=1, log=True)[1]["result_code"] == 3


def test_weights_that_do_not_fit():
    for arguments, message in [((A, 2 * B, M), "same sum"), ((A, A, M), "Dimension mismatch")]:
        with pytest.raises(AssertionError, match=message):
            pot.emd(*arguments)
    same(*(module.emd(A, 2 * B, M, check_marginals=False) for module in (pot, ot)))
    with pytest.raises(mwcc.InputError, match=r"a\[0\] is nan"):
        pot.emd2(A * np.nan, B, M)


def test_pot_is_not_imported():
    code = "import sys, mwcc.interop.pot; sys.exit('ot' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
