"""Readers for the files that analysts bring, and the market's calendar. Imports no Django."""

import old_names  # noqa: F401
