"""What readers see: the full and public editions, and comparisons between them."""
