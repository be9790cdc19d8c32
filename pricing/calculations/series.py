"""The tables that one pricing component hands to another whole."""

from determinations.core.inputs.outputs import OutputType

# Rows of `year`, `wacc` and `return_on_debt`.
RATES = OutputType("rates", "yearly rates of return")
# Rows of `asset_class`, with its opening values and its lives.
ASSETS = OutputType("assets", "an opening asset base")
# Rows of `asset_class`, `year` and `amount`.
DEPRECIATION = OutputType("depreciation", "forecast depreciation")
# Rows of `year`, `unsmoothed` and `wacc`.
REVENUES = OutputType("revenues", "building block revenue")
# Rows of `year` and `x`.
X_FACTORS = OutputType("x_factors", "yearly X factors")
