"""Ghiyasvand's Geometric-DMCF, a dual scaling method."""
