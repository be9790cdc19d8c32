"""Making every action safe to repeat."""
