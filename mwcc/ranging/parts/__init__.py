"""`mwcc.decompose`: the difference of two solutions as a sum of cycles, or a flow as paths."""
