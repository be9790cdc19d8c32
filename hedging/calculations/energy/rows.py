"""The rows of the total energy cost's tables."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from determinations.core.inputs import fields
from determinations.core.inputs.model import Row
from workings import Problem, Quantity, Unit
from workings.units import DOLLARS, MWH, PER_MWH, PERCENT

LOSS_FACTOR = Unit("", 3)


def _factor(label: str, help: str, symbol: str, **options: Any) -> Any:
    return fields.number(label, LOSS_FACTOR, help, gt=0, lt=2, symbol=symbol, **options)


class Certificate(Row):
    scheme: str = fields.text("Scheme", "Such as LRET or SRES.")
    year: str = fields.year("Year", "The compliance year.")
    price: Quantity = fields.number(
        "Price", DOLLARS, "For one certificate.", ge=0, symbol="P", measured_in="$/LGC"
    )
    percentage: Quantity | None = fields.number(
        "Percentage", PERCENT, "Certificates owed for each MWh.", default=None, ge=0, le=1
    )
    target_mwh: Quantity | None = fields.number(
        "Target", MWH, "With liable energy, in place of the percentage.", default=None, ge=0
    )
    liable_mwh: Quantity | None = fields.number(
        "Liable energy", MWH, "Acquisitions less exemptions.", default=None, gt=0
    )

    def rules(self) -> Iterator[Problem]:
        derived = [part is not None for part in (self.target_mwh, self.liable_mwh)]
        if derived != [self.percentage is None] * 2:
            yield Problem(
                "percentage", "Give either the percentage, or both the target and liable energy."
            )
        target, liable = self.target_mwh, self.liable_mwh
        if target is not None and liable is not None and target.value > liable.value:
            yield Problem("target_mwh", "This is above the liable energy. Check their units.")


class Fee(Row):
    fee: str = fields.text("Fee", "What AEMO charges for.")
    amount: Quantity | None = fields.number(
        "Amount", PER_MWH, "For the year being priced.", default=None, ge=0
    )
    previous: Quantity | None = fields.number(
        "Last year", PER_MWH, "For comparison only.", default=None, ge=0
    )
    per_connection: Quantity | None = fields.number(
        "For each connection", Unit("$/week", 5), "For a fee that is charged by the connection.",
        default=None, ge=0,
    )  # fmt: skip

    def rules(self) -> Iterator[Problem]:
        if self.amount is None and self.per_connection is None:
            yield Problem("amount", "This is needed, unless the fee is for each connection.")


class ClassAncillary(Row):
    settlement_class: str = fields.text("Settlement class", "One whose cost is its own.")
    amount: Quantity = fields.number("Ancillary services", PER_MWH, "In its region.", ge=0)


class SettlementClass(Row):
    settlement_class: str = fields.text("Settlement class", "The customers being priced.")
    wec: Quantity = fields.number(
        "WEC",
        PER_MWH,
        "The wholesale energy cost of the class's profile.",
        symbol="WEC",
        this_year=True,
    )
    prudential: Quantity = fields.number("Prudential", PER_MWH, "The prudential cost.", ge=0)
    dlf: Quantity | None = _factor("DLF", "The distribution loss factor.", "DLF", default=None)
    mlf: Quantity | None = _factor("MLF", "The marginal loss factor.", "MLF", default=None)
    network: str | None = fields.text(
        "Network", "In place of an MLF: the network whose connection points set it.", default=None
    )
    loss_factor: Quantity | None = _factor(
        "Loss factor", "Left blank, DLF × MLF.", "L", default=None
    )
    previous: Quantity | None = fields.number(
        "Last year's TEC", PER_MWH, "For the change on last year.", default=None, gt=0
    )
    schemes: list[str] | None = fields.names(
        "Schemes", "Those that it pays for, with semicolons between. Left blank, all.", default=None
    )

    def rules(self) -> Iterator[Problem]:
        if self.mlf is not None and self.network:
            yield Problem("network", "Give an MLF or a network, not both.")
        if self.loss_factor is None and self.dlf is None:
            yield Problem("dlf", "This is needed, unless the loss factor is given.")
        if self.loss_factor is None and self.mlf is None and not self.network:
            yield Problem("mlf", "This is needed, unless a network or the loss factor is given.")


class AncillaryWeek(Row):
    week: date = fields.day("Week", "The week's first day.")
    cost: Quantity = fields.number("Cost", DOLLARS, "Recovered from the region's customers.")
    energy_mwh: Quantity = fields.number("Energy", MWH, "The customers' energy that week.", gt=0)


class ConnectionPoint(Row):
    network: str = fields.text("Network", "The network or zone that it supplies.")
    point: str = fields.text("Connection point", "Its name or transmission node identity.")
    mlf: Quantity = _factor("MLF", "AEMO's marginal loss factor.", "MLF")
    energy_mwh: Quantity = fields.number("Energy", MWH, "Its weight: a year's energy.", ge=0)


class PreviousScheme(Row):
    scheme: str = fields.text("Scheme", "As it is named under Certificates.")
    cost: Quantity = fields.number("Last year's cost", PER_MWH, "As determined.", ge=0)


class PreviousClass(Row):
    settlement_class: str = fields.text("Settlement class", "As it is named this year.")
    wec: Quantity = fields.number("Last year's WEC", PER_MWH, "As determined.", gt=0)
    prudential: Quantity | None = fields.number(
        "Last year's prudential", PER_MWH, "As determined.", default=None, ge=0
    )
    dlf: Quantity | None = _factor("Last year's DLF", "As determined.", "", default=None)
    mlf: Quantity | None = _factor("Last year's MLF", "As determined.", "", default=None)
    loss_factor: Quantity | None = _factor(
        "Last year's loss factor", "As determined.", "", default=None
    )


class PastWec(Row):
    year: str = fields.year("Year", "The year of an earlier determination.")
    settlement_class: str = fields.text("Settlement class", "As it is named this year.")
    wec: Quantity = fields.number("Past WEC", PER_MWH, "As determined.", gt=0)
