"""The scaled equality form of an LP, a feasible point in it, and its residual problem."""
