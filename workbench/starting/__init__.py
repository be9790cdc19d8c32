"""Staff's own starting points."""
