"""Reads back what `result_to_dict` wrote, trusting none of it. Cost: linear in the file's size."""

import json
import sys
from typing import Any

import numpy as np

from ...model import InputError, Result, Status, Trace, arrays
from ...model.arrays import Array
from ...model.labels import Labels
from ...model.sensitivity import BY_COLUMN, BY_ROW, Sensitivity
from ..source import QUOTED_LENGTH, Source, quoted
from .plain_data import FORMAT_VERSION, INFINITIES

_NULL = type(None)
_KINDS = {
    dict: "an object",
    list: "a list",
    str: "text",
    bool: "true or false",
    int: "a whole number",
    float: "a real number",
    _NULL: "null",
}


def parse_solution(source: Source) -> Result:
    """Keys that this version does not know are passed over; only the status must be there."""
    if not source.text.strip():
        raise source.error("not a solution: the file is empty")
    if not source.text.lstrip().startswith("{"):
        raise source.error("not a JSON solution, such as --output FILE.json or --json writes")
    try:
        return _result(json.loads(source.text, object_pairs_hook=_object, parse_constant=_refuse))
    except json.JSONDecodeError as error:
        cause = f"the JSON is damaged or truncated at column {error.colno}: {error.msg}"
        advice = "; save it as UTF-8" if source.guessed_encoding else ""
        raise source.error(cause + advice, error.lineno) from None
    except InputError as error:
        raise source.error(str(error)) from None
    except RecursionError:
        raise source.error("not a solution: it is nested too deeply") from None
    except ValueError:
        raise source.error("it holds a number with too many digits") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data:
            raise InputError(f"the key {quoted(key)} appears twice")
        data[key] = value
    return data


def _refuse(word: str) -> None:
    raise InputError(f"{word} is not a number that JSON allows")


def _result(data: dict[str, Any]) -> Result:
    _check_version(_get(data, "format_version", int))
    status = _get(data, "status", str)
    if status not in list(Status):
        found = "missing" if status is None else repr(status[:QUOTED_LENGTH])
        raise InputError(f"status is {found}, but must be one of {', '.join(Status)}")
    counts = _get(data, "statistics", dict) or {}
    result = Result(
        status=Status(status),
        message=_get(data, "message", str) or "",
        objective=_get(data, "objective", int, float),
        x=_array(data, "x"),
        duals=_array(data, "duals"),
        reduced_costs=_array(data, "reduced_costs"),
        ray=_array(data, "ray"),
        cut=_array(data, "cut", (int,)),
        left=_array(data, "left"),
        miss_duals=_array(data, "miss_duals"),
        bound=_get(data, "bound", int, float),
        iterations=_get(data, "iterations", int) or 0,
        phases=_get(data, "phases", int),
        trace=_trace(_get(data, "trace", dict) or {}),
        method=_get(data, "method", str) or "",
        backend=_get(data, "backend", str),
        structure=_get(data, "structure", str),
        seconds=float(_get(data, "seconds", int, float) or 0),
        statistics={
            name: np.nan if count is None else _get(counts, name, int, float, bool)
            for name, count in counts.items()
        },
        labels=_labels(data),
    )
    if result.labels is not None:
        if (report := _get(data, "sensitivity", dict)) is not None:
            result.sensitivity = _sensitivity(report, result.labels)
        check_sizes(result, result.labels)
    return result


def check_sizes(result: Result, labels: Labels) -> None:
    """Raise unless each array has an entry for each row or variable."""
    axes = {"x": 1, "reduced_costs": 1, "duals": 0, "ray": int(result.status != "infeasible")}
    axes |= {"left": 0, "miss_duals": 0}
    for name, axis in axes.items():
        values, size = getattr(result, name), labels.shape[axis]
        if values is not None and len(values) != size:
            per = labels.nouns[axis]
            raise InputError(f"{name} has length {len(values)}, but needs {size}: one per {per}")
    if result.cut is not None:
        cut = np.asarray(result.cut)
        arrays.refuse("cut", cut, (cut < 0) | (cut >= labels.shape[0]), "there is no such node")
    if result.sensitivity is not None and result.sensitivity.labels.shape != labels.shape:
        raise InputError("the sensitivity is that of a problem of another size")


