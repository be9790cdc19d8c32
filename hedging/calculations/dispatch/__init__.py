"""A dispatch model of the whole National Electricity Market."""
