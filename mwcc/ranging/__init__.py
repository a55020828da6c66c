"""Sensitivity: cost ranges and one-sided prices, taken from the residual problem at an optimum."""
