"""How bad or doubtful input is reported."""


class InputError(ValueError):
    """Input that mwcc refuses. The message names the cause and the place."""


class InputWarning(UserWarning):
    """Input that mwcc accepts under a convention that its author may not have meant."""


class EmptyRangeError(InputError):
    """A lower bound above its upper bound, which some other libraries report as infeasible."""
