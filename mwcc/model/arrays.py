"""Turns what users pass into checked, read-only copies. Every check costs O(size)."""

import inspect
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import EmptyRangeError, InputError

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]
Array = NDArray[Any]
Names = tuple[str, ...] | None

NORMS = ("unit", "l1", "l2", "linf")
ROOM = "room"
NAMED_WEIGHTS = (*NORMS, ROOM)
LARGEST_INTEGER = np.iinfo(np.int64).max
LARGEST_WHOLE_FLOAT = 2**53
LARGEST_NUMBER = 1e150
"""Products of two such numbers do not overflow."""
BLOCK = 2**15
"""Long arrays are scanned in pieces that stay in the cache."""
SHORT = 1000
"""BLAS keeps to one thread for this many products."""
_FLOAT = np.dtype(np.float64)


@dataclass(frozen=True)
class Shared:
    """A read-only array of one problem, which the constructor of another need not copy."""

    value: Any


def arguments(problem: Any, changes: dict[str, Any], **own: Any) -> dict[str, Any]:
    """The constructor's arguments for `problem` with `changes`. They are its attributes, except
    for those given as `own`."""
    names = list(inspect.signature(type(problem)).parameters)
    for name in changes:
        choice("an argument of replace", name, names)
    kept = {n: own[n] if n in own else getattr(problem, n) for n in names if n not in changes}
    shared = {name: Shared(value) for name, value in kept.items() if getattr(value, "ndim", 0)}
    return kept | shared | changes


def frozen(array: Array) -> Array:
    array.setflags(write=False)
    return array


def repeated(value: Any, size: int) -> Array:
    """A read-only array of `size` times `value`, which takes the memory of one."""
    one = np.array([value])
    return frozen(np.ndarray((size,), one.dtype, one, 0, (0,)))


def compact(array: Array) -> Array:
    """The one entry of a `repeated` array, and any other array as it is."""
    return array[:1] if array.strides == (0,) else array


def numbers(name: str, values: Any, *, copy: bool = True) -> Array:
    """An int64 array if `values` are integers that fit, else a float64 array."""
    if type(values) is np.ndarray and values.dtype is _FLOAT:
        return values.copy() if copy else values
    if isinstance(values, Shared):
        return values.value
    if hasattr(values, "_mask") and np.ma.is_masked(values):  # np.ma is slow to import
        raise InputError(f"{name} has masked entries: fill them in first")
    try:
        array = np.asarray(values)
        if array.dtype.kind == "O" and all(isinstance(each, Integral) for each in array.flat):
            array = np.array(array.tolist()) if array.size else array
        kind = array.dtype.kind
        if kind in "bi" or (kind == "u" and array.max(initial=0) <= LARGEST_INTEGER):
            return array.astype(np.int64, order="C", copy=copy)
        if kind in "fuO":
            return array.astype(np.float64, order="C", copy=copy)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold real numbers: {error}") from None
    found = "complex numbers" if kind == "c" else "text" if kind in "US" else array.dtype
    raise InputError(f"{name} must hold real numbers, not {found}")


def vector(name: str, values: Any, size: int | None, per: str = "", copy: bool = True) -> Array:
    """`values` as `size` numbers without NaN, one `per` item. A scalar is repeated."""
    array = _shaped(name, values, size, per, copy)
    if array.dtype.kind == "f":
        _refuse_nan(name, array)
    return array


def finite_vector(
    name: str, values: Any, size: int | None, per: str = "", copy: bool = True
) -> Array:
    array = _shaped(name, values, size, per, copy)
    if not is_in_range(array):
        _refuse_nan(name, array)
        reason = f"it must be finite, and in the range up to {LARGEST_NUMBER:g}"
        refuse(name, array, np.abs(array) > LARGEST_NUMBER, reason)
    return array


def is_in_range(array: Array) -> bool:
    """Whether every entry is a number of at most the size `LARGEST_NUMBER`."""
    return array.dtype.kind != "f" or largest(array) <= LARGEST_NUMBER


def _shaped(name: str, values: Any, size: int | None, per: str, copy: bool) -> Array:
    array = numbers(name, values, copy=copy)
    if array.ndim == 0:
        array = np.full(1 if size is None else size, array)
    if array.ndim != 1:
        raise InputError(f"{name} must be one-dimensional, but has shape {array.shape}")
    if size is not None and len(array) != size:
        raise InputError(f"{name} has length {len(array)}, but needs {size}: one per {per}")
    return array


def _refuse_nan(name: str, array: Array) -> None:
    refuse(name, array, np.isnan(array), "NaN is not a number")


def positive_vector(name: str, values: Any, size: int | None, per: str = "") -> Array:
    array = finite_vector(name, values, size, per)
    refuse(name, array, array <= 0, "it must be positive")
    return array


def weights(values: Any) -> str | Array:
    """The name of a norm, `room`, or positive numbers."""
    if isinstance(values, str):
        return choice("weights", values, NAMED_WEIGHTS)
    return positive_vector("weights", values, None)


def is_room(weights: Any) -> bool:
    return isinstance(weights, str) and weights == ROOM


