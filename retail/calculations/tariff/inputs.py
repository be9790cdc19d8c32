from collections.abc import Iterator
from decimal import Decimal

from determinations.core.inputs import fields
from determinations.core.inputs.links import nearest
from determinations.core.inputs.model import Inputs
from marketdata.billing import Charge, Tariff
from marketdata.billing.tariff import GENERAL
from marketdata.billing.windows import grid_of
from marketdata.errors import ReadError
from marketdata.spelling import quoted
from retail.calculations import terms
from retail.calculations.tariff.rows import (
    Customer,
    Demand,
    Fixed,
    PreviousFixed,
    PreviousUsage,
    TariffRow,
    Usage,
)
from workings import Problem, Quantity
from workings.units import DAYS, PERCENT

SUPPLY = "Supply"
# The parts of a bill that are not costs.
MARGIN, GST = "Margin and allowance", "GST"
BY_TARIFF = ("usage", "demand", "fixed", "customers", "previous_usage", "previous_fixed")


class RetailInputs(Inputs):
    year: str | None = terms.year_field()
    tariffs: list[TariffRow] = fields.table(
        TariffRow, "Tariffs", "A row for each tariff in each zone.", key=["tariff"]
    )
    usage: list[Usage] = fields.table(
        Usage,
        "Usage costs",
        "A row for each period or block of each tariff.",
        key=["tariff", "period"],
    )
    fixed: list[Fixed] = fields.table(
        Fixed,
        "Fixed costs",
        "These make the daily supply charge.",
        key=["tariff", "cost"],
        default=[],
    )
    demand: list[Demand] = fields.table(
        Demand,
        "Demand charges",
        "For tariffs that have them.",
        key=["tariff", "charge"],
        default=[],
    )
    customers: list[Customer] = fields.table(
        Customer,
        "Typical customers",
        "A row for each period that a customer uses. One customer may be on several tariffs.",
        key=["customer", "tariff", "period"],
        default=[],
    )
    margin_basis: str = fields.choice(
        "Margin basis",
        "What the margin is a share of.",
        {"revenue": "Revenue", "cost": "Cost"},
        default="revenue",
    )
    gst: Quantity = fields.number(
        "GST", PERCENT, "The goods and services tax.", default="0.1", ge=0, symbol="GST"
    )
    days: Quantity = fields.number(
        "Days",
        DAYS,
        "Fixed costs are recovered over these.",
        default="365",
        gt=0,
        le=731,
        symbol="d",
    )
    places: int | None = terms.places_field()
    previous_usage: list[PreviousUsage] = fields.table(
        PreviousUsage,
        "Last year's usage rates",
        "For the change on last year. Add their costs to explain it.",
        key=["tariff", "period"],
        default=[],
    )
    previous_fixed: list[PreviousFixed] = fields.table(
        PreviousFixed,
        "Last year's fixed costs",
        "For the change by cost.",
        key=["tariff", "cost"],
        default=[],
    )
    previous_gst: Quantity | None = fields.number(
        "Last year's GST", PERCENT, "Left blank, this year's.", default=None, ge=0, symbol="GST"
    )
    previous_days: Quantity | None = fields.number(
        "Last year's days", DAYS, "Left blank, this year's, or 365 if this year has 366.",
        default=None, gt=0, le=731, symbol="d",
    )  # fmt: skip

    def usage_of(self, tariff: str) -> list[Usage]:
        return [row for row in self.usage if row.tariff == tariff]

    def demand_of(self, tariff: str) -> list[Demand]:
        return [row for row in self.demand if row.tariff == tariff]

    def rules(self) -> Iterator[Problem]:
        regions = {row.tariff: row.region for row in self.tariffs}
        for name in BY_TARIFF:
            yield from terms.unknown(name, "tariff", getattr(self, name), list(regions))
            yield from terms.taxed_links(name, getattr(self, name))
        yield from terms.taxed_links("tariffs", self.tariffs)
        yield from terms.respelt("customers", "customer", self.customers)
        yield from terms.respelt("tariffs", "zone", self.tariffs)
        for index, row in enumerate(self.customers):
            if row.tariff in regions and (problem := self._customer_problem(row)):
                yield Problem(f"customers/{index}/{problem.path}", problem.message)
        for name in ("fixed", "previous_fixed"):
            for index, cost in enumerate(row.cost for row in getattr(self, name)):
                if cost.casefold() in (MARGIN.casefold(), GST.casefold()):
                    yield Problem(
                        f"{name}/{index}/cost", f"{cost} is added to the costs. Remove it."
                    )
        retailed = {(r.tariff, r.period) for r in self.previous_usage if r.retail is not None}
        for index, use in enumerate(self.usage):
            if use.retail is None and (use.tariff, use.period) in retailed:
                yield Problem(f"usage/{index}/retail", "Last year had one. Give this year's, or 0.")
        for name in ("usage", "demand", "fixed"):
            for index, cost in enumerate(getattr(self, name)):
                yield from terms.other_regions(f"{name}/{index}", cost, regions.get(cost.tariff))
        for index, tariff in enumerate(self.tariffs):
            yield from self._structure_problems(index, tariff)

    def _customer_problem(self, row: Customer) -> Problem | None:
        usage = {use.period: use for use in self.usage_of(row.tariff)}
        demands = [charge.charge for charge in self.demand_of(row.tariff)]
        if row.period not in (*usage, *demands):
            hint = nearest(row.period, [*usage, *demands])
            return Problem("period", f"{row.tariff} has no rate for {quoted(row.period)}.{hint}")
        if row.period in usage and (whole := usage[row.period].block_of):
            return Problem("period", f"This is a block. Give all of the use under {whole}.")
        wanted, other = ("kwh", "kw") if row.period in usage else ("kw", "kwh")
        if getattr(row, other) is not None:
            unit = "kWh" if wanted == "kwh" else "kW"
            return Problem(other, f"{row.period} is charged by the {unit}. Clear this.")
        if getattr(row, wanted) is None:
            return Problem(wanted, "This is needed.")
        given = [
            r.period for r in self.customers if (r.customer, r.tariff) == (row.customer, row.tariff)
        ]
        if given[0] == row.period and (lacking := [name for name in demands if name not in given]):
            return Problem("tariff", f"Add a row for this customer's {lacking[0]}, in kW.")
        return None

    def structure(self, tariff: str) -> Tariff:
        """A tariff's charges, blocks and times as a bill from a meter sees them, with no prices."""
        nil = Decimal(0)
        charges = [Charge(SUPPLY, "c/day", nil)]
        charges += [
            Charge(r.charge, r.unit, nil, times=r.times or "") for r in self.demand_of(tariff)
        ]
        charges += [
            Charge(
                r.period, "c/kWh", nil, None, r.times or "", r.circuit or GENERAL, r.block_of or "",
                nil if r.above_kwh is None else r.above_kwh.value,
            )
            for r in self.usage_of(tariff)
        ]  # fmt: skip
        return Tariff(tariff, tuple(charges))

    def _structure_problems(self, index: int, row: TariffRow) -> Iterator[Problem]:
        usage, demand = self.usage_of(row.tariff), self.demand_of(row.tariff)
        if not usage:
            yield Problem(f"tariffs/{index}/tariff", "This has no usage rate. Add its costs.")
        timed = any(use.times for use in usage)
        try:
            tariff = self.structure(row.tariff)
            # Typical bills need no times, so a tariff may leave them all out.
            if timed:
                _ = tariff.grids
            for charge in demand:
                grid_of(charge.times or "")
        except ReadError as error:
            yield Problem("usage", str(error))
        if (timed or any(charge.times for charge in demand)) and not row.region:
            yield Problem(
                f"tariffs/{index}/region", "Its times need this, for local time and holidays."
            )
