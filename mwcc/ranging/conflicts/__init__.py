"""Irreducible infeasible sets: `mwcc.iis`."""
