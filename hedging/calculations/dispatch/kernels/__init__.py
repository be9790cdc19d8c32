"""Compiled by Numba. Import these only to run them, since loading Numba takes a while."""
