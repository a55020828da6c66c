"""`--family NAME:SIZE:KEYWORD=VALUE`: the problems of `mwcc.families` on the command line."""

import inspect
from typing import Any


def generated(text: str, seeds: int | None) -> dict[str, Any]:
    """The problems that `text` stands for, each under the text that makes it alone."""
    from ..model import InputError, arrays

    numbers = None if seeds is None else range(arrays.count("--seeds", seeds, 1))
    try:
        family, arguments = _parsed(text)
        if numbers is None or "seed" not in inspect.signature(family).parameters:
            return {text: family(**arguments)}
        if "seed" in arguments:
            raise InputError("give its seed or --seeds, not both")
        return {f"{text}:seed={seed}": family(**arguments, seed=seed) for seed in numbers}
    except InputError as error:
        raise InputError(f"in --family {text}: {error}") from None


def _parsed(text: str) -> tuple[Any, dict[str, int]]:
    """The family's function, and its arguments by name."""
    from ..model import InputError, arrays
    from ..study import families

    name, *parts = text.split(":")
    family = getattr(families, arrays.choice("family", name, families.__all__))
    signature = inspect.signature(family)
    sizes, keywords = [], {}
    for part in parts:
        keyword, equals, value = part.rpartition("=")
        try:
            number = int(value)
        except ValueError:
            raise InputError(f"{value!r} is not a whole number") from None
        if equals:
            keywords[keyword] = number
        else:
            sizes.append(number)
    try:
        return family, signature.bind(*sizes, **keywords).arguments
    except TypeError as error:
        usage = ":".join([name, *map(_usage, signature.parameters.values())])
        raise InputError(f"{error}; the form is {usage}") from None


def _usage(parameter: inspect.Parameter) -> str:
    if parameter.default is parameter.empty:
        return parameter.name.upper()
    return f"{parameter.name}={parameter.default}"
