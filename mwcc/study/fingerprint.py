"""Bytes that stand for a rule's code and captured values, and are the same in every process.

A pickle is not: it holds file names, line numbers, a random tag for each class, and sets in the
order of their hashes. This one leaves those out, and so cannot be loaded.
"""

import dis
import io
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType, FunctionType
from typing import Any

import cloudpickle

SORTED_DEPTH = 2
"""How many sets deep an element is looked at to put it in order. Elements that differ only deeper
may come in any order, which at worst repeats a run."""

_CODE_PARTS = (
    *("co_code", "co_consts", "co_names", "co_varnames", "co_freevars", "co_exceptiontable"),
    *("co_argcount", "co_posonlyargcount", "co_kwonlyargcount", "co_flags"),
)
_INCIDENTAL = {
    "__dict__",
    "__doc__",
    "__firstlineno__",
    "__slotnames__",
    "__weakref__",
    "_abc_impl",
}
"""What Python itself puts in a class."""


def fingerprint(value: Any, depth: int | None = None) -> bytes:
    """With a `depth`, sets within more sets than that count only by their size."""
    output = io.BytesIO()
    _Describer(output, depth).dump(value)
    return output.getvalue()


class _Describer(cloudpickle.Pickler):
    def __init__(self, output: io.BytesIO, depth: int | None) -> None:
        super().__init__(output, protocol=4)
        self._depth = depth

    def persistent_id(self, value: Any) -> Any:
        """What is written in place of `value`, or None for the value itself."""
        if type(value) is str:  # Whether equal strings are one object must not matter.
            return value.encode(errors="surrogatepass")
        if type(value) is CodeType:
            return "code", [getattr(value, part) for part in _CODE_PARTS]
        if type(value) in (set, frozenset):
            return type(value).__name__, self._elements(value)
        return None

    def reducer_override(self, value: Any) -> Any:
        """Describes the functions and classes that cloudpickle would send whole."""
        reduced = super().reducer_override(value)
        if reduced is NotImplemented or value.__module__ == "builtins":
            return reduced
        parts = _class_parts(value) if isinstance(value, type) else _function_parts(value)
        return str, (value.__name__,), parts  # As a state, the parts may refer back to `value`.

    def _elements(self, members: set[Any]) -> Any:
        if self._depth is None:
            return sorted(members, key=lambda each: fingerprint(each, SORTED_DEPTH))
        if self._depth == 0:
            return len(members)
        return sorted(fingerprint(each, self._depth - 1) for each in members)


def _class_parts(kind: type) -> tuple[Any, ...]:
    members = {name: each for name, each in vars(kind).items() if name not in _INCIDENTAL}
    return type(kind), kind.__bases__, sorted(members.items())


def _function_parts(function: FunctionType) -> tuple[Any, ...]:
    code, known = function.__code__, function.__globals__
    captured = {name: known[name] for name in _names(code) if name in known}
    enclosed = {}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # not yet assigned
            enclosed[name] = cell.cell_contents
    return code, function.__defaults__, function.__kwdefaults__, vars(function), captured, enclosed


def _names(code: CodeType) -> Iterator[str]:
    """The global names that `code` reads, in functions and classes within it too."""
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield instruction.argval
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
