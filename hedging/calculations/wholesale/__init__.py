"""The wholesale energy cost: what a hedged load costs across the simulations."""
