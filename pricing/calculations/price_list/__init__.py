"""A year's network price list: the parts of each price, their total, and GST."""

from pricing.calculations.price_list.inputs import PARTS, Part, PriceListInputs
from pricing.calculations.price_list.totals import MOST_CHARTED, Line, calculate

__all__ = ["MOST_CHARTED", "PARTS", "Line", "Part", "PriceListInputs", "calculate"]
