"""Retail tariffs, feed-in tariffs and bills from a meter."""
