"""Slow corpus runs and side-by-side timings: `make bench`, or `make bench BENCH="name ..."`."""
