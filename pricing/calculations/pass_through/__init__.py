"""A pass-through account, whose last year's revenue is set to clear it."""

from pricing.calculations.pass_through.account import calculate
from pricing.calculations.pass_through.inputs import ACCOUNTS, AccountYear, PassThroughInputs

__all__ = ["ACCOUNTS", "AccountYear", "PassThroughInputs", "calculate"]
