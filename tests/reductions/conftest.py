import pytest

from mwcc.solving import planner


@pytest.fixture
def at_any_size(monkeypatch):
    """`auto` takes even the smallest LP for a large one."""
    monkeypatch.setattr(planner, "TEXTBOOK_NONZEROS", 0)
