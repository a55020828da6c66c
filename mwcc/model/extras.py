"""Optional dependencies, and what to tell a user who lacks one."""

from importlib import import_module
from types import ModuleType

PACKAGES = {
    "plot": "matplotlib",
    "dask": '"dask[distributed]"',
    "cvxpy": "cvxpy",
    "pulp": "pulp",
    "pyomo": "pyomo",
    "linopy": "linopy",
    "networkx": "networkx",
    "xlsx": "defusedxml",
}
"""What each extra in pyproject.toml installs, as a shell takes it."""


class MissingExtraError(ImportError):
    """An optional dependency cannot be imported. The message gives the command that installs it."""


def require(module: str, extra: str) -> ModuleType:
    """Import `module`, which comes with the extra named `extra`."""
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"this needs {module.partition('.')[0]}, which cannot be imported ({error}); "
            f'run `pip install {PACKAGES[extra]}`, or `pip install ".[{extra}]"` '
            "in a clone of mwcc",
            name=module,
        ) from error
