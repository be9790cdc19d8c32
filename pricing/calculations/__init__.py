"""Pure functions from typed inputs to results. Nothing here imports Django."""
