"""LPs that are a pure network, with no linking rows, or the dual of one."""
