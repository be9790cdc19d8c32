"""The corrections that are particular to these kinds."""

from datetime import date
from decimal import Decimal

from determinations.core.calculating.corrections import Correction
from determinations.core.inputs.model import Inputs

MADE = date(2026, 12, 24)
STRIP_LEGS = Correction(
    "strip-legs",
    MADE,
    "A trade at 0.00 is left out, and the result says how much was. Before, such legs of strips "
    "were averaged in as prices.",
)
OPTIONAL_PEAK = Correction(
    "optional-peak",
    MADE,
    "A quarter with base and cap prices is offered without a peak price. No figure moves.",
    adds=True,
)
SHORT_PROFILES = Correction(
    "short-profiles",
    MADE,
    "A profile that lacks over 30 of history's days is filled from its own most alike days. "
    "Before, those days were drawn for no profile, nor for the region.",
)
MIXED_REPORTS = Correction(
    "mixed-reports",
    MADE,
    "Dispatch figures are used for the intervals that have no trading figures. Before, history "
    "that had any trading figures lost all of its dispatch figures.",
)
MORE_CAUTIONS = Correction(
    "hedging-cautions",
    MADE,
    "Charts have every year of history. There are warnings of a price cap that changes nothing, a "
    "price far from its neighbours, a negative volume and a backtest on another size of load. No "
    "figure moves.",
    adds=True,
)
STALE_TRADES = Correction(
    "stale-trades",
    MADE,
    "Trades that stop over 31 days before the cut-off draw a warning. No figure moves.",
    adds=True,
)
DISPATCH_PROFILES = Correction(
    "dispatch-profiles",
    date(2026, 12, 25),
    "A profile's flow, share of rooftop solar and rooftop size are used. Before, they were "
    "ignored, so a meter's imports were costed where its exports were asked for.",
)
STALE_HISTORY = Correction(
    "stale-history",
    date(2026, 12, 25),
    "History that stops over a year before the simulated year draws a warning. No figure moves.",
    adds=True,
)
DISPATCH_OFFERS = Correction(
    "dispatch-offers",
    date(2026, 12, 25),
    "Interconnectors' limits vary by day, running coal units replace the cheap offers of those "
    "that are out, and part of each quarter's mark-up recurs. Before, South Australia had too few "
    "negative prices, and so had every region in the months of maintenance.",
    within=Decimal("0.25"),
)


def applies(correction: Correction, inputs: Inputs) -> bool:
    return correction.name not in inputs.surroundings.uncorrected
