"""Bills. Nothing is rounded. GST is on every charge, and not on a credit for exports."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from marketdata.billing.measuring import Floats, Measurer
from marketdata.billing.readings import Readings
from marketdata.billing.tariff import DEMAND, FEED_IN, GENERAL, SUPPLY, USAGE, Charge, Tariff
from marketdata.errors import ReadError
from marketdata.spelling import quoted


class Line(NamedTuple):
    charge: Charge
    quantity: Decimal

    @property
    def measured_in(self) -> str:
        """The quantity's unit: kWh, days, or kW-months."""
        kind, span, _ = self.charge.basis
        return {USAGE: "kWh", SUPPLY: f"{span}s", DEMAND: f"kW-{span}s"}[kind]

    @property
    def amount(self) -> Decimal:
        """In dollars without GST, and negative for a credit."""
        return self.quantity * _dollars(self.charge)


@dataclass(frozen=True)
class Bill:
    tariff: Tariff
    days: int
    lines: list[Line]

    @property
    def before_gst(self) -> Decimal:
        return sum((line.amount for line in self.lines), Decimal(0))

    @property
    def gst(self) -> Decimal:
        taxed = (line.amount for line in self.lines if line.charge.circuit != FEED_IN)
        return sum(taxed, Decimal(0)) * self.tariff.gst

    @property
    def total(self) -> Decimal:
        return self.before_gst + self.gst


def _dollars(charge: Charge) -> Decimal:
    return charge.price * charge.basis.dollars * (-1 if charge.circuit == FEED_IN else 1)


def bill_meter(tariff: Tariff, readings: Readings, meter: int = 0) -> Bill:
    lines = [
        Line(charge, found.exact(meter)) for charge, found in Measurer(readings).measure(tariff)
    ]
    return Bill(tariff, len(readings.days), lines)


def bill_meters(tariffs: Iterable[Tariff], readings: Readings) -> Floats:
    """Totals with GST, by tariff and meter."""
    measurer, totals = Measurer(readings), []
    for tariff in tariffs:
        total = np.zeros(len(readings.meters))
        for charge, found in measurer.measure(tariff):
            tax = 1 if charge.circuit == FEED_IN else 1 + tariff.gst
            total += found.quantities() * float(_dollars(charge) * tax)
        totals.append(total)
    return np.array(totals)


def bill_use(tariff: Tariff, use: Mapping[str, Decimal], days: int = 365) -> Bill:
    """`use` has the kWh of each period, and a usual month's highest kW for each demand charge.

    Use is taken to be even through the year, which is what blocks and seasons are judged on.
    """
    asked = [charge.name for charge in tariff.asked]
    for name, amount in use.items():
        if name not in asked:
            raise ReadError(f"{tariff.name} has no rate for {quoted(name)}.")
        if not amount.is_finite() or amount < 0:
            raise ReadError(f"The use for {name} must be 0 or more.")
    if missing := [name for name in asked if name not in use]:
        raise ReadError(f"Give the use for {', '.join(missing)}, or 0 if there is none.")
    lines = {}
    for charge in (charge for charge in tariff.charges if not charge.block_of):
        months, in_season = tariff.season(charge)
        billed = Decimal(days * in_season) / 365
        spans = {"day": billed, "month": Decimal(months * days) / 365, "year": billed / 365}
        if charge.basis.kind != USAGE:
            lines[charge.name] = Line(charge, use.get(charge.name, 1) * spans[charge.basis.span])
            continue
        for block, start, stop in tariff.blocks(charge):
            used = use[charge.name] if stop is None else min(use[charge.name], stop * billed)
            lines[block.name] = Line(block, max(used - start * billed, Decimal(0)))
    return Bill(tariff, days, [lines[charge.name] for charge in tariff.charges])


def share_out(tariff: Tariff, kwh: Decimal) -> dict[str, Decimal]:
    """A total of general use, among the periods as the tariff's typical customer has it."""
    periods = [charge for charge in tariff.periods if charge.circuit == GENERAL]
    if len(periods) == 1:
        return {periods[0].name: kwh}
    typical = {c.name: c.typical_kwh for c in periods if c.typical_kwh is not None}
    if len(typical) < len(periods) or not (total := sum(typical.values())):
        raise ReadError(f"{tariff.name} has no typical customer. Give the use in each period.")
    return {name: kwh * share / total for name, share in typical.items()}
