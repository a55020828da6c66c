"""Linear programs: their residual problem, feasible start, pricing rules and strategies."""