def _check_version(version: int | None) -> None:
    if version is None:
        raise InputError("not a solution of mwcc: it has no format_version")
    if version > FORMAT_VERSION:
        raise InputError(
            f"format_version {version} is newer than {FORMAT_VERSION}, "
            "the latest that this mwcc reads; upgrade mwcc"
        )
    arrays.count("format_version", version, 1)


def _labels(data: dict[str, Any]) -> Labels | None:
    rows, columns = _list(data, "row_names", (str,)), _list(data, "column_names", (str,))
    if rows is None and columns is None:
        return None
    if rows is None or columns is None:
        raise InputError("row_names and column_names must both be there, or neither")
    about = _get(data, "problem", dict) or {}
    return Labels(
        shape=(len(rows), len(columns)),
        maximize=_get(about, "maximize", bool),
        is_network=bool(_get(about, "network", bool)),
        rows=tuple(rows),
        columns=tuple(columns),
        named=_get(about, "named", bool) is not False,
    )


def _sensitivity(data: dict[str, Any], labels: Labels) -> Sensitivity:
    parts: dict[str, Any] = {}
    for axis, (key, fields) in enumerate((("rows", BY_ROW), ("columns", BY_COLUMN))):
        indices = _list(data, key, (int,)) or []
        if not all(0 <= index < labels.shape[axis] for index in indices):
            raise InputError(f"the sensitivity's {key} are not all in the problem")
        parts[key] = np.array(indices, dtype=np.int64)
        for field in fields:
            parts[field] = _with_infinities(data, field)
            if len(parts[field]) != len(indices):
                raise InputError(f"the sensitivity's {field} and {key} differ in length")
    node = _get(data, "balancing_node", int)
    if node is not None and not 0 <= node < labels.shape[0]:
        raise InputError("the sensitivity's balancing_node is not in the problem")
    return Sensitivity(**parts, balancing_node=node, labels=labels)


def _with_infinities(data: dict[str, Any], key: str) -> Array:
    values = _get(data, key, list) or []
    words = INFINITIES.values()
    finite = _array({key: [0 if each in words else each for each in values]}, key)
    infinite = [float(each) if each in words else 0.0 for each in values]
    return np.array(finite, dtype=np.float64) + infinite


def _trace(data: dict[str, Any]) -> Trace:
    kinds = (int, float, bool, _NULL)
    trace = Trace({name: _array(data, name, kinds) for name in data if data[name] is not None})
    if any(len(trace[name]) != len(trace) for name in trace):
        raise InputError("the lists of the trace differ in length")
    return trace


def _get(data: dict[str, Any], key: str, *kinds: type) -> Any:
    value = data.get(key)
    if value is not None and type(value) not in kinds:
        raise InputError(f"{quoted(key)} is {_KINDS[type(value)]}, but must be {_wanted(kinds)}")
    if isinstance(value, int | float) and abs(value) > sys.float_info.max:
        raise InputError(f"{quoted(key)} is too large a number")
    return value


def _list(data: dict[str, Any], key: str, kinds: tuple[type, ...]) -> list[Any] | None:
    values = _get(data, key, list)
    if values is not None and not set(map(type, values)).issubset(kinds):
        index = next(index for index, value in enumerate(values) if type(value) not in kinds)
        found = _KINDS[type(values[index])]
        raise InputError(f"entry {index} of {quoted(key)} is {found}, but must be {_wanted(kinds)}")
    return values


def _array(
    data: dict[str, Any], key: str, kinds: tuple[type, ...] = (int, float, _NULL)
) -> Array | None:
    """Integers stay integers, as Python's own beyond 64 bits. Null is NaN."""
    values = _list(data, key, kinds)
    if values is None:
        return None
    try:
        floats = np.array(values, dtype=np.float64)
    except OverflowError:
        floats = np.array([np.inf])
    if np.isinf(floats).any():
        raise InputError(f"{quoted(key)} holds too large a number")
    found = set(map(type, values))
    if found == {bool}:
        return floats.astype(bool)
    if found - {int}:
        return floats
    try:
        return np.array(values, dtype=np.int64)
    except OverflowError:
        return np.array(values, dtype=object)


def _wanted(kinds: tuple[type, ...]) -> str:
    return "a number" if float in kinds else _KINDS[kinds[0]]
