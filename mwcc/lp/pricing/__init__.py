"""Ways to find a negative cycle: by the pricing LP, on a working set, or from a basis."""
