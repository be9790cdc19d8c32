"""Inputs, kinds and the determination file. Nothing here imports Django."""
