"""Our own Cancel-and-Tighten, in which ε falls by a fixed factor each phase."""
