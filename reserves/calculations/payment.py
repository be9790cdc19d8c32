"""What the provider is paid for spinning reserve, half-hour by half-hour."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from determinations.core.inputs import fields
from determinations.core.inputs.links import Arrays
from determinations.core.inputs.model import Inputs
from determinations.exports.csv_files import write
from marketdata.calendar import show_date
from reserves.calculations.market_time import PEAK_HOURS, PERIODS, HalfHour, financial_year
from reserves.calculations.units import MARGIN
from workings import Problem, Quantity, Result, Series, constant, greatest, total
from workings.scope import NOMINAL
from workings.units import DOLLARS, MW, PER_MWH

STEP = timedelta(minutes=30)
DEDUCTIONS = ("following_mw", "contracted_mw", "interruptible_mw")
# More half-hours than a quarter has are worked out on a worker.
HEAVY_ROWS = 4500


def _margin(period: str) -> Any:
    help = "As determined for the year."
    return fields.number(f"{period} margin", MARGIN, help, ge=0, le=10, this_year=True, symbol="m")


def _capacity(period: str) -> Any:
    help = "The mean requirement that the margin was set on."
    return fields.number(f"{period} capacity", MW, help, ge=0, this_year=True, symbol="Q")


def _own(label: str) -> Any:
    return fields.number(label, MW, "Left blank, the usual amount.", default=None, ge=0)


class Interval(HalfHour):
    price: Quantity = fields.number("Price", PER_MWH, "The balancing price.", symbol="P")
    following_mw: Quantity | None = _own("Following raise")
    contracted_mw: Quantity | None = _own("Other owners' reserve")
    interruptible_mw: Quantity | None = _own("Interruptible")


class PaymentInputs(Inputs):
    margin_peak: Quantity = _margin("Peak")
    margin_off_peak: Quantity = _margin("Off-peak")
    capacity_peak_mw: Quantity = _capacity("Peak")
    capacity_off_peak_mw: Quantity = _capacity("Off-peak")
    following_mw: Quantity = fields.number(
        "Load following raise", MW, "What is fast enough to count as spinning reserve.",
        ge=0, symbol="LFR",
    )  # fmt: skip
    contracted_mw: Quantity = fields.number(
        "Contracted reserve", MW, "From other owners' units.", ge=0, symbol="SR"
    )
    interruptible_mw: Quantity = fields.number(
        "Interruptible load", MW, "Under contract.", ge=0, symbol="IL"
    )
    floor: bool = fields.flag(
        "No reserve below zero", "Pay nothing where the deductions exceed the capacity."
    )
    intervals: list[Interval] = fields.table(
        Interval,
        "Prices",
        "A row for each half-hour, with no gaps. The market's balancing summary can be uploaded.",
        key=["interval_start"],
        aliases={
            "interval_start": ["trading interval"],
            "price": ["final price ($/MWh)", "final price", "balancing price"],
        },
    )

    def in_order(self) -> list[Interval]:
        return sorted(self.intervals, key=lambda row: row.interval_start)

    def rules(self) -> Iterator[Problem]:
        starts = [row.interval_start for row in self.in_order()]
        for before, start in pairwise(starts):
            if start - before > STEP:
                yield Problem("intervals", f"There is no price for {_moment(before + STEP)}.")
                return
        # The market's days, and so its years, turn at 08:00.
        turn = timedelta(hours=PEAK_HOURS.start)
        if starts and financial_year(starts[0]) < financial_year(starts[-1] - turn):
            yield Problem("intervals", "These run into another year, which has its own margins.")


class Paid(NamedTuple):
    row: Interval
    period: str
    reserve: Quantity
    amount: Quantity


def _moment(start: datetime) -> str:
    return f"{show_date(start)} {start:%H:%M}"


def is_heavy(inputs: PaymentInputs) -> bool:
    return len(inputs.intervals) > HEAVY_ROWS


def calculate(inputs: PaymentInputs) -> Result:
    result, rows = Result(), inputs.in_order()
    result.applies_to(dollars=NOMINAL, year=financial_year(rows[len(rows) // 2].interval_start))
    paid = list(_intervals(result, inputs, rows))
    days: dict[str, dict[str, list[Quantity]]] = defaultdict(lambda: {p: [] for p in PERIODS})
    for each in paid:
        days[show_date(each.row.interval_start)][each.period].append(each.amount)
    daily = {
        period: [
            result.step(f"Payment, {day}, {period}", total(by[period]), DOLLARS)
            for day, by in days.items()
        ]
        for period in PERIODS
    }
    parts = [
        result.figure(f"payment/{p}", f"Payment, {p}", total(daily[p]), DOLLARS) for p in PERIODS
    ]
    payment = result.figure("payment", "Payment", total(parts), DOLLARS)
    result.headline(payment)
    span = f"{_moment(rows[0].interval_start)} to {_moment(rows[-1].interval_start + STEP)}"
    result.say("The provider is paid ", payment, f" for spinning reserve from {span}.")
    result.table(
        "Payment",
        ["Period", "Payment"],
        [*zip(("Peak", "Off-peak"), parts, strict=True), ["Total", payment]],
    )
    result.table(
        "Payment by day", ["Day", "Peak", "Off-peak"], zip(days, *daily.values(), strict=True)
    )
    bars = [Series(period.capitalize(), days, daily[period], "bar") for period in PERIODS]
    result.chart("Payment by day", "Day", "Payment ($)", bars, stacked=True, places=0)
    _remarks(result, inputs, paid)
    result.arrays = {
        "starts": np.array([row.interval_start for row in rows], "datetime64[m]"),
        "periods": np.array([each.period for each in paid]),
        "values": np.array([[float(q) for q in (e.row.price, e.reserve, e.amount)] for e in paid]),
    }
    return result


def _intervals(result: Result, inputs: PaymentInputs, rows: list[Interval]) -> Iterator[Paid]:
    margins = dict(zip(PERIODS, (inputs.margin_peak, inputs.margin_off_peak), strict=True))
    capacities = dict(
        zip(PERIODS, (inputs.capacity_peak_mw, inputs.capacity_off_peak_mw), strict=True)
    )

    def reserve(label: str, period: str, own: list[Quantity | None]) -> Quantity:
        given = zip(own, DEDUCTIONS, strict=True)
        left = capacities[period] - total(getattr(inputs, n) if q is None else q for q, n in given)
        paid_on = greatest(left, 0) if inputs.floor else left
        return result.step(f"Reserve paid for, {label}", paid_on, MW, symbol="R")

    usual = {period: reserve(period, period, [None] * len(DEDUCTIONS)) for period in PERIODS}
    for row in rows:
        start, own = _moment(row.interval_start), [getattr(row, name) for name in DEDUCTIONS]
        period = PERIODS[row.interval_start.hour not in PEAK_HOURS]
        held = usual[period] if all(q is None for q in own) else reserve(start, period, own)
        amount = margins[period] * row.price * held * constant("0.5", "hours")
        yield Paid(row, period, held, result.step(f"Payment, {start}", amount, DOLLARS))


def _remarks(result: Result, inputs: PaymentInputs, paid: list[Paid]) -> None:
    result.reading("Peak is 08:00 to 22:00 every day. Each interval is stamped by its start.")
    result.reading(
        "Where the deductions exceed the capacity, nothing is paid."
        if inputs.floor
        else "The formula is applied as printed, so a half-hour's payment can be below zero."
    )
    if count := sum(each.reserve.value < 0 for each in paid):
        result.warn(f"Half-hours in which the deductions exceed the capacity: {count:,}.")
    if count := sum(each.row.price.value < 0 for each in paid):
        result.note(f"Half-hours with a price below zero, in which the provider pays: {count:,}.")


def interval_csv(arrays: Arrays) -> Iterator[str]:
    yield write([["interval_start", "period", "price", "reserve_mw", "payment"]])
    rows = zip(arrays["starts"].tolist(), arrays["periods"].tolist(), arrays["values"], strict=True)
    yield write(
        [str(start), period, *(f"{v + 0:.12g}" for v in values)] for start, period, values in rows
    )
