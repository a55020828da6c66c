"""Minimum mean and minimum ratio cycles, by Karp's algorithm and by Howard's."""
