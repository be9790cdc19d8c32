"""What templates need, made from editions."""
