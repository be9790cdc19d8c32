"""Finding and reading versions, in the edition that each reader may see."""
