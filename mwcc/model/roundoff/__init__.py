"""Round-off in a problem's numbers. It may excuse a tiny miss, but never buys another answer.

A problem is solved as written. Only if the verdict hangs on round-off (`doubt.py`) is a *cleaned*
problem tried. An answer to that is kept if `verify` accepts it, which allows two things:

- *Specks*, the numbers that are what floats left of a zero, may be taken as zero (`specks.py`).
- Rows and bounds may be missed by what the last digits of their data explain (`misses.py`).
"""
