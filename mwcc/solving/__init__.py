"""The table of methods, and `solve`: pick one, run it, verify."""

from .run import solve

__all__ = ["solve"]
