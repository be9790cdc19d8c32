"""Contract prices: the weighted mean of the trades up to a cut-off."""
