"""Pictures of solves and comparisons."""