def both_ways(weights: Array, size: int, per: str) -> Array:
    """`size` or twice `size` weights as a row of forward ones over a row of backward ones."""
    if len(weights) not in (size, 2 * size):
        raise InputError(
            f"weights has length {len(weights)}, but needs {size} (one per {per}) "
            f"or {2 * size} (forward, then backward)"
        )
    return np.stack([weights[:size], weights[len(weights) - size :]])


def subset(name: str, values: Any, size: int, shorter: int) -> Mask:
    """A mask of `size` items from their indices, or from a mask of `size` or `shorter` of them."""
    given = list(values) if isinstance(values, Iterable) else values
    numeric, chosen = finite_vector(name, given, None), np.zeros(size, dtype=bool)
    if np.asarray(given).dtype == bool:
        if len(numeric) not in (size, shorter):
            raise InputError(f"{name} is a mask of length {len(numeric)}, but needs {shorter}")
        chosen[: len(numeric)] = numeric
        return chosen
    outside = (numeric < 0) | (numeric >= size) | (numeric != np.floor(numeric))
    refuse(name, numeric, outside, f"it must be an index in 0..{size - 1}")
    chosen[numeric.astype(np.int64)] = True
    return chosen


def refuse(name: str, array: Array, bad: Mask, reason: str) -> None:
    """Raise for the first entry of `array` that `bad` marks."""
    if bad.any():
        index = int(bad.argmax())
        raise InputError(f"{name}[{index}] is {array[index]}: {reason}")


def check_ranges(kind: str, lower: Array, upper: Array, labels: Names) -> None:
    """Raise if no finite value lies between some pair of bounds."""
    empty = (lower > upper) | (lower == np.inf) | (upper == -np.inf)
    if empty.any():
        index = int(empty.argmax())
        label = index if labels is None else repr(labels[index])
        raise EmptyRangeError(
            f"{kind} {label} has lower bound {lower[index]} and upper bound {upper[index]}: "
            "no value lies between them"
        )


def finite_scalar(name: str, value: Any) -> int | float:
    is_real = isinstance(value, Real)
    if is_real and abs(value) <= LARGEST_NUMBER:
        return int(value) if isinstance(value, Integral) else float(value)
    raise InputError(f"{name} must be a finite number, not {value!r}")


def refreeze(parts: Iterable[Any]) -> None:
    """Copying and unpickling make arrays writeable again."""
    for part in parts:
        if isinstance(part, np.ndarray):
            frozen(part)


def flag(name: str, value: Any) -> bool:
    if isinstance(value, (bool, Integral, np.bool_)) and value in (0, 1):
        return bool(value)
    raise InputError(f"{name} must be True or False, not {value!r}")


def choice(name: str, value: Any, valid: Sequence[str]) -> str:
    if isinstance(value, str) and value in valid:
        return value
    raise InputError(f"{name} {value!r} is not valid here; choose from {', '.join(valid)}")


def count(name: str, value: Any, least: int = 0) -> int:
    if isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= least:
        return int(value)
    raise InputError(f"{name} must be a whole number, at least {least}, not {value!r}")


def names(name: str, values: Iterable[Any] | None, size: int | None, per: str = "") -> Names:
    if values is None:
        return None
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a sequence of names, not {values!r}")
    labels = tuple(map(str, values))
    if size is not None and len(labels) != size:
        raise InputError(f"{name} has length {len(labels)}, but needs {size}: one per {per}")
    return labels


def largest(array: Array) -> Any:
    """The largest magnitude in `array`, as a Python number that cannot overflow. NaN if any is."""
    if not array.size:
        return array.dtype.type(0).item()
    if array.strides == (0,):
        return abs(array.item(0))
    if array.size <= BLOCK:  # here `argmax` is several times as fast as `max`
        return abs(max(array.item(array.argmax()), -array.item(array.argmin())))
    return abs(max(array.max().item(), -array.min().item()))


def least(array: Array) -> Any:
    """The least entry of `array` as a Python number, or infinity if it has none."""
    if not array.size:
        return np.inf
    if array.strides == (0,):
        return array.item(0)
    return array.item(array.argmin()) if array.size <= BLOCK else array.min().item()


def positions_of_least(scores: Floats, count: int) -> Integers:
    """The positions of the `count` least scores, in their own order."""
    if len(scores) <= count:
        return np.arange(len(scores))
    return np.sort(np.argpartition(scores, count)[:count])


def dot(left: Array, right: Array) -> float:
    """The inner product. BLAS would wake threads for it, which can take milliseconds."""
    if len(left) <= SHORT and left.dtype.kind == "f":
        return float(left.dot(right))
    return float(np.einsum("i,i", left, right, dtype=np.float64))


def exact_dot(left: Integers, right: Integers) -> int:
    """The inner product of two integer arrays, free of overflow."""
    if largest(left) * largest(right) * len(left) <= LARGEST_INTEGER:
        return int(left @ right)
    used = np.flatnonzero((left != 0) & (right != 0))
    return sum(map(int.__mul__, left[used].tolist(), right[used].tolist()))
