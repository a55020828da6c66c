"""Problems from files, and results as plain data."""

from .reading import read

__all__ = ["read"]
