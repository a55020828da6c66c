import pytest

from mwcc.solving import auto


@pytest.fixture
def at_any_size(monkeypatch):
    """`auto` takes even the smallest LP for a large one."""
    monkeypatch.setattr(auto, "FEW_NONZEROS", 0)
