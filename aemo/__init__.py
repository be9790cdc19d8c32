"""Fetching AEMO's public price and demand files."""
