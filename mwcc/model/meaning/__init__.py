"""The problem that the user means, as opposed to the last bits of its numbers.

`solve` and `verify` read a problem in the same three steps, and say what each step changed:

1. Always: numbers that are plainly *residue* count as zero (`residue.py`).
2. Where the verdict could hang on it: so do doubtful costs, and an equality that the others imply
   up to rounding is dropped (`redundancy.py`).
3. Where there is still no feasible point: rows and bounds may be missed by the rounding of their
   own data (`leeway.py`).

Whole numbers and short decimals are exact, so a model written in them is solved as written.
"""
