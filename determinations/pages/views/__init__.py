"""The pages. Each view states who may use it with `access`."""
