"""The five-year reset: the cost of capital, the asset base and the building blocks."""
