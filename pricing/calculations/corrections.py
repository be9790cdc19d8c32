"""Corrections to the pricing methods."""

from datetime import date

from determinations.core.calculating.corrections import Correction

INDEXED_REVENUE = Correction(
    "indexed-revenue",
    date(2026, 12, 24),
    "A first year's revenue that is linked in an earlier year's real dollars is indexed to the "
    "first year, where the CPI covers both. Before, it was taken as nominal.",
)
REVENUE_CARRIED = Correction(
    "carried-true-up",
    date(2026, 12, 24),
    "A true-up from the previous period has an input of its own, which reaches the side "
    "constraint. Before, the result's note said to enter it as an adjustment, which does not.",
)
