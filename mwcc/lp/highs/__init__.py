"""The one door to HiGHS's solvers, the refinement of their answers, and the method `highs`."""
