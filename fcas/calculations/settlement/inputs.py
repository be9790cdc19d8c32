from collections.abc import Iterator
from datetime import date, datetime
from functools import cached_property
from itertools import pairwise
from typing import Any

from determinations.core.inputs import fields
from determinations.core.inputs.datasets import Data
from determinations.core.inputs.links import Raw
from determinations.core.inputs.model import Row
from fcas.calculations.days import DAY
from fcas.calculations.dispatched import enablement
from fcas.calculations.rules import in_date_order
from fcas.calculations.settlement.cover import Cover
from fcas.calculations.settlement.intervals import Intervals, gather
from marketdata.calendar import REGIONS, show_date
from workings import Problem, Quantity
from workings.units import DOLLARS, HOURS, MW, PER_MWH


def _liability(service: str) -> Any:
    return fields.number(f"{service} liability", MW, "The buyer's share of the service.", ge=0)


def _self_provision(service: str) -> Any:
    help = "What the buyer was itself enabled for."
    return fields.number(f"{service} self provision", MW, help, default=None, ge=0)


def _price(service: str) -> Any:
    help = "The spot price. Leave it blank to take it from the dispatch files."
    return fields.number(f"{service} price", PER_MWH, help, default=None)


def unit_dispatch_field() -> Any:
    help = "For self provision: AEMO's next day dispatch reports or DISPATCHLOAD archives."
    return fields.files("Unit dispatch", help, default=None, formats=("unit-dispatch",))


def self_units_field() -> Any:
    help = "Their DUIDs in the unit dispatch, with semicolons between them."
    return fields.names("Buyer's units", help, default=None)


class Interval(Row):
    interval_end: datetime = fields.stamp("Interval end", "In market time.")
    liability_6s: Quantity = _liability("6 second")
    liability_60s: Quantity = _liability("60 second")
    liability_5min: Quantity = _liability("5 minute")
    self_6s: Quantity | None = _self_provision("6 second")
    self_60s: Quantity | None = _self_provision("60 second")
    self_5min: Quantity | None = _self_provision("5 minute")
    price_6s: Quantity | None = _price("6 second")
    price_60s: Quantity | None = _price("60 second")
    price_5min: Quantity | None = _price("5 minute")

    def rules(self) -> Iterator[Problem]:
        if self.interval_end.minute % 5 or self.interval_end.second:
            yield Problem("interval_end", "This is not the end of a five-minute interval.")


class Period(Row):
    first_day: date = fields.day("First day", "The first day at this price.")
    last_day: date = fields.day("Last day", "The last day at this price.")
    variable_price: Quantity = fields.number(
        "Variable price", PER_MWH, "Paid on the contract quantity.", ge=0, symbol="P"
    )
    fixed_annual: Quantity = fields.number(
        "Annual fixed cost", DOLLARS, "The whole cost, before it is shared by caps.", symbol="A"
    )
    hours: Quantity | None = fields.number(
        "Hours in a year", HOURS, "The hours that this price was set on, if they differ.",
        default=None, gt=0, le=8784, symbol="H",
    )  # fmt: skip

    def rules(self) -> Iterator[Problem]:
        yield from in_date_order(self.first_day, self.last_day, "last_day")


