"""`solve`, the table of methods, the planner and the driver."""

from .solve import solve

__all__ = ["solve"]
