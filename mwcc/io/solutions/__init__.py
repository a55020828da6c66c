"""Saved solutions: JSON, CSV and DIMACS flow lines."""
