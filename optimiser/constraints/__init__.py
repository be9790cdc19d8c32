"""A module for each family of constraints. Each adds its columns and rows to a program."""
