"""Networks: their residual graph, feasible start, pricing and strategies, in compiled kernels."""
