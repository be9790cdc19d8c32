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
COUNTED_TWICE = Correction(
    "counted-twice",
    date(2026, 12, 25),
    "A customer's charge, a part of a cost or a further account that is given twice under two "
    "spellings is refused, as are cost bounds for a misspelt class. Before, both were counted, "
    "and the real class went untested.",
)
DAYTIME_ENERGY = Correction(
    "daytime-energy",
    date(2026, 12, 25),
    "Where daily quantities are counts, a unit such as “c/kWh (day)” is refused. Before, its "
    "energy was multiplied by the days in the year.",
)
REBASED_INDEX = Correction(
    "rebased-index",
    date(2026, 12, 25),
    "A first year's revenue is not indexed across a fall in the CPI of over 10%, which shows a new "
    "reference base. Before, that was caught only between quarters up to a year apart.",
)
PARTIAL_PREVIOUS = Correction(
    "partial-previous",
    date(2026, 12, 25),
    "A price has no previous total if last year's published list lacks a part that is given "
    "beside this year's list. Before, that part counted as a rise in the price and the bill.",
)
CAUTIONS = Correction(
    "pricing-cautions",
    date(2026, 12, 25),
    "There are warnings of a negative price cap, nominal smoothing with no inflation, a typed "
    "return on debt that overrides the rates, and capex with no forecast depreciation. A two-year "
    "account doubts a missing second true-up. Suggested prices keep converted links. No figure "
    "moves.",
    adds=True,
)


def in_force(correction: Correction, inputs: Inputs) -> bool:
    """False only while `verify` repeats a result from before the correction."""
    return correction.name not in inputs.surroundings.uncorrected
