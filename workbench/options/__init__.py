"""Scenarios, what drives a figure, goal seek and restoring a change."""
