"""The data library."""
