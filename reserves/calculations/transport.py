"""Pipeline tariffs as a charge for each GJ burnt."""

from collections.abc import Iterator
from itertools import pairwise

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from marketdata.calendar import next_year
from reserves.calculations.units import PER_GJ
from workings import Expr, Problem, Quantity, Result, Series, Unit, total
from workings.units import PERCENT

CHARGE, PER_KM = Unit("$/GJ", 3), Unit("$/GJ/km", 6)


class Route(Row):
    route: str = fields.text("Route", "A haul, or the generator at the end of it.")
    distance_km: Quantity | None = fields.number(
        "Distance", Unit("km", 0), "From inlet to outlet.", default=None, ge=0, symbol="d"
    )
    toll: Quantity | None = fields.number(
        "Toll", CHARGE, "For each GJ of capacity reserved.", default=None, ge=0
    )
    capacity_per_km: Quantity | None = fields.number(
        "Capacity charge", PER_KM, "For each GJ reserved and each km.", default=None, ge=0
    )
    commodity: Quantity | None = fields.number(
        "Commodity charge", CHARGE, "For each GJ carried.", default=None, ge=0
    )
    commodity_per_km: Quantity | None = fields.number(
        "Throughput charge", PER_KM, "For each GJ carried and each km.", default=None, ge=0
    )

    def rules(self) -> Iterator[Problem]:
        by_distance = (self.capacity_per_km, self.commodity_per_km)
        if self.distance_km is None and any(c is not None and c.value for c in by_distance):
            yield Problem("distance_km", f"{self.route} has a charge by the km, so this is needed.")

    def charges(self, flat: Quantity | None, per_km: Quantity | None) -> Iterator[Expr]:
        if flat is not None:
            yield flat
        if per_km is not None and self.distance_km is not None:
            yield per_km * self.distance_km


class TariffPart(Row):
    part: str = fields.text("Part", "A part of the tariff that is indexed in its own way.")
    amount: Quantity = fields.number("Amount", CHARGE, "Before the first year's indexation.")
    cpi_offset: Quantity | None = fields.number(
        "CPI offset", PERCENT, "Added to the CPI change: −2.5% for CPI less 2.5%.", default=None
    )


class Inflation(Row):
    year: str = fields.year("Year", "The tariff's year.")
    cpi_change: Quantity = fields.number("CPI change", PERCENT, "Applied to reach this year.")


class TransportInputs(Inputs):
    load_factor: Quantity = fields.number(
        "Load factor", PERCENT, "The share of reserved capacity that is used.",
        gt=0, le=1, symbol="LF",
    )  # fmt: skip
    fixed_share: Quantity = fields.number(
        "Share of fixed charge", PERCENT, "How much of it generators count as a running cost.",
        ge=0, le=1, symbol="s",
    )  # fmt: skip
    routes: list[Route] = fields.table(Route, "Routes", "A row for each.", key=["route"])
    tariff_parts: list[TariffPart] = fields.table(
        TariffPart, "Tariff parts", "To index a tariff by year.", key=["part"], default=[]
    )
    inflation: list[Inflation] = fields.table(
        Inflation, "Inflation", "Each year to index the tariff to.", key=["year"], default=[]
    )

    def years(self) -> list[Inflation]:
        return sorted(self.inflation, key=lambda row: row.year)

    def rules(self) -> Iterator[Problem]:
        if self.tariff_parts and not self.inflation:
            yield Problem("inflation", "Tariff parts need at least one year to be indexed to.")
        if self.inflation and not self.tariff_parts:
            yield Problem("tariff_parts", "Inflation is given, but no tariff part to index.")
        for earlier, later in pairwise(self.years()):
            if later.year != (missing := next_year(earlier.year)):
                yield Problem("inflation", f"There is no row for {missing}.")


def calculate(inputs: TransportInputs) -> Result:
    result = Result()
    names = [route.route for route in inputs.routes]
    charges = [_route(result, inputs, route) for route in inputs.routes]
    totals = [whole for _, _, whole in charges]
    result.headline(*totals[:3])
    for name, whole in zip(names[:3], totals, strict=False):
        result.say(f"Gas transport for {name} costs ", whole, ".")
    result.table(
        "Transport charges",
        ["Route", "Variable", "Fixed", "Total"],
        [[name, *row] for name, row in zip(names, charges, strict=True)],
        note="The total counts only the stated share of the fixed charge.",
    )
    labels = ("Variable", "Fixed, in full", "Total")
    series = [
        Series(label, names, [row[i] for row in charges], "bar") for i, label in enumerate(labels)
    ]
    result.chart("Transport charges by route", "Route", "$/GJ", series)
    if inputs.tariff_parts:
        _index(result, inputs)
    return result


def _route(result: Result, inputs: TransportInputs, route: Route) -> tuple[Quantity, ...]:
    name = route.route
    carried = total(route.charges(route.commodity, route.commodity_per_km))
    reserved = total(route.charges(route.toll, route.capacity_per_km))
    variable = result.figure(f"variable/{name}", f"Variable charge, {name}", carried, PER_GJ)
    fixed = result.figure(
        f"fixed/{name}", f"Fixed charge, {name}", reserved / inputs.load_factor, PER_GJ
    )
    whole = result.figure(
        f"total/{name}", f"Transport charge, {name}", variable + inputs.fixed_share * fixed, PER_GJ
    )
    if not variable.value and not fixed.value:
        result.warn(f"{name} has no charge, so its transport is free.")
    return variable, fixed, whole


def _index(result: Result, inputs: TransportInputs) -> None:
    parts, rows = inputs.tariff_parts, []
    amounts = [part.amount for part in parts]
    for row in inputs.years():
        for index, part in enumerate(parts):
            growth = 1 + row.cpi_change
            if part.cpi_offset is not None:
                growth += part.cpi_offset
            label = f"Indexed amount, {part.part}, {row.year}"
            amounts[index] = result.step(label, amounts[index] * growth, PER_GJ)
        tariff = result.figure(
            f"tariff/{row.year}", f"Tariff, {row.year}", total(amounts), PER_GJ, year=row.year
        )
        rows.append([row.year, row.cpi_change, *amounts, tariff])
    result.table("Indexed tariff", ["Year", "CPI change", *(p.part for p in parts), "Tariff"], rows)
    result.reading("Each part's amount is indexed in every year listed, the first included.")
