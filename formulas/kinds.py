"""The kinds of this app."""
