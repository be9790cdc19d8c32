"""Retail tariffs from their costs, and typical customers' bills on them."""
