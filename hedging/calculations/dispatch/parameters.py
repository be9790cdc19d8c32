"""The numbers that turn costs into offers. Each is fitted to history unless it is typed."""

from collections.abc import Iterator
from typing import NamedTuple

from determinations.core.inputs import fields
from determinations.core.inputs.model import Row
from hedging.calculations.dispatch import fleet_rows
from workings import Problem, Quantity, Unit
from workings.units import FACTOR, MW, PER_MWH


class Definition(NamedTuple):
    label: str
    # What it has a value for: the market, each region, each with coal or hydro, each way of each
    # link, or each hour or quarter in each region.
    scope: str
    # Where fitting starts, and how far it may plausibly move: by this factor of e if `by_ratio`.
    start: float
    spread: float
    lowest: float
    highest: float
    by_ratio: bool = False
    unit: Unit = FACTOR


DEFINITIONS = {
    "coal_cheap": Definition("Coal offered near or below $0", "coal", 0.2, 0.15, 0, 0.6),
    "coal_cover": Definition("Cheap coal replaced in outages", "market", 0.8, 0.2, 0, 1),
    "coal_low": Definition("Coal's lowest offer over cost", "coal", 1.5, 0.5, 0.2, 20, True),
    "coal_high": Definition("Coal's highest offer over cost", "coal", 5, 0.5, 0.2, 50, True),
    "coal_bend": Definition("Bend in coal's offers", "market", 0.3, 0.3, -0.5, 1),
    "gas_low": Definition("Gas's lowest offer over cost", "market", 0.8, 0.3, 0.2, 20, True),
    "gas_high": Definition("Gas's highest offer over cost", "market", 2, 0.4, 0.2, 50, True),
    "withheld": Definition("Capacity offered from $300 up", "market", 0.05, 0.04, 0, 0.5),
    "certificate_price": Definition("Certificate price", "market", 40, 15, 1, 300, unit=PER_MWH),
    "water_value": Definition("Water value", "hydro", 100, 1, 1, 5000, True, PER_MWH),
    "hydro_spread": Definition("Spread of hydro's offers", "market", 0.8, 0.4, 0, 3),
    "hydro_must_run": Definition("Hydro energy that must run", "hydro", 0.3, 0.15, 0, 0.9),
    "other_supply": Definition("Other supply", "region", 0, 100, -2000, 2000, unit=MW),
    "link_derating": Definition("Limit lost on an average day", "link", 0.25, 0.05, 0, 1),
    "link_midday": Definition("Limit lost in full sun", "link", 0.3, 0.3, 0, 1.5),
    "ramp": Definition("Mark-up as load rises", "market", 1, 1, 0, 10),
    "lasting": Definition("Mark-up after a tight fortnight", "region", 3, 1.5, 0, 10),
    "drift": Definition("Drift in mark-up", "market", 0, 0.5, -2, 2),
    "scarcity": Definition("Spare capacity at which prices spike", "region", -0.2, 0, -1, 0.6),
    "hourly": Definition("Mark-up by hour", "hour", 0, 0, -1, 1),
    "quarterly": Definition("Mark-up by quarter", "quarter", 0, 0, -1, 1),
}


class Key(NamedTuple):
    name: str
    region: str | None = None
    towards: str | None = None
    hour: int | None = None
    quarter: int | None = None

    @property
    def path(self) -> str:
        return "/".join(str(part) for part in self if part is not None)

    def covers(self, other: "Key") -> bool:
        return all(ours in (None, theirs) for ours, theirs in zip(self, other, strict=True))


Values = dict[Key, float]


class Parameter(Row):
    parameter: str = fields.choice(
        "Parameter", "The one to set.", {name: each.label for name, each in DEFINITIONS.items()}
    )
    region: str | None = fleet_rows.region(
        "Where it applies, or where a link's flow starts. Left blank, everywhere.", default=None
    )
    towards: str | None = fleet_rows.region("Where a link's flow ends.", "Towards", default=None)
    hour: int | None = fields.whole("Hour", "For the mark-up by hour.", 0, 23, default=None)
    quarter: int | None = fields.whole(
        "Quarter", "For the mark-up by quarter, where 1 is January to March.", 1, 4, default=None
    )
    value: Quantity = fields.number("Value", FACTOR, "Shares are fractions: 0.2 is 20%.")

    @property
    def key(self) -> Key:
        return Key(self.parameter, self.region, self.towards, self.hour, self.quarter)

    def rules(self) -> Iterator[Problem]:
        known = DEFINITIONS[self.parameter]
        if not known.lowest <= float(self.value) <= known.highest:
            yield Problem("value", f"This must be from {known.lowest:,} to {known.highest:,}.")


def typed_values(rows: list[Parameter], keys: list[Key]) -> Values:
    """The narrowest row wins. Between equals, it is the one that fills the later column."""
    broadest_first = sorted(
        rows, key=lambda row: (-row.key.count(None), [part is None for part in row.key])
    )
    return {key: float(row.value) for row in broadest_first for key in keys if row.key.covers(key)}
