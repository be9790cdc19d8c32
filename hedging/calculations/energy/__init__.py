"""The total energy cost of each settlement class, at the customer's terminal."""
