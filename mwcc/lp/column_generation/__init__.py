"""LPs whose columns an oracle supplies."""
