"""The solvers behind the interfaces of SciPy, networkx, CVXPY and POT."""
