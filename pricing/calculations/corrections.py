"""Corrections to the pricing methods."""

from datetime import date

from determinations.core.calculating.corrections import Correction
from determinations.core.inputs.model import Inputs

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
FULLER_WORKINGS = Correction(
    "fuller-workings",
    date(2026, 12, 24),
    "Accounts give their rows as figures, the side constraint its terms, a proposal each class's "
    "rise and a quote its yearly rates. Smoothing and price lists offer tables, and caps "
    "query a CPI change that looks like a forecast. No figure moves.",
    adds=True,
)
NEAR_NAMES = Correction(
    "near-names",
    date(2026, 12, 24),
    "Names that differ only in punctuation or spacing, as “Residential.” and “Residential” do, are "
    "refused. Before, they were two classes, tariffs, charges, services or customers.",
)


def in_force(correction: Correction, inputs: Inputs) -> bool:
    """False only while `verify` repeats a result from before the correction."""
    return correction.name not in inputs.surroundings.uncorrected
