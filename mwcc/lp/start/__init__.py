"""The feasible start of every LP method."""
