"""The rows that describe the market's plant and links."""

from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np

from determinations.core.inputs import fields
from determinations.core.inputs.model import Row
from marketdata.calendar import REGIONS, Times
from workings import Problem, Quantity, Unit
from workings.units import FACTOR, GWH, HOURS, MW, MWH, PER_MWH, PERCENT

FUEL_TYPES = {"coal": "Coal", "gas": "Gas", "liquid": "Liquid fuel", "hydro": "Hydro"}
TECHNOLOGIES = {"wind": "Wind", "solar": "Solar"}
PER_GJ, HEAT_RATE = Unit("$/GJ", 2), Unit("GJ/MWh", 2)
MOST_MW = 50_000


def region(help: str = "The region that it is in.", label: str = "Region", **options: Any) -> Any:
    return fields.choice(label, help, REGIONS, **options)


def megawatts(label: str, help: str, **options: Any) -> Any:
    return fields.number(label, MW, help, ge=0, le=MOST_MW, **options)


def _first_day() -> Any:
    return fields.day("From", "Its first day in service, if it is new.", default=None, name="from")


def _last_day() -> Any:
    help = "Its last day in service. Close it with this, so that history still has it."
    return fields.day("To", help, default=None, name="to")


def _outage_rate() -> Any:
    help = "The share of the time that it is forced out."
    return fields.number("Outage rate", PERCENT, help, default=None, ge=0)


def _repair_hours() -> Any:
    help = "The mean length of a forced outage."
    return fields.number("Repair time", HOURS, help, default=None, ge=1, le=20_000)


def number(value: Quantity | None, blank: float = 0.0) -> float:
    return blank if value is None else float(value)


class Dated(Row):
    """A row with `enters` and `retires`, which each declares so that they come last."""

    def in_service(self: Any, days: Times) -> np.ndarray:
        first, last = self.enters or date.min, self.retires or date.max
        return np.asarray((days >= np.datetime64(first)) & (days <= np.datetime64(last)))

    def rules(self: Any) -> Iterator[Problem]:
        if self.enters and self.retires and self.retires < self.enters:
            yield Problem("to", "This is before its first day in service.")
        if number(getattr(self, "outage_rate", None)) and self.repair_hours is None:
            yield Problem("repair_hours", "An outage rate needs a repair time.")


class Fuel(Row):
    fuel: str = fields.text("Fuel", "The name that stations give it.")
    type: str = fields.choice("Type", "It decides how a station offers.", FUEL_TYPES)
    past_price: Quantity | None = fields.number(
        "Past price", PER_GJ, "Over the days that are fitted and backcast. Hydro needs none.",
        default=None, ge=0, le=1000,
    )  # fmt: skip
    price: Quantity | None = fields.number(
        "Price", PER_GJ, "In the year being simulated. Left blank, the past price.",
        default=None, ge=0, le=1000,
    )  # fmt: skip

    def rules(self) -> Iterator[Problem]:
        if self.type != "hydro" and self.past_price is None:
            yield Problem("past_price", "This is needed, since offers are fitted at this price.")


class Station(Dated):
    station: str = fields.text("Station", "Its name.")
    region: str = region()
    fuel: str = fields.text("Fuel", "One of the fuels.")
    units: int = fields.whole("Units", "Like units, which fail separately.", 1, 200, default=1)
    mw: Quantity = megawatts("Unit size", "Each unit's rating, as generated.")
    summer_mw: Quantity | None = megawatts(
        "Summer rating", "Each unit's, from November to March, if it differs.", default=None
    )
    min_mw: Quantity | None = megawatts(
        "Minimum load", "What each unit runs at whenever it is available.", default=None
    )
    heat_rate: Quantity | None = fields.number(
        "Heat rate", HEAT_RATE, "Fuel burnt for each MWh. Hydro needs none.",
        default=None, ge=0, le=100,
    )  # fmt: skip
    variable_cost: Quantity | None = fields.number(
        "Variable cost", PER_MWH, "Other than fuel.", default=None, ge=0, le=20_000
    )
    loss_factor: Quantity | None = fields.number(
        "Loss factor", FACTOR, "Its marginal loss factor, which divides its cost. Left blank, 1.",
        default=None, ge="0.5", le="1.5",
    )  # fmt: skip
    energy_gwh: Quantity | None = fields.number(
        "Yearly energy", GWH, "What a hydro station's water yields.", default=None, gt=0
    )
    outage_rate: Quantity | None = _outage_rate()
    repair_hours: Quantity | None = _repair_hours()
    derating: Quantity | None = fields.number(
        "Derating", PERCENT, "The mean share lost to partial outages.", default=None, ge=0
    )
    maintenance_days: int = fields.whole(
        "Maintenance", "Each unit's days of planned outage a year.", 0, 60, default=0
    )
    enters: date | None = _first_day()
    retires: date | None = _last_day()

    def rules(self) -> Iterator[Problem]:
        yield from super().rules()
        if number(self.min_mw) > min(float(self.mw), number(self.summer_mw, MOST_MW)):
            yield Problem("min_mw", "This is above the unit's rating. Give each for one unit.")


class Farm(Dated):
    farm: str = fields.text("Farm", "The name of a farm, or of several together.")
    region: str = region()
    technology: str = fields.choice("Technology", "It follows the region's trace.", TECHNOLOGIES)
    mw: Quantity = megawatts("Capacity", "Output is this times the trace.")
    commissioning_months: int = fields.whole(
        "Commissioning",
        "Months from its first day until it reaches its capacity.",
        0,
        36,
        default=0,
    )
    enters: date | None = _first_day()
    retires: date | None = _last_day()

    def capacity(self, days: Times) -> np.ndarray:
        share = self.in_service(days) * 1.0
        if self.enters and self.commissioning_months:
            elapsed = (days - np.datetime64(self.enters)).astype(np.int64) + 1
            share *= np.clip(elapsed / (self.commissioning_months * 365 / 12), 0, 1)
        return np.asarray(float(self.mw) * share)


class Store(Dated):
    store: str = fields.text("Store", "The name of a battery or a pumped hydro station.")
    region: str = region()
    mw: Quantity = fields.number("Power", MW, "Charging or discharging.", gt=0, le=MOST_MW)
    mwh: Quantity = fields.number("Energy", MWH, "What it can give when full.", gt=0, le=10**7)
    efficiency: Quantity = fields.number(
        "Efficiency", PERCENT, "The share of its charge that it gives back.", ge="0.3", le=1
    )
    enters: date | None = _first_day()
    retires: date | None = _last_day()


class Link(Dated):
    link: str = fields.text("Link", "The interconnector's name.")
    from_region: str = region("Where forward flows start.", "From region")
    to_region: str = region("Where forward flows end.", "To region")
    forward_mw: Quantity = megawatts("Forward limit", "The most that it can send forwards.")
    reverse_mw: Quantity = megawatts("Reverse limit", "The most that it can send back.")
    loss: Quantity | None = fields.number(
        "Loss", PERCENT, "The share of its flow that is lost.", default=None, ge=0, le="0.2"
    )
    outage_rate: Quantity | None = _outage_rate()
    repair_hours: Quantity | None = _repair_hours()
    enters: date | None = _first_day()
    retires: date | None = _last_day()

    def rules(self) -> Iterator[Problem]:
        yield from super().rules()
        if self.from_region == self.to_region:
            yield Problem("to_region", "A link joins two different regions.")
