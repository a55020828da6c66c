"""A missing extra names the command that installs it. The install benchmark checks it for real."""

import sys
from importlib import import_module

import pytest


def test_cvxpy_is_asked_for(monkeypatch):
    monkeypatch.setitem(sys.modules, "cvxpy", None)
    monkeypatch.delitem(sys.modules, "mwcc.interop.cvxpy", raising=False)
    with pytest.raises(ImportError, match=r'`pip install cvxpy`, or `pip install "\.\[cvxpy\]"`'):
        import_module("mwcc.interop.cvxpy")
