"""Regulated electricity price determinations that anyone can check."""
