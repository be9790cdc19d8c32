"""Files made from an edition. Nothing here imports Django."""
