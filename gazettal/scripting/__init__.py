"""The Python API, and the commands that are built on it. Nothing here imports Django."""
