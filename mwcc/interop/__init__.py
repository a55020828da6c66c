"""The solvers behind the interfaces of SciPy, networkx and CVXPY."""
