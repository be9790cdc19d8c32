"""Bills from interval meters, and the spread of their changes."""
