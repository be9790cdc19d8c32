"""What a contract covers. A settlement and a stored contract are both declared from this."""

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from workings import Quantity, Unit
from workings.units import MW

RATIO = Unit("", 2)
# Far beyond any region's requirement, so only a slip of units is refused.
MOST_MW = 100_000
BASES = {
    "six-second": "The 6 second quantity",
    "average": "The average of the three services, each over its ratio",
    "maximum": "The greatest of the three services, each over its ratio",
}


class QuarterCap(Row):
    quarter: str = fields.quarter("Quarter", "A calendar quarter, such as 2021-Q3.")
    cap_mw: Quantity = fields.number("Cap", MW, "The cap in this quarter.", ge=0, le=MOST_MW)
    peak_cap_mw: Quantity | None = fields.number(
        "Peak cap", MW, "The cap in its peak periods, if that differs.",
        default=None, ge=0, le=MOST_MW,
    )  # fmt: skip


class Cover(Inputs):
    cap_mw: Quantity = fields.number(
        "Cap", MW, "The most 6 second raise that is hedged.", ge=0, le=MOST_MW, symbol="X"
    )
    peak_cap_mw: Quantity | None = fields.number(
        "Peak cap", MW, "The cap from 07:00 to 22:00 on working days, if that differs.",
        default=None, ge=0, le=MOST_MW,
    )  # fmt: skip
    caps: list[QuarterCap] = fields.table(
        QuarterCap,
        "Caps by quarter",
        "In its quarter, a row takes the place of both the cap and the peak cap.",
        key=["quarter"],
        default=[],
    )
    ratio_60s: Quantity = fields.number(
        "60 second ratio", RATIO, "MW of 60 second raise hedged for each MW of cap.",
        default="1.75", gt=0, le=100,
    )  # fmt: skip
    ratio_5min: Quantity = fields.number(
        "5 minute ratio", RATIO, "MW of 5 minute raise hedged for each MW of cap.",
        default="2", gt=0, le=100,
    )  # fmt: skip
    quantity_basis: str = fields.choice(
        "Contract quantity", "What the variable price is paid on.", BASES, default="six-second"
    )
