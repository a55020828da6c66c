"""The one door to HiGHS's solvers, and the refinement of their answers."""
