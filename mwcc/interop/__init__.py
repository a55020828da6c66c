"""The solvers behind the interfaces of SciPy, CVXPY, PuLP, Pyomo, linopy, networkx and POT."""
