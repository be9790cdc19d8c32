"""Quarterly futures prices, which the simulation and the hedge both take."""

from collections.abc import Iterable, Iterator, Sequence

from determinations.core.inputs import fields
from determinations.core.inputs.model import Row
from marketdata.calendar import REGIONS
from workings import Problem, Quantity
from workings.units import PER_MWH

PRODUCTS = ("base", "peak", "cap")
# The strike of the traded cap future, in $/MWh.
STRIKE = 300


class Contract(Row):
    quarter: str = fields.quarter("Quarter", "The calendar quarter, such as 2021-Q3.")
    base: Quantity = fields.number(
        "Base price", PER_MWH, "The flat swap, for every hour.", gt=0, symbol="Fb"
    )
    peak: Quantity | None = fields.number(
        "Peak price", PER_MWH, "The swap for 07:00 to 22:00 on working days, if it trades.",
        default=None, gt=0, symbol="Fp",
    )  # fmt: skip
    cap: Quantity = fields.number(
        "Cap price", PER_MWH, "The $300 cap's premium.", ge=0, symbol="Fc"
    )
    region: str | None = fields.choice(
        "Region", "If given, it must be the region being priced.", REGIONS, default=None
    )

    def rules(self) -> Iterator[Problem]:
        if self.cap.value > self.base.value:
            yield Problem(
                "cap",
                f"The cap price for {self.quarter} ({self.cap}) is above its base price "
                f"({self.base}). A cap pays only part of what the swap does.",
            )


def missing_quarters(
    given: Iterable[str], needed: Sequence[str], path: str = "contracts"
) -> Iterator[Problem]:
    have = set(given)
    if missing := [quarter for quarter in needed if quarter not in have]:
        message = f"There are no futures prices for {', '.join(missing)}."
        yield Problem(path, f"{message} A quarter needs a base price and a cap price.")


def other_regions(
    contracts: Iterable[Contract], region: str | None, path: str = "contracts"
) -> Iterator[Problem]:
    others = sorted(
        {REGIONS[row.region] for row in contracts if row.region and row.region != region}
    )
    if region and others:
        yield Problem(
            path,
            f"There are futures prices for {' and '.join(others)} here, not {REGIONS[region]}.",
        )
