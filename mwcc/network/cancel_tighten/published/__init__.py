"""Cancel-and-Tighten as Goldberg and Tarjan published it."""
