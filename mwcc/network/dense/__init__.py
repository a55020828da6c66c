"""Network simplex for dense networks, which pivots on a working set of their arcs."""
