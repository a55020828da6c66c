"""What SciPy's own suite leaves out of `linprog`'s contract."""

import signal

import numpy as np
import pytest
from scipy import optimize, sparse

import mwcc
from mwcc.solving import driver

PLAN = {
    "c": [-130, -80, -60],
    "A_ub": [[2, -1, 2], [-1, 1, -1], [2, -1, -1], [-1, -1, 2]],
    "b_ub": [21, 8, 15, 32],
}


@pytest.mark.parametrize("seed", range(8))
def test_every_field_agrees_with_scipy(seed):
    rng = np.random.default_rng(seed)
    x, A_ub, A_eq = rng.random(8), rng.normal(size=(6, 8)), rng.normal(size=(2, 8))
    bounds = [(None, 2), (-1, np.nan), *[(0, 1)] * 6]
    matrix = sparse.csr_matrix(A_ub) if seed % 2 else A_ub
    arguments = rng.normal(size=8), matrix, (A_ub @ x + 0.3)[:, None], A_eq, A_eq @ x, bounds
    ours, theirs = mwcc.linprog(*arguments), optimize.linprog(*arguments)
    assert isinstance(ours, optimize.OptimizeResult) and ours.status == theirs.status == 0
    for name in ("x", "fun", "slack", "con"):
        np.testing.assert_allclose(ours[name], theirs[name], atol=1e-8)
    for name in ("ineqlin", "eqlin", "lower", "upper"):
        for part in ("residual", "marginals"):
            np.testing.assert_allclose(ours[name][part], theirs[name][part], atol=1e-8)


def test_limits_give_the_best_point_so_far():
    result = mwcc.linprog(**PLAN, method="mmcc", x0=[0, 0, 0], options={"maxiter": 1})
    assert (result.status, result.success, result.nit) == (1, False, 1)
    assert -6590 < result.fun < 0 and (result.slack > -1e-9).all()
    assert result.ineqlin.marginals is None
    assert mwcc.linprog(**PLAN, options={"time_limit": 0}).status == 1


def test_an_optimal_start_takes_no_step():
    assert mwcc.linprog(**PLAN, method="MMCC", x0=mwcc.linprog(**PLAN).x).nit == 0


def test_only_stop_iteration_stops_from_a_callback():
    def stop(state):
        raise StopIteration

    assert mwcc.linprog(**PLAN, method="mmcc", callback=lambda state: True).success
    stopped = mwcc.linprog(**PLAN, method="mmcc", callback=stop)
    assert (stopped.status, stopped.nit) == (1, 1)


def test_ctrl_c_is_not_swallowed():
    with pytest.raises(KeyboardInterrupt):
        mwcc.linprog(**PLAN, method="mmcc", callback=lambda _: signal.raise_signal(signal.SIGINT))


def test_ctrl_c_raises_though_the_callback_then_stops_the_solve():
    def press_and_stop(_):
        signal.raise_signal(signal.SIGINT)
        raise StopIteration

    with pytest.raises(KeyboardInterrupt):
        mwcc.linprog(**PLAN, method="mmcc", callback=press_and_stop)


def test_ctrl_c_raises_though_the_solve_then_finishes(monkeypatch):
    def finish_and_press(*given):
        result = loop(*given)
        assert result.status == "optimal"
        signal.raise_signal(signal.SIGINT)
        return result

    loop = driver.loop
    monkeypatch.setattr(driver, "loop", finish_and_press)
    with pytest.raises(KeyboardInterrupt):
        mwcc.linprog(**PLAN, method="mmcc")


@pytest.mark.filterwarnings("error")
def test_known_options_are_used_quietly(capsys):
    options = {"disp": True, "presolve": False, "tol": 1e-8, "backend": "ipm", "blend": True}
    result = mwcc.linprog(**PLAN, method="mmcc", options=options, integrality=[0, 0, 0])
    assert result.fun == pytest.approx(-6590)
    assert capsys.readouterr().out.count("\n") == result.nit + 1


@pytest.mark.parametrize("options", [{"maxitr": 1}, {"maxiter": -1}, {"tol": "small"}])
def test_a_bad_option_warns_at_the_caller_and_is_ignored(options):
    with pytest.warns(optimize.OptimizeWarning, match=next(iter(options))) as caught:
        assert mwcc.linprog(**PLAN, options=options).success
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"integrality": [0, 2, 0]}, r"integrality\[1\] is 2.*semi-continuous"),
        ({"integrality": [0, 1]}, "integrality has length 2"),
        ({"method": "fastest"}, "choose from"),
        ({"method": "dmcf"}, "does not solve an LP"),
        ({"b_ub": 1}, "b_ub has length 1"),
        ({"b_ub": [1, 2, None, 4]}, r"b_ub\[2\]"),
        ({"bounds": [(0, 1)] * 2}, "bounds has shape"),
        ({"x0": [1, 2]}, "x0 has length 2"),
        ({"callback": 3}, "callback must be a function"),
    ],
)
def test_refusals(change, words):
    with pytest.raises(mwcc.InputError, match=words):
        mwcc.linprog(**PLAN | change)
