"""Rewrite a problem so that its cycles are cheaper, and map its answer back."""
