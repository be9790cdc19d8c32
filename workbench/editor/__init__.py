"""The editor, with the outline, the grid and the answer as staff type."""
