"""Kinds, and the determination file that says which to calculate."""
