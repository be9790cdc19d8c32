"""The rows of a study's tables, other than its units."""

from collections.abc import Iterator
from datetime import date

from determinations.core.inputs import fields
from determinations.core.inputs.datasets import Data
from determinations.core.inputs.model import Row
from reserves.calculations.market_time import HalfHour
from reserves.calculations.units import PER_GJ
from workings import Problem, Quantity, Unit
from workings.units import FACTOR, GWH, MW, PERCENT


class Fuel(Row):
    fuel: str = fields.text("Fuel", "A fuel, or one portfolio's contract for it.")
    price: Quantity = fields.number("Price", PER_GJ, "Before transport.", ge=0)
    daily_limit_gj: Quantity | None = fields.number(
        "Daily limit", Unit("GJ", 0), "Shared by every unit that burns it. Blank for no limit.",
        default=None, ge=0,
    )  # fmt: skip
    transport: Quantity | None = fields.number(
        "Transport as a fallback", PER_GJ,
        "What a unit pays to have it delivered in place of its own fuel. Left blank, nothing for "
        "distillate, diesel or oil, and otherwise the unit's own charge.",
        default=None, ge=0,
    )  # fmt: skip
    escalation: Quantity | None = fields.number(
        "Escalation", FACTOR, "Multiplies a price that is in an earlier year's dollars.",
        default=None, gt=0,
    )  # fmt: skip

    def escalated_price(self) -> float:
        return float(self.price) * (1 if self.escalation is None else float(self.escalation))


class FallbackTransport(Row):
    unit: str = fields.text("Unit", "The unit that falls back.")
    fuel: str = fields.text("Fuel", "One of its fallback fuels.")
    transport: Quantity = fields.number("Transport", PER_GJ, "To this unit, for this fuel.", ge=0)


class LocationLimit(Row):
    location: str = fields.text("Location", "A site, or a part of a pipeline.")
    daily_limit_gj: Quantity = fields.number(
        "Daily limit", Unit("GJ", 0), "What can be delivered there, under all contracts.", ge=0
    )
    fuels: list[str] = fields.names("Fuels", "Those that count, such as every gas contract.")
    units: list[str] = fields.names("Units", "Those that share the limit.")


class Interval(HalfHour):
    mw: Quantity = fields.number("Load", MW, "Sent out, net of rooftop solar.", ge=0)


class Trace(Row):
    trace: str = fields.text("Trace", "The name that units and nodes know it by.")
    series: Data = fields.files(
        "Series", "MW by interval, over the same dates as the load.", formats=("load",)
    )
    rated_mw: Quantity | None = fields.number(
        "Rated output", MW, "The plant's size in the series. Left blank, its highest value.",
        default=None, gt=0,
    )  # fmt: skip


class Node(Row):
    node: str = fields.text("Node", "The first sets the system price and takes the load left over.")
    load_share: Quantity | None = fields.number(
        "Share of load", PERCENT, "Of the system's energy. Blank for the first node.",
        default=None, ge=0,
    )  # fmt: skip
    trace: str | None = fields.text(
        "Trace", "The shape of its load. Left blank, the system's.", default=None
    )
    energy_gwh: Quantity | None = fields.number(
        "Forecast energy", GWH, "In place of its share, over the load's whole span.",
        default=None, gt=0,
    )  # fmt: skip
    summer_peak_mw: Quantity | None = fields.number(
        "Forecast summer peak", MW, "Its own highest load from November to March.",
        default=None, gt=0,
    )  # fmt: skip
    winter_peak_mw: Quantity | None = fields.number(
        "Forecast winter peak", MW, "Its own highest load from June to August.", default=None, gt=0
    )


class Line(Row):
    from_node: str = fields.text("From node", "Forward flow leaves this node.")
    to_node: str = fields.text("To node", "Forward flow reaches this node.")
    summer_forward_mw: Quantity = fields.number("Summer forward", MW, "November to March.", ge=0)
    summer_back_mw: Quantity = fields.number("Summer back", MW, "November to March.", ge=0)
    winter_forward_mw: Quantity = fields.number("Winter forward", MW, "April to October.", ge=0)
    winter_back_mw: Quantity = fields.number("Winter back", MW, "April to October.", ge=0)

    def rules(self) -> Iterator[Problem]:
        if self.from_node == self.to_node:
            yield Problem("to_node", "A line must join two different nodes.")


class NodeRule(Row):
    rule: str = fields.text("Rule", "A name for it.")
    node: str = fields.text("Node", "The node whose load is watched.")
    above_mw: Quantity = fields.number("Load above", MW, "The rule applies above this.", ge=0)
    running: int = fields.whole("Units on", "How many of the units must then be on.", 1, 100)
    units: list[str] = fields.names("Units", "Those that count.")

    def rules(self) -> Iterator[Problem]:
        if self.running > len(set(self.units)):
            yield Problem("running", f"The rule needs {self.running} units on, but lists fewer.")


class ExportLimit(Row):
    group: str = fields.text("Group", "A name for it.")
    limit_mw: Quantity = fields.number("Limit", MW, "On the units' combined export.", ge=0)
    units: list[str] = fields.names("Units", "Those that share the limit.")


class Maintenance(Row):
    unit: str = fields.text("Unit", "The unit that is out.")
    first_day: date = fields.day("First day", "Its first whole day out.")
    last_day: date = fields.day("Last day", "Its last whole day out.")

    def rules(self) -> Iterator[Problem]:
        if self.last_day < self.first_day:
            yield Problem("last_day", "This is before the first day.")
