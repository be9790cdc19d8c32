"""The market simulation: many years of spot price and load, fitted to futures prices."""
