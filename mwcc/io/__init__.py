"""Problems from and to files, and results as plain data. Names load on first use."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .exporting import write
    from .number_lists import read_numbers
    from .reading import read
    from .solutions.plain_data import result_to_dict

__all__ = ["read", "read_numbers", "result_to_dict", "write"]

_HOMES = {
    "read": "reading",
    "read_numbers": "number_lists",
    "result_to_dict": "solutions.plain_data",
    "write": "exporting",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)
