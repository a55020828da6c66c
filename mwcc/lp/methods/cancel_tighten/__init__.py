"""Cancel-and-Tighten for LPs: many cycles a phase, on a working set of variables."""
