"""The DIMACS formats for flows."""
