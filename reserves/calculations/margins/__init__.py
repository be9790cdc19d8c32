"""Margins from the cost of each case, whether typed in or found by a study."""
