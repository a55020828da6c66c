"""What all network kernels agree on: the type of an index, and the measure of work."""

import numpy as np

NODE = np.uint32
"""Arrays of nodes and arcs have four bytes an entry. To a kernel this type is `Node`."""

WORK = 30_000_000
"""Arcs that one call of a kernel may scan: about a tenth of a second, so that limits respond."""
SCAN_WORK, BUILD_WORK = 3, 15
"""For `Limits.count`: the work of following an arc in a search, and of building a graph, by arc."""
