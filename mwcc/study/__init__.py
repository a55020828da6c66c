"""Studies: comparisons, pictures and instance families."""