class SettlementInputs(Cover):
    variable_price: Quantity | None = fields.number(
        "Variable price", PER_MWH, "Paid on the contract quantity. Or give pricing periods.",
        default=None, ge=0, symbol="P",
    )  # fmt: skip
    contract_fixed: Quantity | None = fields.number(
        "Buyer's fixed cost", DOLLARS,
        "The buyer's share for a year, at the cap. Or give pricing periods.",
        default=None, symbol="F",
    )  # fmt: skip
    hours: Quantity = fields.number(
        "Hours in a year", HOURS, "The fixed cost is spread over these.",
        default="8760", gt=0, le=8784, symbol="H",
    )  # fmt: skip
    intervals: list[Interval] | Data = fields.table(
        Interval,
        "Liabilities",
        "A row for each five-minute interval, typed or from files.",
        key=["interval_end"],
        bulk=True,
        formats=("liabilities",),
    )
    dispatch_prices: Data | None = fields.files(
        "Dispatch files",
        "AEMO's dispatch reports or DISPATCHPRICE archives, for the spot prices.",
        default=None,
        formats=("market-reports", "dispatch-prices"),
    )
    unit_dispatch: Data | None = unit_dispatch_field()
    self_units: list[str] | None = self_units_field()
    region: str = fields.choice(
        "Region", "Whose prices and public holidays apply.", REGIONS, default="TAS1"
    )
    first_day: date | None = fields.day(
        "First day", "Given with the last day, every interval between them is needed.", default=None
    )
    last_day: date | None = fields.day(
        "Last day", "With no days given, the intervals that are listed are settled.", default=None
    )
    contract_starts: date | None = fields.day(
        "Contract's first day", "Nothing settles before this day.", default=None
    )
    contract_ends: date | None = fields.day(
        "Contract's last day", "Nothing settles after this day.", default=None
    )
    pricing_periods: list[Period] = fields.table(
        Period,
        "Pricing periods",
        "For a statement that crosses a repricing date, in place of one price and fixed cost.",
        key=["first_day"],
        default=[],
    )
    system_requirement_mw: Quantity | None = fields.number(
        "System requirement", MW,
        "With pricing periods, the buyer's share of the annual fixed cost is its cap over this.",
        default=None, gt=0, symbol="Y",
    )  # fmt: skip
    holidays: list[date] | None = fields.days(
        "Holidays", "Days with no peak period. Left blank, the region's.", default=None
    )

    @cached_property
    def settled(self) -> Intervals:
        """The intervals that fall to be settled, each with all that it needs."""
        firsts = [day for day in (self.first_day, self.contract_starts) if day]
        lasts = [day for day in (self.last_day, self.contract_ends) if day]
        files, units = self.unit_dispatch, self.self_units
        return gather(
            self.intervals,
            self.dispatch_prices,
            self.region,
            max(firsts, default=None),
            min(lasts, default=None),
            whole=self.first_day is not None,
            enabled=enablement(files, units, "self_units") if files and units else None,
        )

    def rules(self) -> Iterator[Problem]:
        problems = [*self._date_problems(), *self._price_problems(), *self._period_problems()]
        if bool(self.unit_dispatch) != bool(self.self_units):
            path = "self_units" if self.unit_dispatch else "unit_dispatch"
            problems.append(
                Problem(path, "Give both the unit dispatch and the buyer's units, or neither.")
            )
        yield from problems
        if not problems:
            yield from self._unpriced(self.settled)
            yield from self._fixed_cost_problems()

    def _date_problems(self) -> Iterator[Problem]:
        if (self.first_day is None) != (self.last_day is None):
            path = "last_day" if self.first_day else "first_day"
            yield Problem(path, "Give both the first day and the last day, or neither.")
        yield from in_date_order(self.first_day, self.last_day, "last_day")
        yield from in_date_order(self.contract_starts, self.contract_ends, "contract_ends")

    def _price_problems(self) -> Iterator[Problem]:
        for name in ("variable_price", "contract_fixed"):
            if self.pricing_periods and getattr(self, name) is not None:
                yield Problem(name, "The pricing periods give this. Leave it blank.")
            elif not self.pricing_periods and getattr(self, name) is None:
                yield Problem(name, "This is needed.")
        if self.pricing_periods and self.system_requirement_mw is None:
            yield Problem("system_requirement_mw", "This is needed with pricing periods.")

    def _period_problems(self) -> Iterator[Problem]:
        periods = sorted(enumerate(self.pricing_periods), key=lambda item: item[1].first_day)
        for (_, before), (index, period) in pairwise(periods):
            if period.first_day != before.last_day + DAY:
                fault = "overlaps" if period.first_day <= before.last_day else "leaves a gap after"
                yield Problem(
                    f"pricing_periods/{index}/first_day",
                    f"This {fault} the period that ends on {show_date(before.last_day)}.",
                )

    def _unpriced(self, intervals: Intervals) -> Iterator[Problem]:
        periods = self.pricing_periods
        for day in (intervals.days[0].item(), intervals.days[-1].item()) if periods else ():
            if not any(period.first_day <= day <= period.last_day for period in periods):
                yield Problem("pricing_periods", f"No pricing period covers {show_date(day)}.")
                return

    def _fixed_cost_problems(self) -> Iterator[Problem]:
        fixed, varies = self.contract_fixed, bool(self.caps) or self.peak_cap_mw is not None
        if fixed is not None and varies and self.cap_mw.value == 0:
            message = (
                "The buyer's fixed cost is scaled from this cap to the others: it cannot be 0."
            )
            yield Problem("cap_mw", message)


def roll_forward(raw: Raw) -> Raw:
    """The terms carry on. The intervals are settled, and must not be settled again."""
    settled = ("intervals", "dispatch_prices", "unit_dispatch", "first_day", "last_day", "holidays")
    return {name: value for name, value in raw.items() if name not in settled}
