"""Problems from and to files, and results as plain data."""

from .exporting import write
from .number_lists import read_numbers
from .reading import read
from .solutions.plain_data import result_to_dict

__all__ = ["read", "read_numbers", "result_to_dict", "write"]
