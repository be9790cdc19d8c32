from datetime import date

from determinations.core.calculating.corrections import Correction

PROXY_REGION = Correction(
    "proxy-region",
    date(2026, 12, 24),
    "An energy price that is linked from another region's futures only values foregone "
    "generation. Before, the safety-net price took that region as its own, so a Tasmanian "
    "settlement could not link to it. No figure moves.",
    adds=True,
)
SEASON_UNITS = Correction(
    "season-units",
    date(2026, 12, 25),
    "A warning where a minimum flow is worked out for another number of units than the design "
    "requirement takes. No figure moves.",
    adds=True,
)
