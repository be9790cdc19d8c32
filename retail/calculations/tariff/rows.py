"""The rows of a retail tariff's tables. Every cost and rate excludes GST."""

from collections.abc import Iterator, Mapping
from typing import Any

from determinations.core.inputs import fields
from determinations.core.inputs.model import Row
from marketdata.billing.tariff import BLOCK_SPANS, CIRCUITS, CONTROLLED, GENERAL
from retail.calculations import terms
from retail.calculations.terms import KW, KWH, PER_DAY, PER_KWH
from workings import Problem, Quantity, Unit
from workings.units import DOLLARS, PER_MWH, PERCENT

MONTHLY, DAILY = "$/kW/month", "c/kW/day"
# For a price whose unit is in its row.
PRICE = Unit("", 4)


def _tariff() -> Any:
    return fields.text("Tariff", "As it is named under Tariffs.")


def _optional(label: str, unit: Unit, help: str, **options: Any) -> Any:
    return fields.number(label, unit, help, default=None, **options)


def _unit_of(row: Mapping[str, Any]) -> str:
    return str(row.get("unit", ""))


class TariffRow(Row):
    tariff: str = fields.text("Tariff", "A name of its own, such as “Energex flat”.")
    margin: Quantity = fields.number("Margin", PERCENT, "The retail margin.", symbol="m")
    adjustment: Quantity | None = _optional(
        "Adjustment", PERCENT, "A standing offer allowance, on top of the margin.", symbol="a"
    )
    zone: str | None = fields.text(
        "Zone", "The distribution zone, if there are several.", default=None
    )
    region: str | None = terms.region_field()
    clock: str | None = terms.clock_field()
    block_span: str | None = fields.choice(
        "Blocks", "The span over which a meter's use fills a block. Left blank, each quarter.",
        BLOCK_SPANS, default=None,
    )  # fmt: skip
    previous_supply: Quantity | None = _optional(
        "Last year's supply charge", PER_DAY, "As determined, without GST."
    )


class Usage(Row):
    tariff: str = _tariff()
    period: str = fields.text("Period", "Such as Anytime or Peak.")
    network: Quantity = fields.number(
        "Network", PER_KWH, "Can link to a network price list.", symbol="N", this_year=True
    )
    energy: Quantity = fields.number(
        "Energy", PER_MWH, "Can link to a total energy cost.", symbol="E", this_year=True
    )
    retail: Quantity | None = _optional(
        "Retail", PER_KWH, "Costs that vary with use.", symbol="R", this_year=True
    )
    environmental: Quantity | None = _optional(
        "Of which schemes",
        PER_MWH,
        "The part of the energy cost to show as environmental.",
        ge=0,
        this_year=True,
    )
    times: str | None = terms.times_field()
    circuit: str | None = fields.choice(
        "Circuit",
        "Left blank, general use.",
        {c: CIRCUITS[c] for c in (GENERAL, CONTROLLED)},
        default=None,
    )
    block_of: str | None = terms.block_of_field()
    above_kwh: Quantity | None = terms.above_field()

    def rules(self) -> Iterator[Problem]:
        yield from terms.block_problems(self)


class Demand(Row):
    tariff: str = _tariff()
    charge: str = fields.text("Charge", "Such as Summer demand.")
    unit: str = fields.choice(
        "Unit", "On the month's highest half-hour.", {MONTHLY: MONTHLY, DAILY: DAILY}
    )
    network: Quantity = fields.number(
        "Network", PRICE, "In the row's unit.", symbol="N", measured_in=_unit_of, this_year=True
    )
    times: str | None = terms.times_field()
    previous_rate: Quantity | None = _optional(
        "Last year's rate", PRICE, "As determined, without GST.", measured_in=_unit_of
    )
    previous_network: Quantity | None = _optional(
        "Last year's network", PRICE, "For the change by cost.", measured_in=_unit_of
    )


class Fixed(Row):
    tariff: str = _tariff()
    cost: str = fields.text("Cost", "Such as Network, Metering or Retail.")
    amount: Quantity | None = _optional(
        "Amount", DOLLARS, "For one customer for a year.", this_year=True
    )
    daily: Quantity | None = _optional(
        "Or by the day", PER_DAY, "Can link to a network price list.", this_year=True
    )

    def rules(self) -> Iterator[Problem]:
        if self.amount is None and self.daily is None:
            yield Problem("amount", "This is needed, unless the cost is given by the day.")
        if self.amount is not None and self.daily is not None:
            yield Problem("daily", "Give the amount for a year or by the day, not both.")


class Customer(Row):
    customer: str = fields.text("Customer", "Such as “Household using 4,600 kWh”.")
    tariff: str = _tariff()
    period: str = fields.text("Period", "A period of that tariff, or a demand charge.")
    kwh: Quantity | None = _optional("Use", KWH, "In that period, over the year.", ge=0, symbol="Q")
    kw: Quantity | None = _optional(
        "Demand", KW, "For a demand charge: a usual month's highest half-hour.", ge=0, symbol="D"
    )


class PreviousUsage(Row):
    tariff: str = _tariff()
    period: str = fields.text("Period", "As it is named this year.")
    rate: Quantity = fields.number("Last year's rate", PER_KWH, "As determined, without GST.")
    network: Quantity | None = _optional("Last year's network", PER_KWH, "For the change by cost.")
    energy: Quantity | None = _optional("Last year's energy", PER_MWH, "For the change by cost.")
    retail: Quantity | None = _optional("Last year's retail", PER_KWH, "If there was any.")
    environmental: Quantity | None = _optional(
        "Last year's schemes", PER_MWH, "The environmental part of the energy cost.", ge=0
    )

    def rules(self) -> Iterator[Problem]:
        if any(n is not None for n in (self.network, self.energy, self.retail, self.environmental)):
            for name in (name for name in ("network", "energy") if getattr(self, name) is None):
                yield Problem(name, "The change by cost needs both network and energy.")


class PreviousFixed(Row):
    tariff: str = _tariff()
    cost: str = fields.text("Cost", "As it is named this year.")
    amount: Quantity = fields.number("Last year's amount", DOLLARS, "For one customer for a year.")
